"""r.lsmap beside gdaldem slope, and how its time and memory grow with the map."""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
from harness import Array, compare, module, report, waves, write_raster

SIDE = 4000
# The creation options of Landslip's own rasters.
COMPRESSION = ["-co", "TILED=YES", "-co", "COMPRESS=DEFLATE", "-co", "PREDICTOR=3", "-co", "ZLEVEL=1"]


def rough_waves(x: Array, y: Array) -> Array:
    """Noise makes the maps as hard to compress as those of real terrain."""
    smooth = waves(x, y)
    return smooth + np.random.default_rng(int(y[0, 0])).normal(0, 0.2, smooth.shape)


def lsmap(dem: Path, memory: int = 1024) -> list[object]:
    # Unbounded distributions give every cell a probability to compute and to compress.
    return module(
        "r.lsmap",
        elevation=dem,
        cohesion_value="normal:6:2",
        friction_value="normal:32:3",
        unit_weight_value=18,
        depth_value=2,
        saturation_value=0.5,
        fos=dem.with_name("fos.tif"),
        probability=dem.with_name("probability.tif"),
        nprocs=2,
        memory=memory,
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        dem = write_raster(folder / "dem.tif", (SIDE, SIDE), 5, rough_waves)
        ours, peer = compare(lsmap(dem), ["gdaldem", "slope", "-q", dem, folder / "slope.tif", *COMPRESSION])
        print(f"r.lsmap, {SIDE} x {SIDE} cells, two cores")
        report("r.lsmap writing fos and probability, s", ours.wall)
        report("gdaldem slope writing one raster, s", peer.wall)
        report("ratio", ours.wall / peer.wall, at_most=1.5)

        side = round(SIDE * 10**0.5)
        large_dem = write_raster(folder / "large.tif", (side, side), 5, rough_waves)
        small, large, frugal = compare(lsmap(dem), lsmap(large_dem), lsmap(large_dem, memory=64), repeats=3)
        print("r.lsmap, ten times the cells")
        report("time, s", large.wall)
        report("growth in time", large.wall / small.wall, at_most=12)
        report("peak memory with memory=1024, MB", large.peak_mb, at_most=1024 + 300)
        report("peak memory with memory=64, MB", frugal.peak_mb, at_most=64 + 300)


if __name__ == "__main__":
    main()
