"""Times OpenTURNS and Landlab for bench_form_seismic.py.

They need a newer NumPy than the system's GDAL bindings, so this runs in an environment of its own. It reads
the task as JSON from its argument, and prints the result as JSON.
"""

from __future__ import annotations

import json
import statistics
import sys
import time
from typing import Any

import numpy as np

WEIGHT = "(surcharge + unit_weight*depth*(1 - saturation) + saturated_unit_weight*depth*saturation)"
MARGIN = (
    f"(cohesion + root_cohesion + ({WEIGHT} - 9.81*depth*saturation)*cos(slope)^2*tan(friction*pi_/180))"
    f" / ({WEIGHT}*sin(slope)*cos(slope)) - 1"
)


def openturns(family: str, soil: dict[str, list[float]], slopes: list[float]) -> dict[str, Any]:
    """The search for the design point alone, on models that are built beforehand."""
    import openturns as ot

    ot.TBB.Disable()
    ot.Log.Show(ot.Log.NONE)
    normal = family == "normal"
    marginals = [ot.Normal(*pair) if normal else ot.LogNormalMuSigma(*pair).getDistribution() for pair in soil.values()]
    to_physical = ot.JointDistribution(marginals).getInverseIsoProbabilisticTransformation()
    solvers = []
    for slope in slopes:
        margin = ot.SymbolicFunction(list(soil), [MARGIN.replace("slope", repr(slope))])
        solver = ot.AbdoRackwitz(ot.NearestPointProblem(ot.ComposedFunction(margin, to_physical), 0.0))
        solver.setStartingPoint([0.0] * len(soil))
        solver.run()  # the first run parses the formula and its derivatives
        solvers.append(solver)
    rates = []
    for _ in range(7):
        started = time.process_time()
        for solver in solvers * 20:
            solver.run()
        rates.append(20 * len(solvers) / (time.process_time() - started))
    indices = [solver.getResult().getOptimalPoint().norm() for solver in solvers]
    return {"rate": statistics.median(rates), "indices": indices}


def landlab(iterations: int) -> dict[str, Any]:
    """Its own soil model, so that only its speed can be compared. The set-up is not counted."""
    from landlab import RasterModelGrid
    from landlab.components import LandslideProbability

    grid = RasterModelGrid((62, 62), xy_spacing=10.0)
    fields = {
        "topographic__slope": 0.6,
        "topographic__specific_contributing_area": 100.0,
        "soil__transmissivity": 10.0,
        "soil__saturated_hydraulic_conductivity": 5.0,
        "soil__mode_total_cohesion": 8000.0,
        "soil__minimum_total_cohesion": 4000.0,
        "soil__maximum_total_cohesion": 12000.0,
        "soil__internal_friction_angle": 33.0,
        "soil__density": 1900.0,
        "soil__thickness": 2.0,
    }
    for name, value in fields.items():
        grid.add_field(name, np.full(grid.number_of_nodes, value), at="node")
    component = LandslideProbability(grid, number_of_iterations=iterations)
    rates = []
    for _ in range(3):
        started = time.process_time()
        component.calculate_landslide_probability()
        rates.append(grid.number_of_core_nodes / (time.process_time() - started))
    return {"rate": statistics.median(rates)}


if __name__ == "__main__":
    task = json.loads(sys.argv[2])
    print(json.dumps(openturns(**task) if sys.argv[1] == "openturns" else landlab(**task)))
