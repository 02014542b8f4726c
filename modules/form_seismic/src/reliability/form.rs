//! The first-order reliability method: the search for the design point.

use super::algebra::{Vector, dot, length, moved, scaled};
use super::problem::{Problem, Tangent};
use super::{Input, REACH, Reliability, robust};

/// The recursion stops at a step of this length. The error of β is of the order of its square.
const TOLERANCE: f64 = 0.01;
const MOST_STEPS: usize = 25;

pub(super) struct DesignPoint<const N: usize> {
    pub reliability: Reliability,
    /// The unit vector α towards failure. The point itself is β·α.
    pub direction: Vector<N>,
}

impl<const N: usize> DesignPoint<N> {
    pub fn point(&self) -> Vector<N> {
        scaled(&self.direction, self.reliability.index)
    }
}

pub(super) fn design_point<const N: usize>(problem: &Problem) -> DesignPoint<N> {
    let found = search::<N>(problem);
    if !problem.state.has_water_table || found.reliability.index <= 0.0 {
        return found;
    }
    // A search that starts with the water table below the soil cannot feel it. So search again without
    // that kink, and keep the nearer result. Suction only adds strength, so it invents no failure.
    let mut smooth = problem.clone();
    smooth.state.counts_suction = true;
    let wet = search(&smooth);
    if wet.reliability.index < found.reliability.index { wet } else { found }
}

#[inline]
fn search<const N: usize>(problem: &Problem) -> DesignPoint<N> {
    let at_medians = problem.tangent(&[0.0; N]);
    let side = if at_medians.margin < 0.0 { -1.0 } else { 1.0 };
    let out_of_reach = |by_fallback| DesignPoint {
        reliability: Reliability {
            index: side * f64::INFINITY,
            dominant: problem.dominant(&at_medians.sensitivity),
            by_fallback,
        },
        direction: [0.0; N],
    };
    match recursion(problem, &at_medians, side) {
        Outcome::Converged(design) => design,
        Outcome::OutOfReach => out_of_reach(false),
        Outcome::Undecided => robust::design_point(problem, side).unwrap_or_else(|| out_of_reach(true)),
    }
}

enum Outcome<const N: usize> {
    Converged(DesignPoint<N>),
    OutOfReach,
    Undecided,
}

/// The recursion of Hasofer, Lind, Rackwitz and Fiessler (Eq. 5), written in u. Each step goes to the
/// nearest point of the tangent plane. Here distances are weighted by the bending of the marginals, as in
/// Newton's method: the design point is the same, but bounded variables no longer make the steps cycle.
#[inline]
fn recursion<const N: usize>(problem: &Problem, at_medians: &Tangent<N>, side: f64) -> Outcome<N> {
    let (mut point, mut tangent) = ([0.0; N], *at_medians);
    let is_bent = problem.variables.iter().any(|variable| !variable.marginal.is_normal());
    let (mut is_at_reach, mut has_tried_bounds) = (false, !is_bent);
    for _ in 0..MOST_STEPS {
        let Tangent { margin, gradient, .. } = &tangent;
        let (steepness_squared, along) = (dot(gradient, gradient), dot(gradient, &point));
        if steepness_squared == 0.0 && point == [0.0; N] {
            return Outcome::OutOfReach;
        }
        // The nearest point of the tangent plane is −multiplier·gradient.
        let multiplier = (margin - along) / steepness_squared;
        let (steepness, mut next) = (steepness_squared.sqrt(), scaled(gradient, -multiplier));
        let (index, step) = (multiplier * steepness, moved(&next, &point, -1.0));
        if dot(&step, &step) < TOLERANCE * TOLERANCE && side * index >= 0.0 {
            let reliability =
                Reliability { index, dominant: problem.dominant(&tangent.sensitivity), by_fallback: false };
            return Outcome::Converged(DesignPoint { reliability, direction: scaled(gradient, -1.0 / steepness) });
        }
        if side * index > REACH {
            let faces_the_limit = is_at_reach && side * margin > 0.0 && -side * along > 0.95 * REACH * steepness;
            if faces_the_limit || !std::mem::replace(&mut has_tried_bounds, true) && bounds_decide::<N>(problem, side) {
                return Outcome::OutOfReach;
            }
        }
        if is_bent {
            next = weighted_step(&tangent, &point, multiplier);
        }
        let distance_squared = dot(&next, &next);
        if !distance_squared.is_finite() {
            break;
        }
        is_at_reach = distance_squared > REACH * REACH;
        point = if is_at_reach { scaled(&next, REACH / distance_squared.sqrt()) } else { next };
        tangent = problem.tangent(&point);
    }
    Outcome::Undecided
}

#[inline]
fn weighted_step<const N: usize>(
    Tangent { margin, gradient, bending, .. }: &Tangent<N>,
    point: &Vector<N>,
    multiplier: f64,
) -> Vector<N> {
    /// A marginal's tangent says little about its value further away than this.
    const LONGEST_STEP: f64 = 4.0;
    let ease: Vector<N> = bending.map(|bend| 1.0 / (1.0 + multiplier * bend).max(0.5));
    let eased = |vector: &Vector<N>| -> Vector<N> { std::array::from_fn(|place| vector[place] * ease[place]) };
    let (eased_gradient, eased_point) = (eased(gradient), eased(point));
    let multiplier = (margin - dot(gradient, &eased_point)) / dot(gradient, &eased_gradient);
    let back = moved(&eased_point, &eased_gradient, multiplier);
    moved(point, &back, -(LONGEST_STEP / length(&back)).min(1.0))
}

/// Whether the margin keeps its sign even with every variable at the end of its range that works against it.
fn bounds_decide<const N: usize>(problem: &Problem, side: f64) -> bool {
    let mut scores = [0.0; N];
    // Which end that is can depend on the other variables.
    for _ in 0..Input::COUNT {
        let (margin, by) = problem.evaluate(&problem.inputs_at_scores(&scores));
        let mut corner = [0.0; N];
        for (score, variable) in corner.iter_mut().zip(&problem.variables) {
            *score = -REACH.copysign(side * by[variable.input]);
        }
        if side * margin <= 0.0 || corner == scores {
            return side * margin > 0.0;
        }
        scores = corner;
    }
    false
}
