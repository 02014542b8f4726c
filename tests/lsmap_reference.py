"""Equations 2 to 8 of Simons, Li and Ward (1978) in the report's own form, independent of the product."""

import numpy as np
from scipy.stats import norm


def hazard(slope, cohesion, roots, friction, thickness, gamma, gamma_sat, saturation=0, surcharge=0, water=9.81):
    """Mean and sd of FS, and P[FS <= 1]. The strengths are (min, max); any consistent units will do."""
    beta = np.radians(slope)
    h = thickness / np.cos(beta)
    load = surcharge / (water * h) + gamma / water * (1 - saturation)
    total, buoyant = load + gamma_sat / water * saturation, load + (gamma_sat / water - 1) * saturation
    l1 = 2 / (water * h * np.sin(2 * beta) * total)
    l2 = buoyant / (total * np.tan(beta))

    tangents = np.tan(np.radians(friction))
    cs, cr, tan_phi = np.mean(cohesion, axis=0), np.mean(roots, axis=0), np.tan(np.radians(np.mean(friction, axis=0)))
    var_cs, var_cr, var_tan = ((high - low) ** 2 / 12 for low, high in (cohesion, roots, tangents))
    mean = l1 * (cs + cr) + l2 * tan_phi
    second_moment = (
        l1**2 * (var_cs + cs**2 + 2 * cs * cr + var_cr + cr**2)
        + l2**2 * (var_tan + tan_phi**2)
        + 2 * l1 * l2 * tan_phi * (cs + cr)
    )
    sd = np.sqrt(np.maximum(second_moment - mean**2, 0))
    lowest, highest = (l1 * (cohesion[end] + roots[end]) + l2 * tangents[end] for end in (0, 1))
    with np.errstate(divide="ignore"):
        return mean, sd, np.where(lowest > 1, 0, np.where(highest <= 1, 1, norm.cdf((1 - mean) / sd)))


def fos(slope, cohesion=5, friction=32, unit_weight=18, depth=2, saturation=0, **more):
    """The mean FS for a vertical depth. The defaults are the means of `support.SOIL`."""
    thickness = depth * np.cos(np.radians(slope))
    gamma_sat = more.pop("saturated_unit_weight", unit_weight)
    pairs = (cohesion, cohesion), (0, 0), (friction, friction)
    return hazard(slope, *pairs, thickness, unit_weight, gamma_sat, saturation, **more)[0]
