//! The kernels' mathematics as the sources write it: column by column, with angles, in double precision.

use std::collections::BTreeMap;

use crate::{Ellipsoid, Ground, Layer, Method, Soil, Sphere};

/// The depth under each (column, row) of a mass.
pub type Depths = BTreeMap<(isize, isize), f64>;

fn cells(ground: &Ground) -> impl Iterator<Item = (isize, isize)> {
    let area = ground.area;
    (area.row..area.row + area.height as isize)
        .flat_map(move |row| (area.column..area.column + area.width as isize).map(move |column| (column, row)))
}

fn at(ground: &Ground, plane: &[f32], (column, row): (isize, isize)) -> f64 {
    plane[ground.area.index(column, row)].into()
}

/// Solves (s/cos β + h·sin β)²/a² + t²/b² + (h·cos β)²/c² = 1 for the depth h below the tilted mid-plane.
pub fn ellipsoid_depths(ground: &Ground, ellipsoid: &Ellipsoid, [dx, dy]: [f64; 2]) -> Depths {
    let ([a, b, c], [ex, ey]) = (ellipsoid.semi_axes.map(f64::from), ellipsoid.direction.map(f64::from));
    let beta = f64::from(ellipsoid.tan_inclination).atan();
    let depth = |cell: (isize, isize)| {
        let (x, y) = ((cell.0 - ellipsoid.column) as f64 * dx, (cell.1 - ellipsoid.row) as f64 * dy);
        let (s, t) = (x * ex + y * ey, y * ex - x * ey);
        let quadratic = (beta.sin() / a).powi(2) + (beta.cos() / c).powi(2);
        let (linear, constant) = (s * beta.tan() / (a * a), (s / (a * beta.cos())).powi(2) + (t / b).powi(2) - 1.0);
        let h = (-linear + (linear * linear - quadratic * constant).sqrt()) / quadratic;
        (cell, at(ground, &ground.elevation, cell) - (f64::from(ellipsoid.elevation) - s * beta.tan() - h))
    };
    cells(ground).map(depth).filter(|(_, depth)| *depth > 0.0).collect()
}

/// The columns that are joined by their sides to the sphere's own cell.
pub fn sphere_depths(ground: &Ground, sphere: &Sphere, size: [f64; 2]) -> Depths {
    let (mut mass, mut open) = (Depths::new(), vec![(sphere.column, sphere.row)]);
    while let Some(cell) = open.pop() {
        let depth =
            at(ground, &ground.elevation, cell) - f64::from(sphere.elevation) + below_centre(sphere, size, cell).2;
        if depth > 0.0 && mass.insert(cell, depth).is_none() {
            open.extend([(-1, 0), (1, 0), (0, -1), (0, 1)].map(|(across, down)| (cell.0 + across, cell.1 + down)));
        }
    }
    mass
}

/// A cell's x and y from a sphere's centre, and how far below that the sphere lies there.
fn below_centre(sphere: &Sphere, [dx, dy]: [f64; 2], (column, row): (isize, isize)) -> (f64, f64, f64) {
    let x = (column - sphere.column) as f64 * dx - f64::from(sphere.x);
    let y = (row - sphere.row) as f64 * dy - f64::from(sphere.y);
    (x, y, (f64::from(sphere.radius).powi(2) - x * x - y * y).sqrt())
}

struct Column {
    weight: f64,
    water: f64,
    cohesion: f64,
    tan_friction: f64,
    kh: f64,
    ru: f64,
    flow: [f64; 2],
}

fn column(ground: &Ground, cell: (isize, isize), depth: f64) -> Column {
    let at = |plane: &[f32]| at(ground, plane, cell);
    // Each layer's top, two unit weights, cohesion, tan φ and ru.
    let (layers, water_depth, kh, flow): (Vec<[f64; 6]>, _, _, _) = match &ground.soil {
        &Soil::Uniform { layer, water_depth, kh } => {
            let layer =
                [0.0, layer.unit_weight, layer.saturated_unit_weight, layer.cohesion, layer.tan_friction, layer.ru];
            (vec![layer.map(f64::from)], water_depth.into(), kh.into(), &ground.gradient)
        }
        Soil::Mapped { strata, water_depth, kh, flow } => {
            let layers = strata.iter().map(|stratum| {
                let Layer { unit_weight, saturated_unit_weight, cohesion, tan_friction, ru, .. } = &stratum.layer;
                [&stratum.top, unit_weight, saturated_unit_weight, cohesion, tan_friction, ru].map(|plane| at(plane))
            });
            (layers.collect(), at(water_depth), at(kh), flow)
        }
    };
    let water = f64::from(ground.water_unit_weight) * f64::max(depth - water_depth, 0.0);
    let mut column = Column {
        weight: 0.0,
        water,
        cohesion: 0.0,
        tan_friction: 0.0,
        kh,
        ru: 0.0,
        flow: [at(&flow[0]), at(&flow[1])],
    };
    for (index, &[top, moist, saturated, cohesion, tan_friction, ru]) in
        layers.iter().enumerate().filter(|(_, layer)| layer[0] < depth)
    {
        let bottom = layers.get(index + 1).map_or(depth, |next| next[0].min(depth));
        let table = water_depth.clamp(top, bottom);
        column.weight += moist * (table - top) + saturated * (bottom - table);
        (column.cohesion, column.tan_friction, column.ru) = (cohesion, tan_friction, ru);
    }
    column
}

/// The resisting and the driving sum of the revised Hovland method.
pub fn hovland(ground: &Ground, depths: &Depths, e: [f64; 2], [dx, dy]: [f64; 2]) -> (f64, f64) {
    let dot = |u: [f64; 2], v: [f64; 2]| u[0] * v[0] + u[1] * v[1];
    let (mut resisting, mut driving) = (0.0, 0.0);
    for (&cell, &depth) in depths {
        let d = |across, down| depths.get(&(cell.0 + across, cell.1 + down)).copied().unwrap_or(0.0);
        let p = [
            at(ground, &ground.gradient[0], cell)
                - (d(1, -1) + 2.0 * d(1, 0) + d(1, 1) - d(-1, -1) - 2.0 * d(-1, 0) - d(-1, 1)) / (8.0 * dx),
            at(ground, &ground.gradient[1], cell)
                - (d(-1, 1) + 2.0 * d(0, 1) + d(1, 1) - d(-1, -1) - 2.0 * d(0, -1) - d(1, -1)) / (8.0 * dy),
        ];
        let (dip, apparent) = (dot(p, p).sqrt().atan(), (-dot(p, e)).atan());
        let soil = column(ground, cell, depth);
        let steepness = dot(soil.flow, soil.flow).sqrt();
        let flow_dip = steepness.atan();
        let seepage = soil.water * flow_dip.sin();
        let (horizontal, downward) =
            (soil.flow.map(|w| -w / steepness * seepage * flow_dip.cos()), seepage * flow_dip.sin());
        let (buoyant, shaking, area) = (soil.weight - soil.water, soil.kh * soil.weight, 1.0 / dip.cos());
        let normal =
            (buoyant + downward + dot(horizontal, p)) * dip.cos() - shaking * dip.sin() - soil.ru * soil.weight * area;
        resisting += (soil.cohesion * area + normal * soil.tan_friction) * apparent.cos();
        driving +=
            ((buoyant + downward) * apparent.sin() + (dot(horizontal, e) + shaking) * apparent.cos()) * apparent.cos();
    }
    (resisting, driving)
}

/// The right-hand side of the method's equation at the factor of safety `fos`.
pub fn moments(
    ground: &Ground,
    depths: &Depths,
    sphere: &Sphere,
    e: [f64; 2],
    size: [f64; 2],
    method: Method,
    fos: f64,
) -> f64 {
    let (mut resisting, mut driving) = (0.0, 0.0);
    for (&cell, &depth) in depths {
        let (x, y, d) = below_centre(sphere, size, cell);
        let a = -(x * e[0] + y * e[1]);
        let (r, alpha, cos_dip) = (a.hypot(d), a.atan2(d), d / f64::from(sphere.radius));
        let Column { weight, water, cohesion, tan_friction, kh, ru, .. } = column(ground, cell, depth);
        let (pressing, divisor) = match method {
            Method::Ordinary => (weight * alpha.cos().powi(2) * (1.0 - kh * alpha.tan()), cos_dip),
            Method::Bishop => (weight, cos_dip + alpha.sin() * tan_friction / fos),
        };
        resisting += r * (cohesion + (pressing - water - ru * weight).max(0.0) * tan_friction) / divisor;
        driving += weight * (a + kh * (d - depth / 2.0));
    }
    resisting / driving
}
