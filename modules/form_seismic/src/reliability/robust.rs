//! A search for the design point that cannot cycle or diverge, for where the recursion does.
//!
//! It looks for the lowest margin on ever larger spheres until one reaches the limit. From then on it
//! alternates: in along the radius to the limit, then round that sphere to a lower margin. Every round
//! ends on the limit, and nearer than the last.

use super::algebra::{Vector, dot, length, moved, product, root_between, scaled};
use super::form::DesignPoint;
use super::problem::Problem;
use super::{REACH, Reliability};

const RADII: [f64; 8] = [1.0, 2.0, 3.0, 4.5, 6.0, 8.0, 10.0, REACH];
const TOLERANCE: f64 = 1e-6;

/// `side` is the sign of the margin at the medians. `None` if it keeps that sign within reach.
pub(super) fn design_point<const N: usize>(problem: &Problem, side: f64) -> Option<DesignPoint<N>> {
    let margin = |direction: &Vector<N>, radius: f64| side * problem.margin(&scaled(direction, radius));
    let mut direction = scaled(&problem.downhill(&[0.0; N])?, side);
    let mut radius = RADII.into_iter().find(|&radius| {
        direction = lowest_on_sphere(problem, side, radius, direction);
        margin(&direction, radius) <= 0.0
    })?;
    let at_medians = (0.0, margin(&direction, 0.0));
    for _ in 0..100 {
        let beyond = (radius, margin(&direction, radius));
        if beyond.1 >= 0.0 {
            break;
        }
        radius = root_between(|radius| margin(&direction, radius), at_medians, beyond, TOLERANCE / 100.0);
        if beyond.0 - radius < TOLERANCE {
            break;
        }
        direction = lowest_on_sphere(problem, side, radius, direction);
    }
    let dominant = problem.dominant(&problem.tangent(&scaled(&direction, radius)).sensitivity);
    let reliability = Reliability { index: side * radius, dominant, by_fallback: true };
    Some(DesignPoint { reliability, direction: scaled(&direction, side) })
}

/// Turns a unit vector to a local minimum of side·margin, by the BFGS method with backtracking.
fn lowest_on_sphere<const N: usize>(problem: &Problem, side: f64, radius: f64, start: Vector<N>) -> Vector<N> {
    // The margin as a function of a vector of any length, with its gradient and its steepness in space.
    let evaluate = |vector: &Vector<N>| {
        let stretch = radius / length(vector);
        let tangent = problem.tangent(&scaled(vector, stretch));
        let across = moved(&tangent.gradient, vector, -dot(&tangent.gradient, vector) / dot(vector, vector));
        (side * tangent.margin, scaled(&across, side * stretch), stretch * length(&tangent.gradient))
    };
    let mut vector = start;
    let (mut value, mut gradient, mut steepness) = evaluate(&vector);
    let mut inverse_hessian = vec![[0.0; N]; problem.dimension()];
    (0..problem.dimension()).for_each(|place| inverse_hessian[place][place] = 1.0 / steepness);
    for _ in 0..100 {
        if length(&gradient) <= 1e-4 * steepness {
            break;
        }
        let full_step = scaled(&product(&inverse_hessian, &gradient), -1.0);
        // No more than about 15° at a time, so as to stay in the same valley.
        let longest = (0.25 * length(&vector) / length(&full_step)).min(1.0);
        let mut trials = (0..30).map(|halvings| scaled(&full_step, longest * 0.5_f64.powi(halvings)));
        let Some((step, next)) = trials.find_map(|step| {
            let next = evaluate(&moved(&vector, &step, 1.0));
            (next.0 < value + 1e-4 * dot(&gradient, &step).min(0.0)).then_some((step, next))
        }) else {
            break;
        };
        let change = moved(&next.1, &gradient, -1.0);
        let curvature = dot(&step, &change);
        if curvature > 0.0 {
            let image = product(&inverse_hessian, &change);
            let weight = 1.0 + dot(&change, &image) / curvature;
            for (place, row) in inverse_hessian.iter_mut().enumerate() {
                *row = moved(row, &step, (weight * step[place] - image[place]) / curvature);
                *row = moved(row, &image, -step[place] / curvature);
            }
        } else {
            // The margin falls ever faster this way: take longer steps.
            inverse_hessian.iter_mut().for_each(|row| *row = scaled(row, 2.0));
        }
        vector = moved(&vector, &step, 1.0);
        (value, gradient, steepness) = next;
    }
    scaled(&vector, 1.0 / length(&vector))
}
