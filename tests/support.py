"""Runs the executables as a user would, and makes and reads their files."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr, osr

gdal.UseExceptions()
ogr.UseExceptions()

REPOSITORY = Path(__file__).resolve().parent.parent
BIN = REPOSITORY / os.environ.get("CARGO_TARGET_DIR", "target") / "release"
UTM = "EPSG:32633"
WEST, NORTH = 500_000.0, 5_000_000.0
SOIL = {"cohesion_value": "uniform:2:8", "friction_value": "uniform:28:36", "unit_weight_value": 18, "depth_value": 2}


def third_party(name):
    """A file of the data that are not in this repository."""
    folder = os.environ.get("LANDSLIP_TEST_DATA")
    if not folder:
        pytest.skip("LANDSLIP_TEST_DATA is not set")
    path = Path(folder) / name
    assert path.exists(), f"{path} is missing"
    return path


class Module:
    """One executable. Options are keywords; one that is None is left out."""

    def __init__(self, name):
        self.name = name
        self.path = BIN / name.replace(".", "-")

    def command(self, *flags, **options):
        return [str(self.path), *(f"{key}={value}" for key, value in options.items() if value is not None), *flags]

    def call(self, *flags, env=None, **options):
        command = self.command(*flags, **options)
        return subprocess.run(command, capture_output=True, text=True, env={**os.environ, **(env or {})}, timeout=300)

    def run(self, *flags, **options):
        """The JSON summary of a run that must succeed."""
        result = self.call(*flags, format="json", **options)
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    def maps(self, *keys, **options):
        """The named output rasters as arrays: one array for one key."""
        self.run("--overwrite", **options, **{key: f"out_{key}.tif" for key in keys})
        arrays = [read(f"out_{key}.tif") for key in keys]
        return arrays if len(keys) > 1 else arrays[0]

    def refusal(self, *flags, code=None, **options):
        """The error of a run that must fail cleanly, leaving the working folder as it was."""
        before = snapshot()
        result = self.call(*flags, **options)
        assert result.returncode in ([code] if code else [1, 2]), result.stdout + result.stderr
        assert result.stdout == ""
        assert snapshot() == before
        _, marker, message = result.stderr.partition("ERROR: ")
        assert marker and "internal error" not in message and len(message.splitlines()) <= 2, result.stderr
        return message


lsmap = Module("r.lsmap")
form_seismic = Module("r.form.seismic")


def snapshot():
    return {path: path.read_bytes() if path.is_file() else None for path in Path().rglob("*")}


def warns(summary, *words):
    return any(all(word in warning for word in words) for warning in summary["warnings"])


def spatial_ref(crs):
    reference = osr.SpatialReference()
    reference.SetFromUserInput(crs)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def write_raster(path, values, cell=10, *, transform=None, crs=UTM, nodata=None, dtype=gdal.GDT_Float64, adjust=None):
    """`adjust` is given the band before it is closed. A transform of False leaves it without one."""
    values = np.asarray(values)
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), values.shape[1], values.shape[0], 1, dtype)
    if transform is not False:
        dataset.SetGeoTransform(transform or (WEST, cell, 0, NORTH, 0, -cell))
    if crs:
        dataset.SetSpatialRef(spatial_ref(crs))
    band = dataset.GetRasterBand(1)
    band.WriteArray(values)
    if nodata is not None:
        band.SetNoDataValue(nodata)
    if adjust:
        adjust(band)
    return str(path)


def read(path):
    """With NaN for nodata. The file itself must hold only finite numbers."""
    dataset = gdal.Open(str(path))
    values = dataset.ReadAsArray().astype(float)
    nodata = dataset.GetRasterBand(1).GetNoDataValue()
    assert np.isfinite(values).all() or not dataset.GetMetadataItem("LANDSLIP_MODULE")
    return np.where(values == nodata, np.nan, values)


def plane(slope, aspect=180, shape=(12, 12), cell=10):
    """Elevations of a plane that faces `aspect`, both in degrees. `cell` is a size or (width, height)."""
    width, height = np.broadcast_to(cell, 2)
    rows, columns = np.indices(shape)
    downhill = columns * width * np.sin(np.radians(aspect)) - rows * height * np.cos(np.radians(aspect))
    return 1000 - np.tan(np.radians(slope)) * downhill


def hills(shape, cell=10, seed=0):
    """Rough terrain with slopes from flat to steep."""
    y, x = np.indices(shape) * float(cell)
    waves = 90 * np.sin(x / 170) * np.cos(y / 230) + 25 * np.sin((x + 0.6 * y) / 60)
    return 500 + waves + np.random.default_rng(seed).normal(0, 0.05 * cell, shape)


def inner(values):
    """Without the edge cells, which have no slope."""
    return values[..., 1:-1, 1:-1]


def box(left, top, right, bottom, cell=10):
    """WKT of a rectangle whose sides are given in columns and rows of the default grid."""
    corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
    return "POLYGON((" + ",".join(f"{WEST + x * cell} {NORTH - y * cell}" for x, y in corners) + "))"


def write_vector(path, features, *, crs=UTM, layer="units"):
    """`features` are pairs of WKT and attributes. An existing GeoPackage gains a layer."""
    driver = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".geojson": "GeoJSON"}[Path(path).suffix]
    dataset = ogr.Open(str(path), 1) if Path(path).exists() else ogr.GetDriverByName(driver).CreateDataSource(str(path))
    target = dataset.CreateLayer(layer, spatial_ref(crs) if crs else None)
    types = {str: ogr.OFTString, int: ogr.OFTInteger, float: ogr.OFTReal}
    for name, value in features[0][1].items():
        target.CreateField(ogr.FieldDefn(name, types[type(value)]))
    for wkt, attributes in features:
        feature = ogr.Feature(target.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
        for index, value in enumerate(attributes.values()):
            feature.SetField(index, value)
        target.CreateFeature(feature)
    return str(path)


def write_text(path, text, encoding="utf-8"):
    Path(path).write_bytes(text.encode(encoding))
    return str(path)
