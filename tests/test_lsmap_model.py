"""r.lsmap against the report's equations."""

import csv

import lsmap_reference as reference
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from osgeo import gdal
from scipy.stats import norm
from support import SOIL, box, hills, inner, lsmap, plane, read, warns, write_raster, write_text, write_vector

PSF, FOOT, PCF = 0.04788025898, 0.3048, 0.15708746385
# Table 7: cohesion (psf), friction (degrees) and depth (ft) of each soil; root strength (psf) of each vegetation.
SOILS = [
    ((1000, 2000), (35, 40), 3),
    ((20, 50), (5, 20), 8),
    ((0, 5), (2, 5), 10),
    ((150, 200), (25, 28), 5),
    ((350, 400), (30, 33), 4),
]
ROOTS = [(290, 360), (220, 260), (5, 25), (100, 125), (15, 65)]


@pytest.mark.parametrize("slope", [8, 20, 33, 45])
@pytest.mark.parametrize("system", ["us", "si", "pa"])
def test_table_7_on_planes(slope, system):
    stress, length = {"us": (1, 1), "si": (PSF, FOOT), "pa": (1000 * PSF, FOOT)}[system]
    soils = [f"{n},{c[0] * stress},{c[1] * stress},{f[0]},{f[1]},{d * length},0.6" for n, (c, f, d) in enumerate(SOILS)]
    plants = [f"{n},{low * stress},{high * stress},{50 * stress}" for n, (low, high) in enumerate(ROOTS)]
    header = "Unit,cohesion_min,cohesion_max,friction_min,friction_max,thickness,porosity"
    rows, columns = np.clip(np.indices((7, 7)) - 1, 0, 4)
    maps = lsmap.maps(
        *("fos", "fos_sd", "probability"),
        elevation=write_raster("dem.tif", plane(slope, aspect=57, shape=(7, 7))),
        soil=write_raster("soil.tif", rows),
        soil_table=write_text("soil.csv", "\n".join([header, *soils])),
        vegetation=write_raster("plants.tif", columns),
        vegetation_table=write_text("plants.csv", "\n".join(["Unit,Cr_min,Cr_max,surcharge", *plants])),
        table_units=system,
        water_unit_weight=62.4 * PCF,
        saturation_value="0,0.5,1",
        max_fos=1000,
    )
    dry, saturated = 2.65 * 62.4 * 0.4, (2.65 * 0.4 + 0.6) * 62.4
    for band, row, column in np.ndindex(3, 5, 5):
        cohesion, friction, depth = SOILS[row]
        expected = reference.hazard(slope, cohesion, ROOTS[column], friction, depth, dry, saturated, band / 2, 50, 62.4)
        assert_allclose([inner(values)[band, row, column] for values in maps], expected, rtol=1e-6, atol=1e-7)


def test_rough_terrain_with_its_classes_and_their_areas():
    keys = ["slope", "fos", "probability", "fos_class", "probability_class"]
    dem = write_raster("dem.tif", hills((90, 300)))
    summary = lsmap.run(elevation=dem, **SOIL, saturation_value=0.5, **{key: f"{key}.tif" for key in keys})
    slope, fos, probability, fos_class, probability_class = (inner(read(f"{key}.tif")) for key in keys)

    mean, _, chance = reference.hazard(slope, (2, 8), (0, 0), (28, 36), 2 * np.cos(np.radians(slope)), 18, 18, 0.5)
    assert_allclose(fos, np.minimum(mean, 10), rtol=1e-5)
    assert_allclose(probability, chance, atol=1e-5)
    assert (chance == 0).any() and (chance == 1).any() and (mean > 10).any()
    assert_array_equal(fos_class, np.select([fos <= 1.2, fos < 1.7], [3, 2], 1))
    assert_array_equal(probability_class, np.select([probability > 0.6, probability > 0.3], [3, 2], 1))
    for key, classes in [("fos_class", fos_class), ("probability_class", probability_class)]:
        assert [row["area_m2"] for row in summary["classes"][key]] == [100 * (classes == n).sum() for n in (1, 2, 3)]
    assert summary["unstable"]["cells"] == (mean <= 1).sum()
    assert summary["capped_cells"] == (mean >= 10).sum()
    assert_allclose([summary["outputs"]["fos"][key] for key in ("min", "mean", "max")], [fos.min(), fos.mean(), 10])


def test_other_class_limits_use_the_uncapped_value():
    dem = write_raster("dem.tif", plane(10))  # FoS 4.36
    assert (inner(lsmap.maps("fos_class", elevation=dem, **SOIL, max_fos=2, fos_limits="1,2,3,5")) == 2).all()


@pytest.mark.parametrize("flat", [True, False], ids=["flat ground", "bedrock"])
def test_what_cannot_fail(flat):
    dem = write_raster("dem.tif", plane(0 if flat else 60))
    soil = {**SOIL, "cohesion_value": "normal:1:3", "depth_value": 2 if flat else 0}
    maps = lsmap.maps("fos", "fos_sd", "probability", "fos_class", elevation=dem, **soil, max_fos=7)
    assert [np.unique(inner(values)).tolist() for values in maps] == [[7], [0], [0], [1]]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"water_table_value": 0.5}, {"saturation": 0.75}),
        ({"water_table_value": 3}, {}),
        ({"depth_value": None, "thickness_value": 2}, {"depth": 4 / 3**0.5}),
        ({"root_cohesion_value": 10, "canopy_value": 0.6, "harvest": 0.5}, {"cohesion": 8}),
        ({"surcharge_value": 3}, {"surcharge": 3}),
        (
            {"saturated_unit_weight_value": 21, "saturation_value": 0.4},
            {"saturated_unit_weight": 21, "saturation": 0.4},
        ),
        (
            {"unit_weight_value": None, "porosity_value": 0.4, "moisture_value": 0.5, "saturation_value": 0.3},
            {"unit_weight": 9.81 * 1.79, "saturated_unit_weight": 9.81 * 1.99, "saturation": 0.3},
        ),
    ],
)
def test_each_way_to_state_the_column(dem, options, expected):
    assert_allclose(inner(lsmap.maps("fos", elevation=dem, **{**SOIL, **options})), reference.fos(30, **expected), 1e-6)


def test_kh_tilts_gravity(dem):
    """Shaking is the same as a slope steeper by atan(kh), when there is no cohesion."""
    fos = lsmap.maps("fos", elevation=dem, **{**SOIL, "cohesion_value": 0}, kh_value=0.2)
    assert_allclose(inner(fos), np.tan(np.radians(32)) / np.tan(np.radians(30) + np.arctan(0.2)), rtol=1e-6)


def test_ru_follows_bishop_and_morgenstern(dem):
    fos = lsmap.maps("fos", elevation=dem, **{**SOIL, "cohesion_value": 0}, ru_value=0.3)
    assert_allclose(inner(fos), (1 - 0.3 / 0.75) * np.tan(np.radians(32)) / np.tan(np.radians(30)), rtol=1e-6)


DRIVING = 18 * 2 * np.sin(np.radians(30)) * np.cos(np.radians(30))


def test_a_normal_cohesion_gives_the_exact_probability(dem):
    soil = {**SOIL, "cohesion_value": "normal:5:2", "friction_value": 25}
    needed = DRIVING * (1 - np.tan(np.radians(25)) / np.tan(np.radians(30)))
    assert_allclose(inner(lsmap.maps("probability", elevation=dem, **soil)), norm.cdf(needed, 5, 2), rtol=1e-6)


def test_a_normal_friction_angle_is_close_to_sampling(dem):
    angles = norm.ppf((np.arange(100_000) + 0.5) / 100_000, 30, 4)
    sd = lsmap.maps("fos_sd", elevation=dem, **{**SOIL, "cohesion_value": 5, "friction_value": "normal:30:4"})
    assert_allclose(inner(sd), np.tan(np.radians(angles)).std() / np.tan(np.radians(30)), rtol=0.005)


def test_cov_gives_a_band_each_and_leaves_distributions_alone(dem):
    sd = lsmap.maps("fos_sd", elevation=dem, **{**SOIL, "cohesion_value": 5, "friction_value": 0}, cov="0.1,0.3")
    assert_allclose(sd[:, 5, 5], [0.5 / DRIVING, 1.5 / DRIVING], rtol=1e-6)
    assert_array_equal(
        lsmap.maps("fos_sd", elevation=dem, **SOIL, cov=0.3), lsmap.maps("fos_sd", elevation=dem, **SOIL)
    )


@pytest.mark.parametrize(
    "table",
    [
        "param_a,param_b,rho\nc,phi,-0.5",
        ",cohesion,phi\ncohesion,1,-0.5\nphi,-0.5,1",
        "phi,name,c,Remarks\n,c,1,lab\n1,phi,-0.5,",
    ],
)
def test_correlation_adds_the_covariance(dem, table):
    cohesive = 6 / 12**0.5 / DRIVING
    frictional = np.ptp(np.tan(np.radians([28, 36]))) / 12**0.5 / np.tan(np.radians(30))
    sd = lsmap.maps("fos_sd", elevation=dem, **SOIL, correlation=write_text("rho.csv", table))
    assert_allclose(inner(sd), np.sqrt(cohesive**2 + frictional**2 - cohesive * frictional), rtol=1e-6)


def test_scenarios_are_bands_in_order(dem):
    summary = lsmap.run(
        elevation=dem, **SOIL, root_cohesion_value=4, saturation_value="0,1", harvest="0,1", fos="f.tif"
    )
    expected = [reference.fos(30, cohesion, saturation=wet) for wet in (0, 1) for cohesion in (9, 5)]
    assert_allclose(read("f.tif")[:, 5, 5], expected, rtol=1e-6)
    assert_allclose([scenario["fos"]["mean"] for scenario in summary["scenarios"]], expected)
    dataset = gdal.Open("f.tif")
    assert dataset.GetRasterBand(2).GetDescription().endswith("saturation_value=0 harvest=1")


def test_corners_average_the_properties_and_not_the_results(dem):
    table = "Unit,cohesion_min,cohesion_max,friction_min,friction_max,thickness\nA,0,4,20,30,1\nB,4,12,30,44,3"
    units = write_vector("units.gpkg", [(box(0, 0, 12, 12), {"Unit": "A"}), (box(5.3, 5.3, 12, 12), {"Unit": "B"})])
    options = {"elevation": dem, "soil": units, "soil_table": write_text("soil.csv", table), "unit_weight_value": 18}
    fos, sd = lsmap.maps("fos", "fos_sd", **options, unit_sampling="corners")
    for cell, b in [((3, 3), 0), ((5, 5), 0.25), ((5, 8), 0.5), ((8, 5), 0.5), ((8, 8), 1)]:
        expected = reference.hazard(30, (4 * b, 4 + 8 * b), (0, 0), (20 + 10 * b, 30 + 14 * b), 1 + 2 * b, 18, 18)
        assert_allclose([fos[cell], sd[cell]], expected[:2], rtol=1e-6)


def test_corners_on_a_boundary_take_both_sides_equally(dem):
    units = write_raster("units.tif", np.indices((12, 12))[1] // 6)
    table = write_text("soil.csv", "Unit,cohesion\n0,0\n1,8")
    options = {**SOIL, "cohesion_value": None, "soil": units, "soil_table": table, "unit_sampling": "corners"}
    fos = lsmap.maps("fos", elevation=dem, **options)
    assert_allclose(fos[4, 4:8], [reference.fos(30, cohesion) for cohesion in (0, 2, 6, 8)], rtol=1e-6)


@pytest.mark.parametrize(
    ("uscs", "cover", "cohesion", "friction", "roots"),
    [
        ("CL", "forest", (0, 400), (26.6, 30.1), (40, 125)),
        ("sm", "Brush-forest-grass mixtures", (0, 50), (30.6, 36.1), (0, 60)),
        ("GW", "60 %", (0, 0), (38.3, 38.3), (20, 80)),
        ("CH", "grass", (0, 500), (14.6, 23.8), (0, 0)),
    ],
)
def test_first_guesses_from_tables_1_to_3(dem, uscs, cover, cohesion, friction, roots):
    table = write_text("soil.csv", f"Unit,uscs,cover,thickness,unit_weight\nslope,{uscs},{cover},2,18")
    summary = lsmap.run(elevation=dem, soil_table=table, fos="fos.tif", fos_sd="sd.tif")
    expected = reference.hazard(30, PSF * np.array(cohesion), PSF * np.array(roots), friction, 2, 18, 18)
    assert_allclose([read("fos.tif")[5, 5], read("sd.tif")[5, 5]], expected[:2], rtol=1e-6)
    assert warns(summary, "friction", "first guess")


def test_a_first_guess_never_replaces_a_given_value(dem):
    table = write_text("soil.csv", "Unit,uscs,friction,depth,unit_weight\npeat,OH,20,2,18")
    summary = lsmap.run(elevation=dem, soil_table=table)
    assert summary["fos"]["mean"] == pytest.approx(reference.fos(30, 200 * PSF, 20))
    assert summary["parameters"]["soil"]["first_guesses"] == {"cohesion": ["peat"]}
    table = write_text("soil.csv", "Unit,uscs,depth,unit_weight\npeat,OH,2,18")
    assert "no first guess of friction" in lsmap.refusal(elevation=dem, soil_table=table)


def test_sensitivity_varies_one_input_at_a_time(dem):
    lsmap.run(elevation=dem, **SOIL, saturation_value=0.8, sensitivity="table.csv")
    with open("table.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    base = {"slope": 30, "cohesion": 5, "friction": 32, "depth": 2, "saturation": 0.8}
    base |= {"unit_weight": 18, "saturated_unit_weight": 18}
    assert {row["parameter"] for row in rows} == set(base)
    assert max(float(row["value"]) for row in rows if row["parameter"] == "saturation") <= 1
    for row in rows:
        value = base[row["parameter"]] * (1 + float(row["change_percent"]) / 100)
        fos = reference.fos(**{**base, row["parameter"]: value})
        found = [float(row[key]) for key in ("value", "fos", "fos_change_percent")]
        assert_allclose(found, [value, fos, 100 * (fos / reference.fos(**base) - 1)], atol=1e-6)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"depth_value": "normal:2:0.5"}, ["depth", "r.form.seismic"]),
        ({"cohesion_value": 5, "friction_value": 30}, ["no strength is uncertain"]),
        ({"harvest": 1}, ["harvest", "no effect"]),
        ({"ks_value": 1e-5}, ["ks", "does not use"]),
        ({"porosity_value": 0.4}, ["porosity", "not used"]),
        ({"cohesion_value": 5500}, ["cohesion_value", "Pa?"]),
        ({"friction_value": 0.6}, ["radians"]),
        ({"table_units": "us"}, ["depth_value", "2 m", "tables only"]),
    ],
)
def test_warnings(dem, options, words):
    assert not warns(lsmap.run(elevation=dem, **SOIL, probability="plain.tif"), *words)
    assert warns(lsmap.run(elevation=dem, **{**SOIL, **options}, probability="p.tif"), *words)
