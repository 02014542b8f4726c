"""Landslip's entry in the Processing toolbox: one algorithm for each declaration in modules/."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import resources, settings
from .algorithm import Algorithm


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "landslip"

    def name(self) -> str:
        return "Landslip"

    def longName(self) -> str:
        return "Landslip: landslide hazard maps"

    def versionInfo(self) -> str:
        return resources.modules()[0].version

    def icon(self) -> QIcon:
        return QIcon(resources.ICON)

    def svgIconPath(self) -> str:
        return resources.ICON

    def load(self) -> bool:
        settings.register(self.name(), self.icon())
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        settings.unregister()

    def loadAlgorithms(self) -> None:
        for module in resources.modules():
            self.addAlgorithm(Algorithm(module))

    def supportsNonFileBasedOutput(self) -> bool:
        return False

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        return ["gpkg", "shp", "geojson"]

    # A user's preferred format may be one that cannot hold several bands.
    def defaultRasterFileExtension(self) -> str:
        return "tif"
