"""The equations behind r.form.seismic, written apart from it, and files of shaking to give it."""

import numpy as np
from osgeo import osr
from scipy import optimize
from support import UTM, inner, plane, spatial_ref, write_raster, write_text

ROCK = {"cohesion_value": 10, "friction_value": 35, "unit_weight_value": 20, "depth_value": 2}


def stresses(slope, cohesion, friction, unit_weight, depth, saturation=0):
    """The resisting and the driving stress, and W·cos b. Angles are in degrees."""
    sin, cos = np.sin(np.radians(slope)), np.cos(np.radians(slope))
    weight = unit_weight * depth
    normal = (weight - 9.81 * depth * saturation) * cos**2
    return cohesion + normal * np.tan(np.radians(friction)), weight * sin * cos, weight * cos


def critical_acceleration(*arguments, **keywords):
    resisting, driving, weight = stresses(*arguments, **keywords)
    return (resisting - driving) / weight


def jibson(critical, pga):
    ratio = np.clip(critical / pga, 1e-30, 1)
    return 10**0.215 * (1 - ratio) ** 2.341 * ratio**-1.438


def nearest_failure(margin, dimension):
    """The reliability index of margin(u), by SciPy's constrained minimiser."""
    limit = {"type": "eq", "fun": margin}
    found = optimize.minimize(lambda u: u @ u, np.zeros(dimension), method="SLSQP", constraints=limit, tol=1e-10)
    assert found.success
    return np.sign(margin(np.zeros(dimension))) * np.sqrt(found.fun)


def sand_with_critical_accelerations(accelerations):
    """Options for a row of level cells, on which the critical acceleration is tan(friction)."""
    friction = np.pad([np.degrees(np.arctan(accelerations))], 1, mode="edge")
    level = write_raster("level.tif", plane(0, shape=friction.shape))
    return {**ROCK, "elevation": level, "cohesion_value": 0, "friction_value": None} | {
        "friction": write_raster("friction.tif", friction)
    }


def row_of(values):
    return inner(values)[0]


def longitudes_and_latitudes(shape, transform, crs=UTM):
    """Of the cells' centres."""

    rows, columns = np.indices(shape) + 0.5
    points = np.column_stack([(transform[0] + columns * transform[1]).flat, (transform[3] + rows * transform[5]).flat])
    way = osr.CoordinateTransformation(spatial_ref(crs), spatial_ref("EPSG:4326"))
    return np.array(way.TransformPoints(points.tolist()))[:, :2].T.reshape(2, *shape)


def write_shakemap(path, west, east, south, north, pga, units="pctg", nodes=5, wrap=False):
    """`pga` is a function of longitude and latitude. The PGV is 40 cm/s and the magnitude 6.5."""
    shown = (lambda longitude: (longitude + 180) % 360 - 180) if wrap else float
    fields = [("LON", "dd"), ("LAT", "dd"), ("MMI", "intensity"), ("PGA", units), ("PGV", "cm/s")]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<shakemap_grid xmlns="http://earthquake.usgs.gov/eqcenter/shakemap" event_id="test">',
        '<event magnitude="6.5" event_description="Côte &amp; mer" />',
        f'<grid_specification lon_min="{shown(west)}" lon_max="{shown(east)}" lat_min="{south}" lat_max="{north}"'
        f' nlon="{nodes}" nlat="{nodes}"/>',
        *(
            f'<grid_field index="{index}" name="{name}" units="{unit}" />'
            for index, (name, unit) in enumerate(fields, 1)
        ),
        "<grid_data>",
        *(
            f"{shown(longitude):.4f} {latitude:.4f} 7 {pga(longitude, latitude)} 40"
            for latitude in np.linspace(north, south, nodes)
            for longitude in np.linspace(west, east, nodes)
        ),
        "</grid_data>\n</shakemap_grid>\n",
    ]
    return write_text(path, "\n".join(lines))


# A rectangular pulse of 0.5 g for half a second, and then rest.
PULSE_STEP = 0.002
PULSE = np.where(np.arange(1500) < 250, 0.5, 0.0)


def pulse_displacement(critical, pga=0.5):
    """Newmark's closed form, in cm."""
    return pga * 980.665 * 0.5**2 * (pga - critical) / (2 * critical)


def write_pulse(path, header="time (s),acceleration (g)\n", factor=1, row="{:.3f},{:.6f}\n", **how):
    rows = (row.format(sample * PULSE_STEP, factor * value) for sample, value in enumerate(PULSE))
    return write_text(path, header + "".join(rows), **how)
