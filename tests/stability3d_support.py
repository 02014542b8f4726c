"""What the tests of r.slope.stability3d share."""

import csv

import numpy as np
from support import Module, third_party, write_raster, write_text

stability3d = Module("r.slope.stability3d")

# The shallow case of Mergili et al. (2014).
PAPERS_ELLIPSOIDS = {"length": "16,129", "width": "15,125", "ratio": "0.38,2.85", "bottom": "2.5,10"}
PAPERS_SOIL = {
    "cohesion_value": "exponential:6.9@0:24.5",
    "friction_value": "lognormal:29.9:7.5@18.1:42.4",
    "depth_value": "lognormal:0.6:0.27@0.1:1.22",
}


def read_rows(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def reference_rows(name):
    return read_rows(third_party(f"reference/{name}"))


def write_surfaces(*surfaces):
    lines = [surfaces[0].keys(), *(surface.values() for surface in surfaces)]
    return write_text("surfaces.csv", "\n".join(",".join(map(str, line)) for line in lines))


def given(surface, **options):
    """The results of one surface."""
    stability3d.run("--o", surfaces=write_surfaces(surface), table="table.csv", **options)
    (row,) = read_rows("table.csv")
    return {key: float(value) for key, value in row.items() if key not in surface}


def wavy_benchmark():
    rows, columns = np.indices((1000, 1000))
    x, y = 2 * np.pi * 5 * (columns + 0.5), 2 * np.pi * 5 * (999.5 - rows)
    ridges = 200 * np.sin(x / 2300) * np.cos(y / 1900) + 40 * np.sin((x + 0.6 * y) / 900)
    return write_raster("dem.tif", 1000 + ridges + 12 * np.sin(x / 310) * np.sin(y / 270), cell=5)


def scoops_options(row):
    """The DEM and soil of a row of the Scoops3D tables."""

    def files(names):
        return ",".join(str(third_party(f"reference/scoops3d/{name}")) for name in names.split(";")) if names else None

    layers = zip(*(row[key].split(";") for key in ("c_kpa", "phi_deg", "gamma_kn_m3")))
    table = "Unit,layer,cohesion,friction,unit_weight\n" + "\n".join(
        f"soil,{n},{','.join(layer)}" for n, layer in enumerate(layers, 1)
    )
    return {
        "elevation": files(row["dem"]),
        "soil_table": write_text("soil.csv", table),
        "layers": files(row["layer_bottoms"]),
        "layers_as": "elevation",
        "piezometric": files(row["piezometric_surface"]),
        "ru_value": row["ru"],
        "kh_value": row["kh"],
    }
