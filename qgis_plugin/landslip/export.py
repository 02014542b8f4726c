"""Writes layers to temporary files, with the edits, filters, joins and settings that they have in QGIS."""

from __future__ import annotations

import csv
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsRasterFileWriter,
    QgsRasterLayer,
    QgsRasterNuller,
    QgsRasterPipe,
    QgsVectorFileWriter,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime, QVariant

from . import enums, raster_copy
from .bridge import Cancelled, Failure
from .log import Log


class Exporter:
    def __init__(self, folder: Path, context: QgsProcessingContext, log: Log) -> None:
        self.folder = folder
        self.context = context
        self.log = log
        self.file_count = 0

    def new_file(self, extension: str, stands_for: str) -> Path:
        self.file_count += 1
        path = self.folder / f"{self.file_count}{extension}"
        self.log.aliases.add(path, stands_for)
        return path

    def raster(self, key: str, layer: QgsRasterLayer) -> str:
        provider = layer.dataProvider()
        is_file = layer.providerType() == "gdal" and "|" not in layer.source()
        if is_file and not raster_copy.differs_from_its_file(layer):
            return str(layer.source())
        if provider.xSize() == 0:
            raise Failure(f"{key}={layer.name()}: the layer has no cells of its own. Export it as a GeoTIFF first.")
        path = self.new_file(".tif", layer.name())
        try:
            original = gdal.Open(layer.source()) if is_file else None
            if original and original.GetGeoTransform(can_return_null=True):
                raster_copy.write(layer, original, path, self.log)
            else:
                self.write_as_shown(layer, path)
                if original:
                    copy_unit(original, path)
        except Cancelled:
            raise
        except (Failure, RuntimeError) as cause:
            raise Failure(f"{key}={layer.name()}: no copy of it could be written in {self.folder}: {cause}") from None
        return str(path)

    def write_as_shown(self, layer: QgsRasterLayer, path: Path) -> None:
        """For a layer that has a grid only in QGIS."""
        provider = layer.dataProvider()
        pipe = QgsRasterPipe()
        pipe.set(provider.clone())
        # Without this step, cells that the user declared nodata would be written as numbers.
        nuller = QgsRasterNuller()
        nuller.setNoData(1, provider.userNoDataValues(1))
        pipe.insert(1, nuller)
        grid = provider.xSize(), provider.ySize(), provider.extent(), layer.crs()
        outcome = QgsRasterFileWriter(str(path)).writeRaster(pipe, *grid, self.context.transformContext())
        if outcome != enums.RASTER_WRITTEN:
            raise Failure("QGIS's writer failed")

    def vector(self, key: str, name: str, source: QgsProcessingFeatureSource) -> str:
        path = self.new_file(".gpkg", name)
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.fileEncoding = "GPKG", "UTF-8"
        # GeoPackage's usual names for these two columns may be taken by attributes.
        options.layerOptions = ["FID=landslip_fid", "GEOMETRY_NAME=landslip_geometry", "SPATIAL_INDEX=NO"]
        layout = source.fields(), source.wkbType(), source.sourceCrs()
        writer = QgsVectorFileWriter.create(str(path), *layout, self.context.transformContext(), options)
        try:
            if writer.errorMessage() or not all(map(writer.addFeature, self.features(key, name, source))):
                raise Failure(f"{key}={name}: QGIS could not write a copy of it: {writer.errorMessage()}")
        finally:
            del writer  # closes the file
        return str(path)

    def table(self, key: str, name: str, source: QgsProcessingFeatureSource) -> str:
        path = self.new_file(".csv", name)
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(source.fields().names())
            writer.writerows(map(cell_text, row.attributes()) for row in self.features(key, name, source))
        return str(path)

    def features(self, key: str, name: str, source: QgsProcessingFeatureSource) -> Iterator[QgsFeature]:
        is_empty = True
        # Geological maps are seldom valid by QGIS's strict rules, and rasterising does not need them to be.
        for feature in source.getFeatures(QgsFeatureRequest(), enums.UNCHECKED_GEOMETRY):
            if self.log.wants_to_stop():
                raise Cancelled
            is_empty = False
            yield feature
        if is_empty:
            raise Failure(f"{key}={name}: it has no features, or none is selected")

    def without_comma(self, source: str, is_raster: bool) -> str:
        """A stand-in for a file whose name would split a list."""
        if "," not in source:
            return source
        original, bar, layer = source.partition("|")
        path = self.new_file(".vrt" if is_raster else Path(original).suffix, original)
        if not is_raster:
            shutil.copyfile(original, path)
        elif not (gdal.IdentifyDriver(original) and gdal.Translate(str(path), original, format="VRT")):
            raise Failure(f"GDAL cannot read {original} as a raster")
        return f"{path}{bar}{layer}"


def copy_unit(original: gdal.Dataset, copy: Path) -> None:
    """QGIS drops the unit, and elevations in feet would then be read as metres."""
    dataset = gdal.Open(str(copy), gdal.GA_Update)
    dataset.GetRasterBand(1).SetUnitType(original.GetRasterBand(1).GetUnitType())


def is_null(value: Any) -> bool:
    return value is None or isinstance(value, QVariant) and value.isNull()


def cell_text(value: Any) -> str:
    if isinstance(value, (QDate, QTime, QDateTime)):
        return str(value.toString(Qt.DateFormat.ISODate))
    return "" if is_null(value) else str(value)
