//! The probability that displacement exceeds a threshold, over the scatter of soil, shaking and regression.

use super::{Model, Motion};
use crate::reliability::algebra::{Vector, axis, dot, length, moved, scaled, with_length_for};
use crate::reliability::{Points, Problem};

const SAMPLES: usize = 256;

/// The regression's scatter is integrated exactly, and the rest by quasi-random importance sampling.
/// `problem` is that of the critical acceleration against the PGA.
pub fn exceedance(model: &Model, threshold: f64, problem: &Problem, motion: &Motion, points: &Points) -> f64 {
    with_length_for!(problem.dimension(), sample(model, threshold, problem, motion, points))
}

fn sample<const N: usize>(model: &Model, threshold: f64, problem: &Problem, motion: &Motion, points: &Points) -> f64 {
    let chance = |point: &Vector<N>| {
        let [critical, pga] = problem.accelerations(point);
        // A stronger or weaker PGA stands for the whole motion: velocity scales with it, and energy with its square.
        let factor = if motion.pga > 0.0 { pga / motion.pga } else { 1.0 };
        let Motion { pgv, arias, magnitude, .. } = *motion;
        let motion = Motion { pga: motion.pga * factor, pgv: pgv * factor, arias: arias * factor * factor, magnitude };
        model.chance_above(threshold, critical, &motion)
    };
    if problem.dimension() == 0 {
        return chance(&[0.0; N]);
    }
    let (direction, distance) = likeliest_exceedance(problem, chance);
    // A reflection lays the first axis, whose points are the most evenly spread, along the direction.
    let mut mirror = direction;
    mirror[0] += direction[0].signum();
    let mirror_scale = 2.0 / dot(&mirror, &mirror);
    let weighted = |drawn: Vector<N>| {
        let reflected = moved(&drawn, &mirror, -mirror_scale * dot(&mirror, &drawn));
        let point = moved(&reflected, &direction, distance);
        match chance(&point) {
            0.0 => 0.0,
            chance => chance * (distance * (distance / 2.0 - dot(&point, &direction))).exp(),
        }
    };
    (points.iter(problem.dimension()).take(SAMPLES).map(weighted).sum::<f64>() / SAMPLES as f64).min(1.0)
}

/// Where chance times density is greatest on a path of falling margin: the direction and the distance.
fn likeliest_exceedance<const N: usize>(problem: &Problem, chance: impl Fn(&Vector<N>) -> f64) -> (Vector<N>, f64) {
    let mut point = [0.0; N];
    let mut best = (chance(&point), axis(0), 0.0);
    let Some(mut direction) = problem.downhill(&point) else { return (best.1, 0.0) };
    best.1 = direction;
    for distance in (1..=14).map(|step| 0.5 * f64::from(step)) {
        let density = (-distance * distance / 2.0).exp();
        if density <= best.0 {
            break;
        }
        point = scaled(&direction, distance);
        let height = density * chance(&point);
        if height > best.0 {
            best = (height, direction, distance);
        }
        let Some(downhill) = problem.downhill(&point) else { break };
        // Turning only part of the way keeps the path from swinging between bounded variables.
        let onward = moved(&downhill, &direction, 3.0);
        direction = scaled(&onward, 1.0 / length(&onward));
    }
    (best.1, best.2)
}
