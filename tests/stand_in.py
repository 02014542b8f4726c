"""r.stand.in: a module with a hand-written declaration, for the kinds of option that the wrappers must handle.

It computes nothing. It notes what it was given in STAND_IN_RECORD, and `act=` makes it misbehave.
"""

import json
import os
import signal
import sys
import time
from pathlib import Path

RELEASE = json.loads((Path(__file__).parents[1] / "qgis_plugin/landslip/modules/r.lsmap.json").read_text())["version"]
# It would add a rule of its own to r.category, and run a command in a shell.
AWKWARD_LABEL = "a: b&#9;c&#10;9&#9;$(touch injected) &lt;é&gt;"
STYLE = f'<qgis><paletteEntry value="1" color="#0a141e" label="{AWKWARD_LABEL}"/></qgis>'


def option(section, key, kind, **more):
    return {"section": section, "key": key, "kind": kind, "label": key.replace("_", " ").capitalize(), **more}


OPTIONS = [
    option("Terrain", "elevation", "raster"),
    option("Terrain", "coarse", "raster"),
    option("Rasters", "layers", "raster", multiple=True),
    option("Shaking", "pga", "layer", unit="g"),
    option("Units", "soil_column", "text", default="Unit"),
    option("Model", "record", "file"),
    option("Model", "fragility", "table", multiple=True),
    option("Model", "length", "number", multiple=True, range={"min": 0, "max": None}),
    option("Model", "tolerance", "number", range={"min": 0, "max": None}, help="In µm² or γ."),
    option("Model", "offset", "number", range={"min": None, "max": None}),
    option("Model", "density", "number", default="2500", range={"min": 0, "max": None}),
    option("Model", "samples", "integer", range={"min": 0, "max": None}),
    option("Model", "method", "choice", choices=["hovland", "bishop"]),
    option("Model", "act", "choice", choices=["well", "hang", "crash", "idle", "garble"], default="well"),
    option("Outputs", "classes", "raster_output"),
    option("Outputs", "critical", "vector_output"),
    option("Outputs", "report", "file_output", help="One HTML page."),
    option("Run", "format", "choice", choices=["plain", "json"], default="plain"),
    option("Hidden", "secret", "text"),
]
FIGURES = [
    {"key": key, "label": key, "pointer": pointer}
    for key, pointer in [("second", "/scales/1/size"), ("absent", "/no/such"), ("null", "/nothing")]
]
MODULE = {"name": "r.stand.in", "title": "Stand-in", "description": "Stands in.", "keywords": ["raster", "test"]}
DESCRIPTIONS = {
    "--version": f"r.stand.in {RELEASE} (GDAL 3)",
    "--generate=json": json.dumps({"version": RELEASE, "module": {**MODULE, "options": OPTIONS, "figures": FIGURES}}),
    "--generate=html": "<h2>DESCRIPTION</h2>\n<p>None.</p>\n<h2>SEE ALSO</h2>\n<h2>AUTHORS</h2>\n<p>None.</p>",
}


def content(path):
    from osgeo import gdal  # only now, since it takes longer than the rest of most calls

    dataset = gdal.OpenEx(path)
    if dataset.RasterCount:
        return {"cell": dataset.GetGeoTransform()[1], "first": float(dataset.ReadAsArray()[0, 0])}
    return [{"shape": row.geometry() and row.geometry().GetGeometryName(), **row.items()} for row in dataset.GetLayer()]


def write_maps(given):
    from osgeo import gdal, ogr

    if "classes" in given:
        gdal.Translate(given["classes"], given["elevation"], options="-ot Byte -scale 0 1 1 1 -a_nodata 0")
        Path(given["classes"]).with_suffix(".qml").write_text(STYLE, encoding="utf-8")
    if "critical" in given:
        dataset = ogr.GetDriverByName("GPKG").CreateDataSource(given["critical"])
        layer = dataset.CreateLayer("critical", gdal.Open(given["elevation"]).GetSpatialRef(), ogr.wkbPolygon)
        layer.CreateField(ogr.FieldDefn("fos", ogr.OFTReal))
        # Slip surfaces overlap.
        for east, fos in [(500_030, 0.75), (500_050, 1.25)][: int(given.get("samples", 2))]:
            feature = ogr.Feature(layer.GetLayerDefn())
            feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT({east} 4999950)").Buffer(20))
            feature["fos"] = fos
            layer.CreateFeature(feature)


def run(given):
    files = {key: text for key, text in given.items() if key in ("coarse", "layers", "pga", "pga_vector", "fragility")}
    contents = {key: [content(path) for path in text.split(",")] for key, text in files.items()}
    record = Path(os.environ["STAND_IN_RECORD"])
    record.with_suffix(".new").write_text(json.dumps({"pid": os.getpid(), "given": given, "contents": contents}))
    record.with_suffix(".new").rename(record)
    act = given.get("act")
    if act == "hang":
        time.sleep(100)
    if act == "crash":
        sys.stderr.buffer.write(b"last words \xff\n")
        sys.stderr.flush()
        os.kill(os.getpid(), signal.SIGKILL)
    if act != "idle" and ("classes" in given or "critical" in given):
        write_maps(given)
    if act != "idle" and "report" in given:
        Path(given["report"]).write_text("<p>Report</p>")
    if act == "garble":
        Path(given["critical"]).write_text("not a GeoPackage")
    print(json.dumps({"scales": [{"size": 10}, {"size": 20}], "nothing": None}))


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.argv[1].startswith(("--generate", "--version")):
        print(DESCRIPTIONS.get(sys.argv[1], ""))
    else:
        run(dict(word.split("=", 1) for word in sys.argv[1:] if "=" in word))
