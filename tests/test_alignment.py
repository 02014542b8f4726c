"""Layers on other grids, and the independence of results from tiles, threads and shards."""

import lsmap_reference as reference
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from osgeo import gdal
from support import (
    NORTH,
    SOIL,
    UTM,
    WEST,
    box,
    hills,
    inner,
    lsmap,
    plane,
    read,
    warns,
    write_raster,
    write_text,
    write_vector,
)

SHAPE = (300, 530)
BOUNDS = (WEST, NORTH - 10 * SHAPE[0], WEST + 10 * SHAPE[1], NORTH)
NO_COHESION = {**SOIL, "cohesion_value": None}


def cohesion_used(shape=SHAPE, **options):
    """Read back from the factor of safety of a frictionless plane."""
    dem = write_raster("dem.tif", plane(45, shape=shape))
    fos = lsmap.maps("fos", elevation=dem, friction_value=0, unit_weight_value=10, depth_value=2, **options)
    return 10 * inner(fos)


def warped(source, resampling):
    grid = {"outputBounds": BOUNDS, "xRes": 10, "yRes": 10, "dstSRS": UTM, "dstNodata": -1, "errorThreshold": 0}
    gdal.Warp("warped.tif", source, resampleAlg=resampling, **grid)
    return inner(read("warped.tif"))


GRIDS = {
    "shifted": {"transform": (WEST + 70, 10, 0, NORTH - 30, 0, -10)},
    "coarser": {"transform": (WEST + 33, 47, 0, NORTH + 21, 0, -41)},
    "degrees": {"transform": (15.001, 0.0005, 0, 45.152, 0, -0.0004), "crs": "EPSG:4326"},
}


@pytest.mark.parametrize("grid", GRIDS)
def test_quantities_are_bilinear_as_in_gdalwarp(grid):
    values = np.random.default_rng(1).uniform(1, 20, (60, 100))
    values[20:23, 30:35] = -1
    raster = write_raster("cohesion.tif", values, nodata=-1, **GRIDS[grid])
    assert_allclose(cohesion_used(cohesion=raster), warped(raster, "bilinear"), atol=0.002)


@pytest.mark.parametrize("grid", GRIDS)
def test_classes_are_nearest_as_in_gdalwarp(grid):
    units = write_raster("units.tif", np.random.default_rng(1).choice([1, 9], (60, 100)), **GRIDS[grid])
    found = np.round(cohesion_used(soil=units, soil_table=write_text("soil.csv", "Unit,cohesion\n1,1\n9,9")), 3)
    assert set(found[~np.isnan(found)]) == {1, 9}
    assert (np.nan_to_num(found) != np.nan_to_num(warped(units, "near"))).mean() < 2e-4


def test_a_much_finer_raster_is_sampled_at_cell_centres():
    raster = write_raster("cohesion.tif", np.indices((1200, 1200))[1] / 100, cell=0.1)
    assert_allclose(cohesion_used((12, 12), cohesion=raster), np.tile(np.arange(1, 11) + 0.495, (10, 1)), rtol=1e-6)


def stars(count):
    """Jagged, overlapping polygons, each with a hole, and one of several parts."""
    random, angles = np.random.default_rng(2), np.linspace(0, 2 * np.pi, 40, endpoint=False)

    def ring(x, y, radii):
        points = [f"{x + r * np.cos(angle)} {y + r * np.sin(angle)}" for r, angle in zip(radii, angles)]
        return f"({','.join(points + points[:1])})"

    def star():
        x, y = random.uniform(BOUNDS[0], BOUNDS[2]), random.uniform(BOUNDS[1], BOUNDS[3])
        return f"({ring(x, y, random.uniform(200, 900, 40))},{ring(x, y, random.uniform(30, 150, 40))})"

    shapes = [f"POLYGON{star()}" for _ in range(count)] + [f"MULTIPOLYGON({star()},{star()})"]
    return [(shape, {"cohesion": 1.0 + number}) for number, shape in enumerate(shapes)]


@pytest.mark.parametrize("reprojected", [False, True])
def test_polygons_are_rasterised_as_in_gdal_rasterize(reprojected):
    units = write_vector("units.gpkg", stars(25))
    gdal.Rasterize(
        "burnt.tif", units, attribute="cohesion", outputBounds=BOUNDS, xRes=10, yRes=10, noData=-1, initValues=-1
    )
    if reprojected:
        gdal.VectorTranslate("degrees.shp", units, dstSRS="EPSG:4326")
    found = np.round(cohesion_used(soil="degrees.shp" if reprojected else units), 3)
    assert (np.nan_to_num(found) != np.nan_to_num(inner(read("burnt.tif")))).mean() <= (2e-4 if reprojected else 0)


def test_a_curved_polygon_is_a_circle():
    x, y = WEST + 1000, NORTH - 1000
    circle = f"CURVEPOLYGON(CIRCULARSTRING({x - 800} {y},{x + 800} {y},{x - 800} {y}))"
    found = cohesion_used(soil=write_vector("units.gpkg", [(circle, {"cohesion": 5.0})]))
    assert np.isfinite(found).sum() == pytest.approx(np.pi * 80**2, rel=0.002)


def test_a_raster_scales_the_distribution_to_its_values(dem):
    raster = write_raster("cohesion.tif", np.full((12, 12), 10))
    fos, sd = lsmap.maps("fos", "fos_sd", elevation=dem, **SOIL, cohesion=raster)
    expected = reference.hazard(30, (4, 16), (0, 0), (28, 36), 3**0.5, 18, 18)
    assert_allclose([fos[5, 5], sd[5, 5]], expected[:2], rtol=1e-6)


def test_cells_without_soil_are_nodata_and_cells_without_vegetation_are_bare(dem):
    soil = write_vector("soil.gpkg", [(box(0, 0, 8, 12), {"cohesion": 5.0})])
    forest = write_vector("forest.gpkg", [(box(0, 0, 4, 12), {"root_cohesion": 3.0})])
    summary = lsmap.run(elevation=dem, **NO_COHESION, soil=soil, vegetation_vector=forest, fos="fos.tif")
    assert_allclose(read("fos.tif")[5, [2, 6, 10]], [reference.fos(30, 8), reference.fos(30, 5), np.nan], rtol=1e-6)
    assert summary["nodata_causes"]["soil"] == 30
    assert warns(summary, "do not cover 30 %") and warns(summary, "40 cells", "bare")


@pytest.fixture
def busy_map():
    terrain = hills((600, 700))
    terrain[250:262, 100:400] = np.nan
    depth = np.random.default_rng(3).uniform(1, 3, (150, 200))
    return {
        **NO_COHESION,
        "elevation": write_raster("dem.tif", terrain),
        "soil": write_vector("units.gpkg", stars(25)),
        "depth": write_raster("depth.tif", depth, **GRIDS["degrees"]),
        "unit_sampling": "corners",
    }


KEYS = ("fos", "probability", "fos_class", "aspect")


def test_threads_and_memory_change_no_cell_and_no_figure(busy_map):
    def outcome(**settings):
        summary = lsmap.run("--o", **busy_map, **settings, **{key: f"{key}.tif" for key in KEYS})
        return [gdal.Open(f"{key}.tif").ReadRaster() for key in KEYS], {**summary, "seconds": None}

    expected = outcome(nprocs=1)
    for settings in [{"nprocs": 2, "memory": 1}, {"nprocs": 7, "memory": 12}, {"nprocs": -1, "memory": 100_000}]:
        assert outcome(**settings) == expected


def test_shards_are_windows_of_the_whole_map(busy_map):
    whole, top = lsmap.maps(*KEYS, **busy_map), 0
    for part in range(1, 8):
        shard = lsmap.maps(*KEYS, **busy_map, shard=f"{part}/7")
        assert gdal.Open("out_fos.tif").GetGeoTransform()[3] == NORTH - 10 * top
        assert_array_equal(shard, np.array(whole)[:, top : top + len(shard[0])])
        top += len(shard[0])
    assert top == 600
