"""r.slope.stability3d in the real GRASS and QGIS gives what the executable gives."""

from pathlib import Path

import numpy as np
import pytest
from hosts import Grass, QgisProcess
from numpy.testing import assert_array_equal
from osgeo import ogr
from stability3d_support import read_rows, stability3d
from support import hills, read, write_raster, write_text

SEARCH = {"length": "40,120", "width": "30,100", "bottom": "3,10", "density": 30, "critical_count": 5}


@pytest.fixture
def study():
    """The options of a run in two layers, whose results are in `expected.*`."""
    table = "Unit,layer,cohesion,friction,unit_weight\nsoil,1,3,28,18\nsoil,2,9,33,20"
    bottoms = [write_raster(f"bottom{depth}.tif", np.full((50, 60), depth)) for depth in (2, 5)]
    options = {"elevation": write_raster("dem.tif", hills((50, 60))), "layers": ",".join(bottoms), **SEARCH}
    options["soil_table"] = Path(write_text("soil.csv", table)).absolute()
    stability3d.run(**options, fos="expected.tif", table="expected.csv")
    return options


def test_in_grass(prefix, study):
    grass = Grass(prefix, "dem.tif")
    for name in ("bottom2", "bottom5"):
        grass.import_raster(f"{name}.tif", name)
    options = {**study, "elevation": "dem", "layers": "bottom2,bottom5"}
    grass.run("r.slope.stability3d", **options, fos="fos", critical="worst", table="table.csv")
    assert_array_equal(np.float32(grass.cells("fos")), read("expected.tif"))
    assert read_rows("table.csv") == read_rows("expected.csv")
    listed = grass.run("v.db.select", "-c", map="worst", columns="fos").stdout.split()
    assert list(map(float, listed)) == [float(row["fos"]) for row in read_rows("expected.csv")]


def test_in_qgis(prefix, study, tmp_path):
    qgis = QgisProcess(tmp_path, prefix / "share/landslip/qgis")
    options = {**study, "layers": "bottom2.tif,bottom5.tif"}
    results = qgis.run("landslip:r.slope.stability3d", **options, fos=tmp_path / "f.tif", critical=tmp_path / "w.gpkg")
    assert_array_equal(read(results["fos"]), read("expected.tif"))
    assert results["summary_fos_min"] == float(read_rows("expected.csv")[0]["fos"])
    dataset = ogr.Open(results["critical"])
    assert dataset.GetLayer(0).GetFeatureCount() == 5
