"""r.form.seismic beside OpenTURNS and Landlab, in cells per CPU second on one core, input and output included."""

from __future__ import annotations

import json
import math
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from harness import REPOSITORY, Array, Cost, compare, measure, module, report, waves, write_raster, yardstick
from osgeo import gdal

# The paper's map has 3,450,001 cells of 12.5 m.
SHAPE, CELL = (1860, 1860), 12.5
SAMPLED_SHAPE = (400, 400)
SOIL = {
    "cohesion": (6, 1.5),
    "friction": (33, 2.5),
    "root_cohesion": (2, 0.5),
    "surcharge": (0.5, 0.1),
    "unit_weight": (18, 0.9),
    "saturated_unit_weight": (20, 0.8),
    "depth": (2, 0.2),
    "saturation": (0.5, 0.1),
}
PEER_SLOPES = [math.radians(degrees) for degrees in range(20, 42, 2)]
PEER_PYTHON = REPOSITORY / ".venv-bench" / "bin" / "python"
# For a peer that is not installed: its cells per CPU second where the yardstick took 1.8 s.
STATED_RATES, STATED_YARDSTICK = {"normal": 5400, "lognormal": 7600, "landlab": 2300}, 1.8
ITERATIONS = 1000


def peer(name: str, baseline: str, **task: object) -> dict[str, Any]:
    if PEER_PYTHON.exists() and subprocess.run([PEER_PYTHON, "-c", f"import {name}"]).returncode == 0:
        script = Path(__file__).with_name("form_peers.py")
        return dict(json.loads(measure([PEER_PYTHON, script, name, json.dumps(task)]).stdout))
    print(f"  {name} is not installed: its stated speed is scaled by the yardstick")
    return {"rate": STATED_RATES[baseline] * STATED_YARDSTICK / yardstick()}


def around(mean: float, seed: int) -> Callable[[Array, Array], Array]:
    """Another value in every cell, within 10 % of the mean."""
    return lambda x, y: mean * np.random.default_rng([seed, int(y[0, 0])]).uniform(0.9, 1.1, (x + y).shape)


def make_maps(folder: Path, shape: tuple[int, int]) -> tuple[Path, dict[str, Path]]:
    folder.mkdir()
    means = {name: around(mean, seed) for seed, (name, (mean, _)) in enumerate(SOIL.items())}
    rasters = {name: write_raster(folder / f"{name}.tif", shape, CELL, values) for name, values in means.items()}
    return write_raster(folder / "dem.tif", shape, CELL, waves), rasters


def form_seismic(dem: Path, *outputs: str, family: object = "normal", **options: object) -> list[object]:
    values = {f"{name}_value": f"{family}:{mean}:{sd}" for name, (mean, sd) in SOIL.items()}
    paths = {output: dem.with_name(f"out_{output}.tif") for output in outputs}
    return module("r.form.seismic", elevation=dem, nprocs=1, **values, **paths, **options)


def rate(cost: Cost) -> float:
    return float(json.loads(cost.stdout)["cells"]["computed"] / cost.cpu)


def read(path: Path) -> Array:
    return np.asarray(gdal.Open(str(path)).ReadAsArray()[1:-1, 1:-1], dtype=np.float64)


def bench_form(dem: Path, rasters: dict[str, Path], family: str) -> None:
    print(f"r.form.seismic, FORM with eight {family} variables")
    search = peer("openturns", family, family=family, soil=SOIL, slopes=PEER_SLOPES)
    commands = [form_seismic(dem, "probability", family=family, **maps) for maps in (rasters, {})]
    by_cell, by_unit = compare(*commands, repeats=3)
    report("OpenTURNS, design points per second", search["rate"])
    report("cells per second, each with its own parameters", rate(by_cell))
    report("ratio", rate(by_cell) / search["rate"], at_least=100)
    report("cells per second, differing only in slope", rate(by_unit))
    report("ratio", rate(by_unit) / search["rate"], at_least=300)
    if "indices" in search:
        # Both must have solved the same problem.
        ours = []
        for slope in PEER_SLOPES:
            plane = write_raster(dem.with_name("plane.tif"), (3, 3), CELL, incline(slope))
            summary = json.loads(measure(form_seismic(plane, family=family)).stdout)
            ours.append(abs(summary["reliability"]["mean"]))
        difference = np.abs(np.minimum(search["indices"], 10) - ours).max()
        report("largest difference in the index from OpenTURNS", difference, at_most=1e-3)


def incline(slope: float) -> Callable[[Array, Array], Array]:
    return lambda x, y: math.tan(slope) * x + 0 * y


def plain_monte_carlo(slope: float, means: dict[str, float], samples: int) -> float:
    random = np.random.default_rng(0)
    x = {name: means[name] * random.normal(1, sd / mean, samples) for name, (mean, sd) in SOIL.items()}
    wet = x["depth"] * x["saturation"]
    weight = x["surcharge"] + x["unit_weight"] * (x["depth"] - wet) + x["saturated_unit_weight"] * wet
    friction = (weight - 9.81 * wet) * math.cos(slope) ** 2 * np.tan(np.radians(x["friction"]))
    return float(np.mean(x["cohesion"] + x["root_cohesion"] + friction < weight * math.sin(slope) * math.cos(slope)))


def bench_sampling(dem: Path, rasters: dict[str, Path]) -> None:
    print("r.form.seismic, method=mc, eight normal variables")
    theirs = peer("landlab", "landlab", iterations=ITERATIONS)["rate"]
    by_unit, by_cell = compare(
        *(form_seismic(dem, "probability", method="mc", **maps) for maps in ({}, rasters)), repeats=3
    )
    report(f"Landlab at {ITERATIONS} iterations, cells per second", theirs)
    report("cells per second, each with its own parameters", rate(by_cell))
    report("ratio", rate(by_cell) / theirs, at_least=20)
    report("cells per second, differing only in slope", rate(by_unit))
    report("ratio", rate(by_unit) / theirs, at_least=20)

    measure(["gdaldem", "slope", "-q", dem, dem.with_name("slope.tif")])
    slopes, found = np.radians(read(dem.with_name("slope.tif"))), read(dem.with_name("out_probability.tif"))
    means = {name: read(path) for name, path in rasters.items()}
    candidates = np.argwhere((found > 0.01) & (found < 0.5))
    cells = [tuple(cell) for cell in candidates[:: len(candidates) // 12]]
    exact = np.array(
        [plain_monte_carlo(slopes[cell], {n: m[cell] for n, m in means.items()}, 4_000_000) for cell in cells]
    )
    binomial = 100 * math.sqrt(np.mean((1 - exact) / (exact * ITERATIONS)))
    error = 100 * math.sqrt(np.mean((np.array([found[cell] for cell in cells]) / exact - 1) ** 2))
    report(f"rms error of {ITERATIONS} plain samples, as Landlab draws them, %", binomial)
    report("rms difference of method=mc from four million plain samples, %", error, at_most=round(binomial, 1))


def write_record(path: Path) -> Path:
    """Forty seconds of smoothed noise that swells and fades, at 200 samples a second."""
    times = np.arange(8000) * 0.005
    noise = np.convolve(np.random.default_rng(1).normal(size=times.size), np.hanning(25), "same")
    motion = noise * times**2 * np.exp(-times / 3)
    np.savetxt(
        path, np.column_stack([times, 0.5 * motion / np.abs(motion).max()]), delimiter=",", header="time (s),acc (g)"
    )
    return path


def bench_earthquake(dem: Path) -> None:
    print(f"r.form.seismic, the paper's {SHAPE[0] * SHAPE[1] / 1e6:.2f} million cells under a PGA map")
    pga = write_raster(dem.with_name("pga.tif"), SHAPE, CELL, lambda x, y: 0.2 + (x + y) / 100_000)
    record = write_record(dem.with_name("record.csv"))
    papers_maps = ["fos", "reliability", "probability", "critical_acceleration", "displacement", "seismic_probability"]
    regression, integration, whole = compare(
        form_seismic(dem, "displacement", pga=pga),
        form_seismic(dem, "displacement", pga=pga, record=record),
        form_seismic(dem, *papers_maps, pga=pga),
        repeats=3,
    )
    report("displacement by regression, CPU s", regression.cpu)
    report("displacement by integrating a record of 8,000 samples, CPU s", integration.cpu)
    report("ratio", integration.cpu / regression.cpu, at_most=2)
    report("six maps, with static and seismic FORM, CPU s", whole.cpu)
    report("peak memory, MB", whole.peak_mb)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        dem, rasters = make_maps(Path(name) / "large", SHAPE)
        for family in "normal", "lognormal":
            bench_form(dem, rasters, family)
        bench_sampling(*make_maps(Path(name) / "small", SAMPLED_SHAPE))
        bench_earthquake(dem)


if __name__ == "__main__":
    main()
