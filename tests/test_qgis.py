"""The plugin in the real QGIS: through qgis_process here, and as on the desktop in inside_qgis.py."""

import shutil
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hosts import AWKWARD, MODULES, QgisProcess, qgis_environment, succeed
from osgeo import ogr
from support import BIN, REPOSITORY, SOIL, box, hills, lsmap, read, write_raster, write_text, write_vector

TABLE = (
    "Résumé des essais\n\nUnit;cohesion;friction;unit_weight;depth\nargile;uniform:2:9;28,5;18;2\nmoraine;3;35;19;1,5\n"
)


@pytest.fixture(scope="module")
def qgis(prefix, tmp_path_factory):
    return QgisProcess(tmp_path_factory.mktemp("home"), prefix / "share/landslip/qgis")


@pytest.fixture
def study():
    """Files that only the executable reads rightly: the polygons are a second layer, the table is French."""
    folder = Path(AWKWARD).absolute()
    folder.mkdir()
    soil = str(folder / "sols é.gpkg")
    dataset = ogr.GetDriverByName("GPKG").CreateDataSource(soil)
    dataset.CreateLayer("boreholes", geom_type=ogr.wkbPoint)
    del dataset
    write_vector(soil, [(box(0, 0, 20, 40), {"Unit": "argile"}), (box(20, 0, 40, 40), {"Unit": "moraine"})])
    table = write_text(folder / "sols é.csv", TABLE, "cp1252")
    return {"elevation": write_raster(folder / "relief é.tif", hills((40, 40))), "soil": soil, "soil_table": table}


def test_the_algorithm_gives_the_executables_cells_and_figures(qgis, study):
    options = {**study, "saturation_value": "0.5,1", "slope_method": "central", "max_fos": 4}
    outputs = {"fos": f"{Path(AWKWARD).absolute()}/sécurité.tif", "sensitivity": f"{AWKWARD}/sensibilité.csv"}
    write_text(outputs["fos"], "an earlier result")
    results = qgis.run("landslip:r.lsmap", **options, **outputs)

    summary = lsmap.run(**options, fos="fos.tif", sensitivity="sensitivity.csv")
    np.testing.assert_array_equal(read(results["fos"]), read("fos.tif"))
    assert Path(results["sensitivity"]).read_text() == Path("sensitivity.csv").read_text()
    assert results["summary_cells"] == 38 * 38
    assert results["summary_fos_min"] == summary["fos"]["min"]
    assert {key for key in results if not key.startswith("summary_")} == set(outputs)


def test_the_example_model_chains_gdal_landslip_and_zonal_statistics(qgis, prefix, study):
    zones = write_vector(f"{AWKWARD}/zones.gpkg", [(box(0, 0, 40, 20), {"id": 0}), (box(0, 20, 40, 40), {"id": 1})])
    soil = f"{study['soil']}|layername=units"
    inputs = {"dem": study["elevation"], "soil": soil, "soil_table": study["soil_table"], "zones": zones}
    inputs.update(cell_size=20, saturation=0.8)
    outputs = {"hazard:probability": Path("pf.tif").absolute(), "statistics:hazard_by_zone": Path("by.gpkg").absolute()}
    qgis.run(prefix / "share/landslip/qgis/landslip/models/hazard_by_zone.model3", **inputs, **outputs)

    succeed("gdalwarp", "-tr", 20, 20, "-r", "bilinear", "-ot", "Float32", study["elevation"], "coarse.tif")
    expected = lsmap.maps("probability", **{**study, "elevation": "coarse.tif"}, saturation_value=0.8)
    np.testing.assert_array_equal(read("pf.tif"), expected)
    dataset = ogr.Open("by.gpkg")
    means = [zone["probability_mean"] for zone in dataset.GetLayer()]
    assert min(means) > 0
    assert means == pytest.approx([np.nanmean(expected[:10]), np.nanmean(expected[10:])], rel=1e-9)


def test_an_error_is_the_executables_own(qgis, dem):
    options = {"elevation": dem, **SOIL, "friction_value": 95, "fos": "fos.tif"}
    assert lsmap.refusal(**options).strip() in qgis.refusal("landslip:r.lsmap", **options)
    assert not Path("fos.tif").exists()


def test_a_mistyped_key_is_refused(qgis, dem):
    message = qgis.refusal("landslip:r.lsmap", elevation=dem, **SOIL, saturaton_value=1, fos="fos.tif")
    assert "Did you mean 'saturation_value'?" in message
    assert not Path("fos.tif").exists()


def test_the_zip_installs_and_says_where_it_looked_for_the_executables(tmp_path, dem):
    succeed(REPOSITORY / "scripts/zip-plugin.sh", "build")
    with zipfile.ZipFile("build/landslip-qgis.zip") as archive:
        names = archive.namelist()
        archive.extractall("plugins")
    assert {f"landslip/modules/{name}.json" for name in MODULES} | {"landslip/LICENSE-MIT"} < set(names)
    assert not [name for name in names if "__pycache__" in name or not name.startswith("landslip/")]
    qgis = QgisProcess(tmp_path, tmp_path / "plugins")
    message = qgis.refusal("landslip:r.lsmap", elevation=dem, slope="slope.tif")
    assert all(part in message for part in (f"{tmp_path}/.local/bin", "make install", "Processing > Providers"))

    Path("mes outils").mkdir()
    shutil.copy(BIN / "r-lsmap", "mes outils")
    with next(tmp_path.glob("qgis/**/QGIS?.ini")).open("a") as settings:
        settings.write(f"[Processing]\nConfiguration\\LANDSLIP_EXECUTABLES={tmp_path}/mes outils/r-lsmap\n")
    assert qgis.run("landslip:r.lsmap", elevation=dem, slope="slope.tif")["summary_cells"] == 100


def test_dialogs_and_project_layers(prefix, tmp_path):
    """In a process of their own, since QGIS changes GDAL's settings for good."""
    env = qgis_environment(tmp_path, prefix / "share/landslip/qgis")
    tests = REPOSITORY / "tests/inside_qgis.py"
    succeed(sys.executable, "-m", "pytest", "-q", "--tb=short", f"--basetemp={tmp_path / AWKWARD}", tests, env=env)
