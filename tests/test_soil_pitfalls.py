"""Soil data that could give a plausible wrong number must be read rightly, refused or warned of."""

import lsmap_reference as reference
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import SOIL, box, lsmap, warns, write_raster, write_text, write_vector

PSF = 0.04788026  # kPa; NIST Special Publication 811
IS_EAST = np.indices((12, 12))[1] >= 6


def without(*parameters):
    return {**SOIL, **{f"{parameter}_value": None for parameter in parameters}}


def as_raster(parameter, value, unit="", **how):
    cells = np.broadcast_to(value, (12, 12)).astype(float)
    path = write_raster(f"{parameter}.tif", cells, adjust=lambda band: band.SetUnitType(unit), **how)
    return {**without(parameter), parameter: path}


def table(text):
    return write_text("soil.csv", text)


def assert_fos(summary, expected):
    assert_allclose([summary["fos"]["min"], summary["fos"]["max"]], expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("parameter", "value", "unit", "meant"),
    [
        ("depth", 150, "cm", 1.5),
        ("depth", 5, "ft", 1.524),
        ("depth", 5, "US survey foot", 6000 / 3937),
        ("cohesion", 4000, "Pa", 4),
        ("friction", np.pi / 6, "radians", 30),
        ("unit_weight", 2000, "kg/m3", 19.62),
        ("saturation", 100, "%", 1),
    ],
)
def test_a_raster_is_converted_from_the_unit_of_its_band(dem, parameter, value, unit, meant):
    options = as_raster(parameter, value, unit)
    assert_fos(lsmap.run(elevation=dem, **options), reference.fos(30, **{parameter: meant}))
    assert f"converted from {unit}" in lsmap.call(elevation=dem, **options).stderr


def test_a_band_unit_that_is_wrong_or_unknown(dem):
    assert "no unit of cohesion" in lsmap.refusal(elevation=dem, **as_raster("cohesion", 5, "m"))
    summary = lsmap.run(elevation=dem, **as_raster("depth", 2, "cubits"))
    assert warns(summary, "'cubits' is not known")
    assert_fos(summary, reference.fos(30))


@pytest.mark.parametrize(("parameter", "value"), [("cohesion", 5), ("depth", 2)])
def test_the_unit_of_a_vertical_system_is_not_that_of_a_parameter(dem, parameter, value):
    path = write_raster("values.tif", np.full((12, 12), value), crs="EPSG:32633+6360")
    summary = lsmap.run(elevation=dem, **without(parameter), **{parameter: path})
    assert_fos(summary, reference.fos(30))
    assert warns(summary, "US survey foot") == (parameter == "depth")


@pytest.mark.parametrize(
    ("parameter", "value", "doubt"),
    [("friction", 0.56, "radians"), ("root_cohesion", 5000, "Pa"), ("depth", 150, "cm")],
)
def test_a_doubtful_value_gets_a_warning_from_every_source(dem, parameter, value, doubt):
    for options in (
        as_raster(parameter, value),
        {**SOIL, f"{parameter}_value": value},
        {**without(parameter), "soil_table": table(f"Unit,{parameter}\na,{value}")},
    ):
        assert warns(lsmap.run(elevation=dem, **options), parameter, doubt)


def test_a_doubtful_cell_does_not_hide_an_impossible_one(dem):
    assert "friction is 95" in lsmap.refusal(elevation=dem, **as_raster("friction", np.where(IS_EAST, 95, 0.5)))


@pytest.mark.parametrize(
    "text",
    [
        "Unit,param,dist,stat1 (psf),stat2 (psf)\na,Cs,Normal,100,10",
        "Unit,param,dist,stat1_psf,stat2 (sd)\na,Cs,Normal,100,10",
        "Unit,param,dist,stat1,stat2\n,,,psf,psf\na,Cs,Normal,100,10",
        "Unit,param,dist,stat1 (kPa),stat2,units\na,Cs,Normal,100,10,psf",
        "Soil,param,dist,stat1,stat2,unit\na,Cs,Normal,100,10,psf",
        "Unit,param,dist,stat1,stat2,unit\na,Cs,Normal,100,10,psf",
    ],
)
def test_units_in_the_long_form(dem, text):
    summary = lsmap.run(elevation=dem, **without("cohesion"), soil_table=table(text))
    assert_fos(summary, reference.fos(30, 100 * PSF))
    (unit,) = summary["parameters"]["soil"]["units"]
    assert (unit["name"], unit["layers"][0]["cohesion"]["sd"]) == ("a", pytest.approx(10 * PSF))


def test_a_formation_may_be_named_like_a_unit_of_measurement(dem):
    text = "id,Unit,param,stat1\n1,Pa,Cs,5\n2,Pa,phi,32\n3,Pa,D,2"
    summary = lsmap.run(elevation=dem, unit_weight_value=18, soil_table=table(text))
    assert_fos(summary, reference.fos(30))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Unit,param,dist,stat1 (psf),stat2 (kPa)\na,Cs,Normal,100,1", "different units"),
        ("Unit,param,stat1 (psf)\na,Cs,100\na,Hw,0.5", "'psf'"),
        ("Unit;cohesion\na;5.000", "could be 5 or 5000"),
        ("Unit,cohesion,cohesion_cov\na,5,30", "cohesion_cov (%)"),
    ],
)
def test_unclear_tables_are_refused(dem, text, cause):
    assert cause in lsmap.refusal(elevation=dem, **without("cohesion"), soil_table=table(text))


def test_a_coefficient_of_variation_in_per_cent(dem):
    summary = lsmap.run(
        elevation=dem, **without("cohesion"), soil_table=table("Unit,cohesion,cohesion_cov (%)\na,5,30")
    )
    assert summary["parameters"]["soil"]["units"][0]["layers"][0]["cohesion"]["sd"] == pytest.approx(1.5)


def test_headers_with_a_unit_in_any_place(dem):
    text = "Unit,Cr kN/m2,gamma_sat_kN_m3,Water table (cm) mean,Canopy density\na,4,20,50,0.5"
    summary = lsmap.run(elevation=dem, **SOIL, soil_table=table(text))
    assert_fos(summary, reference.fos(30, 5 + 4 * 0.5, saturation=0.75, saturated_unit_weight=20))


def test_an_unused_header_that_begins_like_a_parameter_gets_a_warning(dem):
    hinting = {"q (psf)": "surcharge", "Cr lab": "root_cohesion", "water_table_winter_2019": "water_table"}
    hinting["root_cohes"] = "root_cohesion"
    text = f"Unit,kh,{','.join(hinting)},C,D,Crop\na,0,1,1,1,1,73,79,1"
    summary = lsmap.run(elevation=dem, **SOIL, soil_table=table(text))
    assert all(warns(summary, f"'{header}' is not used", name) for header, name in hinting.items())
    assert sum("is not used" in warning for warning in summary["warnings"]) == len(hinting)


@pytest.mark.parametrize(
    ("fields", "columns", "cohesion"),
    [
        (
            {"cohesion": 5, "root_cohesion_min": 1, "root_cohesion_max": 7},
            "root_cohesion_min:root_cohes,root_cohesion_max:root_coh_1",
            9,
        ),
        ({"cohesion_mean": 6, "cohesion_std": 2}, "cohesion:cohesion_m", 6),
        ({"cohesion_min": 2, "cohesion_max": 4}, "cohesion_min:cohesion_m,cohesion_max:cohesion_1", 3),
    ],
)
def test_a_shapefiles_cut_names_are_refused_until_they_are_mapped(dem, fields, columns, cohesion):
    options = {"elevation": dem, **without("cohesion"), "soil": write_vector("soil.shp", [(box(0, 0, 12, 12), fields)])}
    message = lsmap.refusal(**options)
    assert "cut short" in message and "columns=" in message
    assert_fos(lsmap.run(**options, columns=columns), reference.fos(30, cohesion))


def across_the_boundary(dem, text, key="soil", **options):
    """The FoS of the two cells beside it. A quarter of each one's corners lies in the other unit."""
    units = {
        key: write_raster("units.tif", IS_EAST + 1, nodata=options.pop("nodata", None)),
        f"{key}_table": table(text),
    }
    return lsmap.maps("fos", elevation=dem, **units, **options, unit_sampling="corners")[5, 5:7]


def test_corners_leave_bedrock_out(dem):
    fos = across_the_boundary(dem, "Unit,cohesion,depth\n1,5,2\n2,900,0", **without("cohesion", "depth"))
    assert_allclose(fos, [reference.fos(30), 10], rtol=1e-6)


@pytest.mark.parametrize("dry", ["", "50"])
@pytest.mark.parametrize("extent", [{"depth_value": 2}, {"thickness_value": 3**0.5}, {"depth": "depth.tif"}])
def test_corners_blend_water_tables_as_saturations(dem, dry, extent):
    write_raster("depth.tif", np.full((12, 12), 2))
    fos = across_the_boundary(dem, f"Unit,water_table\n1,1\n2,{dry}", **{**without("depth"), **extent})
    assert_allclose(fos, [reference.fos(30, saturation=0.5 * share) for share in (0.75, 0.25)], rtol=1e-6)


def test_corners_blend_a_blank_weight_as_its_derived_value(dem):
    fos = across_the_boundary(dem, "Unit,gamma_sat\n1,22\n2,", **SOIL, saturation_value=1)
    assert_allclose(
        fos, [reference.fos(30, saturation=1, saturated_unit_weight=gamma) for gamma in (21, 19)], rtol=1e-6
    )


def test_corners_in_no_vegetation_unit_are_bare(dem):
    fos = across_the_boundary(dem, "Unit,Cr,canopy\n1,16,0.5", "vegetation", **SOIL, nodata=2)
    assert_allclose(fos, [reference.fos(30, 5 + roots) for roots in (6, 2)], rtol=1e-6)


def test_bedrock_needs_no_value_in_other_rasters(dem):
    depth = np.where(IS_EAST, 0.0, 2)
    depth[:, 9] = np.nan
    cohesion = np.where(IS_EAST, np.nan, 5)
    cohesion[:, 2] = np.nan
    rasters = {"depth": write_raster("d.tif", depth), "cohesion": write_raster("c.tif", cohesion)}
    fos = lsmap.maps("fos", elevation=dem, **without("cohesion", "depth"), **rasters)
    assert_allclose(fos[5, [2, 3, 8, 9, 10]], [np.nan, reference.fos(30), 10, np.nan, 10], rtol=1e-6)


def test_weights_that_do_not_go_together_get_a_warning(dem):
    def run(**options):
        return lsmap.run(elevation=dem, **{**SOIL, **options})

    assert warns(run(dry_unit_weight_value=15), "dry_unit_weight is not used")
    assert not warns(run(dry_unit_weight_value=15, porosity_value=0.4), "weight")
    assert warns(run(saturated_unit_weight_value=16), "16 kN/m³", "above the water table (18)")
    assert warns(run(soil_table=table("Unit,gamma_sat\nclay,16")), "of 'clay'", "above the water table")
    assert warns(run(**as_raster("saturated_unit_weight", np.where(IS_EAST, 16, 20))), "16 kN/m³")
    assert warns(run(unit_weight_value=8, saturation_value=1), "that of water")
    assert not warns(run(saturated_unit_weight_value=18, saturation_value=1), "weight")
