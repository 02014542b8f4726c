"""One soil, written in many ways, must give one result."""

import lsmap_reference as reference
import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose
from osgeo import gdal
from scipy import stats
from support import SOIL, box, lsmap, warns, write_raster, write_text, write_vector

WIDE = "Unit,cohesion_min,cohesion_max,friction,unit_weight,depth\nargile é,2.5,7.5,32,18,2\n2,1,3,25,17.5,1.5\n"
LONG = """Unit,param,dist,stat1,stat2,stat3,stat4
argile é,Cs,Uniform,1,1,2.5,7.5
argile é,phi,constant,32,0,0,0
argile é,gamma,Normal,18,0,0,0
argile é,D,constant,2,0,0,0
2,c,uniform,1,3,,
,phi,,25,,,
,gamma_m,constant,17.5,,,
,depth,constant,1.5,,,
"""
HEADER, *ROWS = WIDE.splitlines()
EUROPEAN = WIDE.replace(",", ";").replace(".", ",")
FORMS = {
    "wide": WIDE,
    "long": LONG,
    "distributions in cells": "unit,Cohesion,Phi,Gamma,Depth\n"
    "argile é,uniform:2.5:7.5,32,18,2\n2,uniform:1:3,25,17.5,1.5",
    "units in headers": "Unit,Cmin [Pa],Cmax,Phi (°),Unit weight (N/m³),Depth (cm)\n"
    "argile é,2500,7500,32,18000,200\n2,1000,3000,25,17500,150",
    "a row of units": "Unit,Cmin,Cmax,phi,gamma,depth\n-,(kPa),(kPa),deg,kN/m3,mm\n"
    "argile é,2.5,7.5,32,18,2000\n2,1,3,25,17.5,1500",
    "units in cells": WIDE.replace(",32,", ",32°,").replace(",1.5", ",150 cm"),
    "a column of units": LONG.replace("stat4", "stat4,units").replace(
        "depth,constant,1.5,,,", "depth,constant,150,,,,cm"
    ),
    "semicolons and decimal commas": EUROPEAN,
    "sep line": "sep=;\n" + EUROPEAN,
    "tabs": WIDE.replace(",", "\t"),
    "old line ends": WIDE.replace("\n", "\r"),
    "titles and notes": f'Soils, friction and depth\n\n# a "comment\n{HEADER}\n'
    f"{ROWS[0]}\n,,,,,\n{ROWS[1]}\nTotal,3.5\nBy us",
    "case and spaces": WIDE.upper().replace(",", " , "),
    "codes spelt otherwise": WIDE.replace("\n2,", "\n02.0,"),
    "decomposed accents": WIDE.replace("é", "e\u0301"),
    "curve numbers": f"{HEADER},C,D\n{ROWS[0]},73,79\n{ROWS[1]},72,80",
}


@pytest.fixture
def units():
    return write_vector("units.gpkg", [(box(0, 0, 6, 12), {"Unit": "argile é"}), (box(6, 0, 12, 12), {"Unit": "2"})])


def assert_the_two_soils(dem, **options):
    fos, sd = lsmap.maps("fos", "fos_sd", elevation=dem, **options)
    for column, cohesion, friction, weight, depth in [(3, (2.5, 7.5), 32, 18, 2), (9, (1, 3), 25, 17.5, 1.5)]:
        expected = reference.hazard(30, cohesion, (0, 0), (friction, friction), depth * 3**0.5 / 2, weight, weight)
        assert_allclose([fos[5, column], sd[5, column]], expected[:2], rtol=1e-6)


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_a_table(dem, units, form):
    assert_the_two_soils(dem, soil=units, soil_table=write_text("soil.csv", FORMS[form]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(dem, units, encoding):
    assert_the_two_soils(dem, soil=units, soil_table=write_text("soil.csv", WIDE, encoding))


def test_a_workbook_with_other_sheets(dem, units):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Notes on cohesion"])
    sheet = workbook.create_sheet("Data")
    for row in [["Site 4"], [], HEADER.split(","), ["argile é", 2.5, 7.5, 32, 18, 2], [2, 1, 3, 25, "17.5", 1.5]]:
        sheet.append(row)
    workbook.save("soil.xlsx")
    assert_the_two_soils(dem, soil=units, soil_table="soil.xlsx")
    workbook.copy_worksheet(sheet)["D4"] = 10
    workbook.save("soil.xlsx")
    assert "'Data Copy'" in lsmap.refusal(elevation=dem, soil=units, soil_table="soil.xlsx")
    assert_the_two_soils(dem, soil=units, soil_table="soil.xlsx|layername=Data")


def test_an_opendocument_sheet(dem, units):
    gdal.VectorTranslate("soil.ods", write_text("soil.csv", WIDE), format="ODS")
    assert_the_two_soils(dem, soil=units, soil_table="soil.ods")


def test_columns_maps_other_headers_and_the_summary_lists_the_rest(dem, units):
    table = WIDE.replace(HEADER, "Nom,Cmin,Cmax,Angle,Poids,h (m),Remarque")
    options = {
        "soil": units,
        "soil_table": write_text("soil.csv", table),
        "columns": "phi:Angle,unit_weight:poids,depth:h",
    }
    assert_the_two_soils(dem, **options)
    soil = lsmap.run(elevation=dem, **options)["parameters"]["soil"]
    assert soil["unused_columns"] == ["Remarque"]
    assert soil["columns"]["h (m)"] == "depth in m"


@pytest.mark.parametrize("name", ["units.gpkg", "units.shp", "units.geojson"])
def test_attributes_of_polygons(dem, name):
    left = {"cohesion": "uniform:2.5:7.5", "Phi": 32, "unit_weight": 18.0, "depth": 2.0}
    right = {"cohesion": "uniform:1:3", "Phi": 25, "unit_weight": 17.5, "depth": 1.5}
    assert_the_two_soils(dem, soil=write_vector(name, [(box(0, 0, 6, 12), left), (box(6, 0, 12, 12), right)]))


def test_one_of_several_layers_and_another_field(dem, units):
    write_vector(units, [(box(0, 0, 12, 12), {"Code": 2})], layer="other")
    table = write_text("soil.csv", WIDE)
    assert "layername=" in lsmap.refusal(elevation=dem, soil=units, soil_table=table)
    assert_the_two_soils(dem, soil=f"{units}|layername=units", soil_table=table)
    summary = lsmap.run(elevation=dem, soil=f"{units}|layername=other", soil_column="code", soil_table=table)
    assert summary["fos"]["max"] == pytest.approx(reference.fos(30, 2, 25, 17.5, 1.5))


def test_a_value_overrides_the_table_also_in_its_other_form(dem):
    table = write_text("soil.csv", "Unit,cohesion,thickness,water_table\nclay,50,9,0")
    summary = lsmap.run(elevation=dem, soil_table=table, **SOIL, saturation_value=0.25)
    assert summary["fos"]["mean"] == pytest.approx(reference.fos(30, saturation=0.25))


def test_bedrock_needs_no_strength_and_a_unit_off_the_dem_needs_no_row(dem):
    polygons = [(box(0, 0, 6, 12), {"Unit": "rock"}), (box(6, 0, 12, 12), {"Unit": "2"})]
    polygons.append((box(12.1, 0, 20, 12), {"Unit": "elsewhere"}))
    table = write_text("soil.csv", WIDE + "rock,,,,,0")
    fos = lsmap.maps("fos", elevation=dem, soil=write_vector("units.gpkg", polygons), soil_table=table)
    assert_allclose(fos[5, [3, 9]], [10, reference.fos(30, 2, 25, 17.5, 1.5)], rtol=1e-6)


def test_a_blank_or_a_misspelt_header_does_not_fall_silently_to_a_default(dem):
    units = write_raster("units.tif", np.indices((12, 12))[1] // 6)
    table = write_text("soil.csv", "Unit,root_cohesion,saturaton\n0,3,1\n1,,1")
    summary = lsmap.run(elevation=dem, soil=units, soil_table=table, **SOIL)
    assert warns(summary, "no root_cohesion", "'1'") and warns(summary, "'saturaton'", "saturation")


LOG_SD = np.sqrt(np.log(1.16))
GUMBEL_SCALE = 2 * 6**0.5 / np.pi


@pytest.mark.parametrize(
    ("text", "row", "expected"),
    [
        ("normal:5:2", "Normal,5,2,0,0,,", stats.norm(5, 2)),
        ("normal:5:2@1:6", "Normal,5,2,0,0,1,6", stats.truncnorm(-2, 0.5, 5, 2)),
        ("lognormal:5:2", "Lognormal,5,2,0,0,,", stats.lognorm(LOG_SD, scale=5 / 1.16**0.5)),
        ("gumbel:5:2", "ExtValue1,5,2,0,0,,", stats.gumbel_r(5 - np.euler_gamma * GUMBEL_SCALE, GUMBEL_SCALE)),
        ("exponential:4", "Exponential,4,0,0,0,,", stats.expon(scale=4)),
        ("exponential:4@0:10", "Exponential,4,0,0,0,,10", stats.truncexpon(2.5, scale=4)),
        ("gamma:3:2", "Gamma,3,2,0,0,,", stats.gamma(3, scale=2)),
        ("weibull:2:5", "Weibull,2,5,0,0,,", stats.weibull_min(2, scale=5)),
        ("triangular:1:2:6", "Triangular,1,2,6,0,,", stats.triang(0.2, 1, 5)),
        ("pert:1:2:6", "PERTDist,1,2,6,0,,", stats.beta(1.8, 4.2, 1, 5)),
        ("beta:2:5:1:9", "BetaDist,2,5,1,9,,", stats.beta(2, 5, 1, 8)),
    ],
)
def test_distributions_have_scipys_moments(dem, text, row, expected):
    table = write_text("soil.csv", f"Unit,param,dist,stat1,stat2,stat3,stat4,min,max\nclay,Cr,{row}")
    found = lsmap.run(elevation=dem, **{**SOIL, "cohesion_value": text}, soil_table=table)["parameters"]
    for value in (found["values"]["cohesion"], found["soil"]["units"][0]["layers"][0]["root_cohesion"]):
        assert_allclose([value["mean"], value["sd"]], [expected.mean(), expected.std()], rtol=1e-7)
