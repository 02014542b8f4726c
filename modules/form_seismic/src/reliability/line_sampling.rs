//! The probability by sampling, without an approximation of the limit's shape.
//!
//! Lines run parallel to the direction α of the design point. The probability along each is exact, from where
//! it crosses the limit, so only the offsets of the lines are sampled. They are drawn closer together where
//! the limit curves away, and weighted accordingly.

use landslip_core::distribution::normal_cdf;

use super::algebra::{Probe, combination, dot, moved, root_between, scaled};
use super::form::DesignPoint;
use super::sorm::{Curvature, generalised_index};
use super::{Points, Problem};

/// The lines are doubled from the first count until their relative standard error is this small. That error
/// is reckoned as if they were independent; quasi-random ones do better.
const FIRST_COUNT: usize = 32;
const RELATIVE_ERROR: f64 = 0.018;
/// Of a crossing's place on its line.
const TOLERANCE: f64 = 0.02;

/// `None` if no line meets the far side of the limit.
pub(super) fn index<const N: usize>(
    problem: &Problem,
    design: &DesignPoint<N>,
    curvature: &Curvature<N>,
    points: &Points,
) -> Option<f64> {
    let (beta, alpha) = (design.reliability.index, &design.direction);
    let outwards = problem.scores(&scaled(alpha, beta.signum()));
    // Following only part of the curvature keeps the weights tame where the limit straightens out again.
    let narrowing = curvature.factor(f64::min(0.7, 4.0 / curvature.sharpest()));
    let volume = narrowing.as_ref().map_or(1.0, |factor| 1.0 / factor.determinant());
    let narrowing = narrowing.map(|factor| factor.inverse());
    // Far out in the tail, a probability is sensitive to its inputs well beyond any error of sampling.
    let relative_error = RELATIVE_ERROR * (beta.abs() / 3.5).max(1.0).powi(2);
    let (mut sum, mut sum_of_squares, mut count) = (0.0, 0.0, 0_usize);
    for drawn in points.iter(problem.dimension()) {
        let point = narrowing.as_ref().map_or(drawn, |rows| combination(rows, &drawn));
        let weight = volume * ((dot(&drawn, &drawn) - dot(&point, &point)) / 2.0).exp();
        let foot = problem.scores(&moved(&point, alpha, -dot(&point, alpha)));
        let margin = |distance: f64| beta.signum() * problem.margin_at_scores(&moved(&foot, &outwards, distance));
        let share = weight * far_side_of_line(margin, beta.abs(), curvature.steepness);
        (sum, sum_of_squares, count) = (sum + share, sum_of_squares + share * share, count + 1);
        let is_stage = count >= FIRST_COUNT && count.is_power_of_two();
        if is_stage && sum_of_squares / (sum * sum) - 1.0 / (count as f64) < relative_error * relative_error {
            break;
        }
    }
    generalised_index(sum / count as f64, beta)
}

/// The probability of the stretch of a line where `margin` is negative. It is expected to begin at `start`.
#[inline]
fn far_side_of_line(margin: impl Fn(f64) -> f64, start: f64, steepness: f64) -> f64 {
    // Beyond these ends lies less than a thousandth of the probability.
    let end_after = |distance: f64| (distance.max(0.0).powi(2) + 12.0).sqrt();
    let first = (start, margin(start));
    let end = if first.1 > 0.0 { end_after(start) + 1.0 } else { -4.0 };
    let entry = match crossing(&margin, first, first.1 / steepness, end) {
        Some(entry) => entry,
        None if first.1 > 0.0 => return 0.0,
        None => end,
    };
    // With correlated or bounded variables a line can come out on the near side again.
    let last = (end_after(entry), margin(end_after(entry)));
    if last.1 <= 0.0 {
        return normal_cdf(-entry);
    }
    let within = [0.5, 0.2, 0.05].into_iter().map(|share| entry + share * (last.0 - entry));
    let Some(within) = within.map(|place| (place, margin(place))).find(|probe| probe.1 <= 0.0) else { return 0.0 };
    normal_cdf(-entry) - normal_cdf(-root_between(&margin, last, within, TOLERANCE))
}

/// Walks from `older` towards `end` until the function changes sign.
#[inline]
fn crossing(function: impl Fn(f64) -> f64, mut older: Probe, first_step: f64, end: f64) -> Option<f64> {
    const LONGEST_STEP: f64 = 1.0;
    let heading = (end - older.0).signum();
    let mut stride = first_step.abs().max(TOLERANCE / 10.0);
    while (end - older.0) * heading > 0.0 {
        let place = older.0 + heading * stride.min(LONGEST_STEP);
        let newer = (place, function(place));
        if (newer.1 > 0.0) != (older.1 > 0.0) {
            return Some(root_between(function, older, newer, TOLERANCE));
        }
        let secant = stride.min(LONGEST_STEP) * newer.1 / (older.1 - newer.1);
        if secant >= 0.0 && secant * (1.0 + 10.0 * stride) < TOLERANCE {
            return Some(place + heading * secant);
        }
        // Overshooting a little brings the root between two probes.
        (older, stride) = (newer, if secant > 0.0 { 1.1 * secant } else { LONGEST_STEP });
    }
    None
}
