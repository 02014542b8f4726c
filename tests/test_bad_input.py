"""Each fault is named, with its option or file and its place, and nothing is written."""

from pathlib import Path

import numpy as np
import pytest
from support import NORTH, SOIL, WEST, box, hills, lsmap, plane, write_raster, write_text, write_vector


def assert_refused(*words, code=None, **options):
    message = lsmap.refusal(code=code, **{"elevation": "dem.tif", "fos": "fos.tif", **options})
    assert all(word in message for word in words), message


@pytest.mark.parametrize("key", ["elevation", "soil", "soil_table", "mask", "depth", "correlation"])
def test_missing_and_unreadable_files(dem, key):
    assert_refused(f"{key}=absent.dat", "No such file", code=1, **SOIL, **{key: "absent.dat"})
    Path("junk.dat").write_bytes(bytes(range(256)) * 3)
    assert_refused(f"{key}=junk.dat", code=1, **SOIL, **{key: "junk.dat"})


def test_a_truncated_dem():
    whole = Path(write_raster("dem.tif", hills((600, 300)))).read_bytes()
    Path("dem.tif").write_bytes(whole[: len(whole) * 3 // 4])
    assert_refused("elevation=dem.tif", "damaged", code=1, **SOIL)


@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        (plane(30), {"transform": False, "crs": None}, "no cell size"),
        (np.full((12, 12), -9999), {"nodata": -9999}, "no valid cells"),
        (np.full((12, 12), np.nan), {}, "no valid cells"),
        (np.ones((2, 40)), {}, "no cell has a result"),
        (plane(30), {"transform": (85, 1 / 3600, 0, 28, 0, -1 / 3600), "crs": None}, "looks like degrees"),
        (plane(30), {"crs": "EPSG:4326"}, "no latitude"),
    ],
)
def test_unusable_dems(values, options, cause):
    write_raster("dem.tif", values, **options)
    assert_refused("elevation=dem.tif", cause, code=1, **SOIL)


@pytest.mark.parametrize("key", ["soil", "vegetation", "mask", "depth"])
def test_a_layer_that_misses_the_dem(dem, key):
    layers = [write_raster("far.tif", np.ones((5, 5)), transform=(WEST + 9000, 10, 0, NORTH, 0, -10))]
    if key != "depth":
        layers.append(write_vector("far.gpkg", [(box(900, 0, 905, 5), {"Unit": "1"})]))
    for layer in layers:
        assert_refused(f"{key}={layer}", "509000 to 509050", "500000 to 500120", code=1, **SOIL, **{key: layer})


def test_points_are_no_soil_map(dem):
    assert_refused("no polygons", **SOIL, soil=write_vector("points.gpkg", [(f"POINT({WEST} {NORTH})", {"Unit": "a"})]))


def test_a_unit_that_its_table_lacks(dem):
    table = write_text("soil.csv", "Unit,surcharge\ncolluvium,1\n1,1")
    polygons = write_vector("units.gpkg", [(box(3, 2, 12, 12), {"Unit": "coluvium"})])
    assert_refused("'coluvium'", "'colluvium'", "soil.csv", "row 2, column 3", **SOIL, soil=polygons, soil_table=table)
    raster = write_raster("units.tif", 1 + 6 * np.eye(12))
    assert_refused("vegetation=units.tif", "'7'", "'1'", **SOIL, vegetation=raster, vegetation_table=table)
    assert_refused("no field 'Code'", "'Unit'", **SOIL, soil=polygons, soil_table=table, soil_column="Code")
    assert_refused("several units", "soil=", code=2, **SOIL, soil_table=table)
    assert_refused("needs soil_table=", code=2, **SOIL, soil=raster)


@pytest.mark.parametrize("key", SOIL)
def test_a_missing_parameter(dem, key):
    assert_refused("missing", key, code=2, **{**SOIL, key: None})
    table = write_text("soil.csv", "Unit,surcharge,Other\nclay,1,2")
    assert_refused("unit 'clay' has no", key, "'Other'", code=1, **{**SOIL, key: None}, soil_table=table)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"friction_value": 95}, ["friction_value=95", "below 90"]),
        ({"friction_value": "uniform:30:95"}, ["friction_value", "95"]),
        ({"unit_weight_value": 18000}, ["unit_weight_value=18000", "N/m³", "1000"]),
        ({"saturation_value": "0,50"}, ["saturation_value", "percentage"]),
        ({"cohesion_value": -1}, ["cohesion_value=-1"]),
        ({"cohesion_value": "nan"}, ["not a number"]),
        ({"cohesion_value": "2,5"}, ["decimal point"]),
        ({"cohesion_value": "lognorml:5:2"}, ["Did you mean 'lognormal'"]),
        ({"cohesion_value": "normal:5"}, ["normal:mean:sd"]),
        ({"thickness_value": 1}, ["depth", "thickness", "not both"]),
        ({"ru_value": 0.2, "saturation_value": 1}, ["ru", "water table"]),
        ({"fos_limits": "1.7,1.2"}, ["fos_limits", "ascending"]),
        ({"probability_limits": "30,60"}, ["probability_limits", "0 to 1"]),
        ({"slope_method": "Horn"}, ["horn, central"]),
        ({"nprocs": 1.5}, ["whole number"]),
        ({"shard": "3/2"}, ["shard=3/2"]),
        ({"columns": "cohesoin:C"}, ["Did you mean 'cohesion'"]),
        ({"elevaton": "dem.tif"}, ["'elevaton'", "Did you mean 'elevation'"]),
        ({"elevation": None}, ["elevation=", "required"]),
        ({"slope": ""}, ["slope=", "missing"]),
    ],
)
def test_wrong_calls(dem, options, words):
    assert_refused(*words, code=2, **{**SOIL, **options})


LONG = "Unit,param,dist,stat1,stat2,stat3,stat4\n"


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Unit,friction\n\n# note\nclay,95", ["line 4", "friction", "95"]),
        ("Unit,unit_weight\nclay,18000", ["line 2", "18000", "table_units=pa"]),
        ("Unit,unit_weight\nclay,115", ["table_units=us"]),
        ("Unit,cohesion\nclay,five", ["line 2", "'cohesion'", "'five'"]),
        ("Unit,cohesion,depth\nclay,2,5,1", ["line 2", "more values"]),
        ('Unit,cohesion\nclay,"1,500"', ["could be 1500 or 1.5"]),
        ("Unit,depth (furlong)\nclay,1", ["'furlong'"]),
        ("Unit,friction_min\nclay,20", ["friction_max"]),
        ("Unit,friction_min,friction_max\nclay,30,20", ["min ≤ max"]),
        ("Unit,cohesion_sd\nclay,2", ["no mean"]),
        ("Unit,phi,friction\nclay,20,30", ["both 'phi' and 'friction'"]),
        ("Unit,cohesion\nclay,1\nclay,2", ["line 3", "already"]),
        ("Unit,depth,thickness\nclay,1,1", ["both depth and thickness"]),
        ("Unit,uscs\nclay,XY", ["'XY'", "Unified"]),
        (LONG + "clay,cohesoin,Normal,5,1,0,0", ["line 2", "'cohesion'"]),
        (LONG + "clay,phi,Cauchy,30,1,0,0", ["line 2", "'Cauchy'"]),
        (LONG + "clay,phi,Normal,30,2,20,40", ["stat3"]),
        ("a,b\n1,2", ["no header", "'a', 'b'"]),
        ("Unit,cohesion\n", ["no rows"]),
        ("", ["empty"]),
    ],
)
def test_faulty_tables(dem, table, words):
    assert_refused("soil_table=soil.csv", *words, code=1, soil_table=write_text("soil.csv", table))


def test_columns_names_a_header_that_is_not_there(dem):
    table = write_text("soil.csv", "Unit,Des_Cohesi\nclay,1")
    assert_refused("'Des_Cohesion'", "'Des_Cohesi'", **SOIL, soil_table=table, columns="cohesion_sd:Des_Cohesion")


def test_one_impossible_cell_of_a_raster(dem):
    angles = np.full((12, 12), 30)
    angles[7, 4] = 95
    assert_refused("friction=f.tif", "95", "row 7, column 4", **SOIL, friction=write_raster("f.tif", angles))


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("c,phi\n1,0.5\n0.4,1", "not symmetric"),
        ("param_a,param_b,rho\nc,phi,", "not a number"),
        ("param_a,param_b,rho\nc,phi,1.2", "between -1 and 1"),
        ("param_a,param_b,rho\nc,phi,0.9\nc,Cr,0.9\nphi,Cr,-0.9", "not positive definite"),
    ],
)
def test_impossible_correlations(dem, table, cause):
    assert_refused("correlation=rho.csv", cause, **SOIL, correlation=write_text("rho.csv", table))
