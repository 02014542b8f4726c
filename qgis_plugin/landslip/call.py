"""Turns the parameters of one run into the executable's arguments."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsProviderRegistry,
    QgsRasterLayer,
)

from .bridge import Failure
from .bridge.declaration import Kind, Option
from .export import Exporter, is_null

# The executable reads these itself. Other tables, such as those of a GeoPackage, are read by QGIS.
TABLE_EXTENSIONS = {".csv", ".tsv", ".txt", ".dat", ".xls", ".xlsx", ".xlsm", ".ods", ""}


class Call:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        exporter: Exporter,
    ) -> None:
        self.algorithm = algorithm
        self.parameters = parameters
        self.context = context
        self.exporter = exporter
        self.layer_files: list[tuple[str, str]] = []  # by key

    def arguments(self, options: list[Option]) -> dict[str, str]:
        """Only what the user set: an option that is passed at its default can change a run."""
        texts = {key: self.text(option, key) for option in options for key in option.keys}
        for option in options:
            if option.kind.is_output and os.path.isfile(texts[option.key]):
                self.protect_inputs(option.key, texts[option.key])
        return {key: text for key, text in texts.items() if text}

    def protect_inputs(self, output_key: str, output: str) -> None:
        """The executable does this too, but of most layers it sees only a copy."""
        for key, path in self.layer_files:
            if os.path.isfile(path) and os.path.samefile(path, output):
                raise Failure(f"{output_key}={output}: it is also an input, of {key}=. Choose another name.")

    def text(self, option: Option, key: str) -> str:
        items = self.items(key)
        if not items:
            return ""
        if option.kind in (Kind.RASTER_OUTPUT, Kind.VECTOR_OUTPUT):
            return str(self.algorithm.parameterAsOutputLayer(self.parameters, key, self.context))
        if option.kind.is_output:
            return str(self.algorithm.parameterAsFileOutput(self.parameters, key, self.context))
        if option.kind.is_input:
            if option.multiple and len(items) == 1 and self.is_list_of_files(items[0]):
                items = items[0].split(",")
            paths = [self.input_path(option, key, item) for item in items]
            if option.multiple:
                paths = [self.exporter.without_comma(path, option.kind is Kind.RASTER) for path in paths]
            return ",".join(paths)
        text = ",".join(str(item).strip() for item in items)
        return "" if is_prefilled(option, text) else text

    def items(self, key: str) -> list[Any]:
        """The raw values, since QGIS's own readers turn an unset number into 0."""
        value = self.parameters.get(key)
        if isinstance(value, QgsProperty):
            value, _ = value.value(self.context.expressionContext())
        values = value if isinstance(value, (list, tuple)) else [value]
        return [item for item in values if not is_null(item) and item != ""]

    @staticmethod
    def is_list_of_files(value: Any) -> bool:
        """As it is typed for the executable, and so for qgis_process."""
        return isinstance(value, str) and not os.path.exists(value) and all(map(os.path.exists, value.split(",")))

    def input_path(self, option: Option, key: str, value: Any) -> str:
        if option.kind is Kind.FILE or self.is_plain_file(option, value):
            return str(value)
        layer = self.layer(value)
        if layer is None:
            raise Failure(f"{key}={value}: there is no such file or layer")
        if not layer.isValid():
            raise Failure(f"{key}={layer.name()}: QGIS cannot read the layer's data")
        parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
        self.layer_files.append((key, parts.get("path") or ""))
        if isinstance(layer, QgsRasterLayer) and option.kind is not Kind.TABLE:
            if option.required and is_our_result(layer):
                raise Failure(f"{key}={layer.name()}: this layer is a result of Landslip. Choose the '{option.label}'.")
            return self.exporter.raster(key, layer)
        wanted = value if isinstance(value, QgsProcessingFeatureSourceDefinition) else layer
        features = self.algorithm.parameterAsSource({key: wanted}, key, self.context)
        if features is None or option.kind is Kind.RASTER:
            raise Failure(f"{key}={layer.name()}: this kind of layer cannot serve as '{option.label}'")
        return (self.exporter.table if option.kind is Kind.TABLE else self.exporter.vector)(key, layer.name(), features)

    def is_plain_file(self, option: Option, value: Any) -> bool:
        """A file that is only named is read as on the command line. One in the project is read as QGIS shows it."""
        if not isinstance(value, str):
            return False
        path, _, layer_name = value.partition("|layername=")
        if "|" in layer_name or not os.path.isfile(path):
            return False
        if option.kind is Kind.TABLE and Path(path).suffix.lower() not in TABLE_EXTENSIONS:
            return False
        layer, project = QgsProcessingUtils.mapLayerFromString(value, self.context, False), self.context.project()
        return layer is None or project is None or project.mapLayer(layer.id()) is None

    def layer(self, value: Any) -> QgsMapLayer | None:
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value, _ = value.source.value(self.context.expressionContext())
        if isinstance(value, QgsMapLayer):
            return value
        return QgsProcessingUtils.mapLayerFromString(str(value), self.context)


def is_our_result(layer: QgsRasterLayer) -> bool:
    """A dialog fills a required raster with the active layer, which after a run is that run's result."""
    dataset = layer.providerType() == "gdal" and "|" not in layer.source() and gdal.Open(layer.source())
    return bool(dataset and dataset.GetMetadataItem("LANDSLIP_OUTPUT"))


def is_prefilled(option: Option, text: str) -> bool:
    """Whether this is the default that the dialog shows, in whatever spelling of the number."""
    if option.default is None or option.kind is Kind.TEXT:
        return False
    try:
        return float(text) == float(option.default)
    except ValueError:
        return text == option.default
