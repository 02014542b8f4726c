//! The first-order second-moment method of PISA-m and GIS-TISSA: (mean FoS − 1) / sd, from the
//! derivatives at the means. Under shaking, the critical acceleration less the PGA takes the place of FoS − 1.

use super::algebra::{combination, length};
use super::{Incline, Input, Problem, Reliability};

pub(super) fn solve<const N: usize>(problem: &Problem) -> Reliability {
    let means = &problem.means;
    let (margin, mut by) = problem.evaluate(means);
    if !problem.is_shaken {
        // FoS − 1 = margin / pull. The quotient rule leaves a common factor, which cancels in the index.
        let (Incline { sin, cos, .. }, kh) = (problem.incline_at(means), means[Input::Kh]);
        let pull = sin + kh * cos;
        if pull <= 0.0 {
            return Reliability::CANNOT_FAIL;
        }
        by[Input::Kh] -= margin * cos / pull;
        by[Input::Slope] -= margin * (cos - kh * sin).to_radians() / pull;
    }
    let mut sensitivity = [0.0; N];
    for (rate, variable) in sensitivity.iter_mut().zip(&problem.variables) {
        *rate = by[variable.input] * variable.scale * variable.marginal.sd;
    }
    let gradient = problem.correlation.as_ref().map_or(sensitivity, |factor| combination(factor.rows(), &sensitivity));
    match length(&gradient) {
        0.0 => Reliability::certain(margin),
        sd => Reliability { index: margin / sd, dominant: problem.dominant(&sensitivity), by_fallback: false },
    }
}
