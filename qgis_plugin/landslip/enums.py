"""Constants that moved between QGIS 3.22 and QGIS 4."""

from __future__ import annotations

from typing import Any

from qgis import core


def first_of(*names: str) -> Any:
    for name in names:
        found = core
        for part in name.split("."):
            found = getattr(found, part, None)
        if found is not None:
            return found
    raise ImportError(f"This version of QGIS has none of {', '.join(names)}")


ADVANCED = first_of("Qgis.ProcessingParameterFlag.Advanced", "QgsProcessingParameterDefinition.FlagAdvanced")
DOUBLE = first_of("Qgis.ProcessingNumberParameterType.Double", "QgsProcessingParameterNumber.Double")
INTEGER = first_of("Qgis.ProcessingNumberParameterType.Integer", "QgsProcessingParameterNumber.Integer")
FILE = first_of("Qgis.ProcessingSourceType.File", "QgsProcessing.TypeFile")
RASTER = first_of("Qgis.ProcessingSourceType.Raster", "QgsProcessing.TypeRaster")
TABLE = first_of("Qgis.ProcessingSourceType.Vector", "QgsProcessing.TypeVector")
GEOMETRY = first_of("Qgis.ProcessingSourceType.VectorAnyGeometry", "QgsProcessing.TypeVectorAnyGeometry")
POLYGON = first_of("Qgis.ProcessingSourceType.VectorPolygon", "QgsProcessing.TypeVectorPolygon")
UNCHECKED_GEOMETRY = first_of(
    "Qgis.ProcessingFeatureSourceFlag.SkipGeometryValidityChecks",
    "QgsProcessingFeatureSource.FlagSkipGeometryValidityChecks",
)
RASTER_WRITTEN = first_of("Qgis.RasterFileWriterResult.Success", "QgsRasterFileWriter.NoError")
