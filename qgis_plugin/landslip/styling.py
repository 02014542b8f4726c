"""Gives a result the style that the executable wrote beside it, when Processing adds it to the project."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsMapLayer, QgsProcessingContext, QgsProcessingLayerPostProcessorInterface
from qgis.PyQt import sip

# QGIS deletes each styler with its context, but until then Python must hold on to it.
waiting: list[Styler] = []


class Styler(QgsProcessingLayerPostProcessorInterface):
    """Runs after the user's default raster style, which would otherwise hide the classes."""

    def __init__(self, qml: Path) -> None:
        super().__init__()
        self.qml = qml

    def postProcessLayer(self, layer: QgsMapLayer, context: object, feedback: object) -> None:
        layer.loadNamedStyle(str(self.qml))
        layer.triggerRepaint()


def apply_on_loading(path: str, context: QgsProcessingContext) -> None:
    qml = Path(path).with_suffix(".qml")
    if context.willLoadLayerOnCompletion(path) and qml.is_file():
        styler = Styler(qml)
        waiting[:] = [styler, *(other for other in waiting if not sip.isdeleted(other))]
        context.layerToLoadOnCompletionDetails(path).setPostProcessor(styler)
