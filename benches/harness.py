"""What the benchmarks share: timing a command, making terrain, and reporting against a target."""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, osr

gdal.UseExceptions()

REPOSITORY = Path(__file__).resolve().parent.parent
BIN = REPOSITORY / os.environ.get("CARGO_TARGET_DIR", "target") / "release"

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    peak_mb: float
    stdout: str


def measure(command: Sequence[object]) -> Cost:
    """Runs a command once. GNU time reports its memory, since a child of this process would inherit our peak."""
    with tempfile.NamedTemporaryFile("r") as report:
        before, started = os.times(), time.perf_counter()
        timed = ["time", "--format=%M", f"--output={report.name}", *map(str, command)]
        result = subprocess.run(timed, capture_output=True, text=True)
        wall, after = time.perf_counter() - started, os.times()
        if result.returncode != 0:
            sys.exit(result.stderr)
        cpu = after.children_user + after.children_system - before.children_user - before.children_system
        return Cost(wall, cpu, int(report.read()) / 1024, result.stdout)


def compare(*commands: Sequence[object], repeats: int = 5) -> list[Cost]:
    """The median cost of each command. They take turns, so that a busy spell slows all alike."""
    rounds = [[measure(command) for command in commands] for _ in range(repeats)]
    return [
        Cost(
            wall=statistics.median(cost.wall for cost in costs),
            cpu=statistics.median(cost.cpu for cost in costs),
            peak_mb=max(cost.peak_mb for cost in costs),
            stdout=costs[0].stdout,
        )
        for costs in zip(*rounds)
    ]


def yardstick() -> float:
    """CPU seconds of the Python loop beside which the speeds of absent peers are stated."""
    return compare([sys.executable, "-c", "sum(i*i for i in range(20_000_000))"])[0].cpu


def module(name: str, **options: object) -> list[object]:
    arguments = [f"{key}={value}" for key, value in options.items() if value is not None]
    return [BIN / name.replace(".", "-"), *arguments, "format=json", "--overwrite", "--quiet"]


def write_raster(path: Path, shape: tuple[int, int], cell: float, surface: Callable[[Array, Array], Array]) -> Path:
    """A tiled Float32 GeoTIFF of `surface(x, y)`, with x and y in metres from the south-west corner."""
    rows, columns = shape
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), columns, rows, 1, gdal.GDT_Float32, ["TILED=YES"])
    dataset.SetGeoTransform((500_000, cell, 0, 5_000_000 + rows * cell, 0, -cell))
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(32633)
    dataset.SetSpatialRef(crs)
    x = cell * (np.arange(columns, dtype=np.float64) + 0.5)
    for top in range(0, rows, 256):
        y = cell * (rows - 0.5 - np.arange(top, min(top + 256, rows), dtype=np.float64))
        dataset.GetRasterBand(1).WriteArray(surface(x[np.newaxis, :], y[:, np.newaxis]), 0, top)
    dataset.FlushCache()
    return path


def waves(x: Array, y: Array) -> Array:
    """Mountains with a median slope of 25 degrees."""
    x, y = 2 * np.pi * x, 2 * np.pi * y
    ridges = 200 * np.sin(x / 2300) * np.cos(y / 1900) + 40 * np.sin((x + 0.6 * y) / 900)
    return np.asarray(1000 + ridges + 12 * np.sin(x / 310) * np.sin(y / 270))


def report(label: str, value: float, *, at_most: float | None = None, at_least: float | None = None) -> None:
    verdict = ""
    if at_most is not None:
        verdict = f"at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    if at_least is not None:
        verdict = f"at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    figure = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    print(f"  {label:<66}{figure:>14}  {verdict}".rstrip(), flush=True)
