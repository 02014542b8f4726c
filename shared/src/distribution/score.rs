//! A variable as a function of its normal score z: x = F⁻¹(Φ(z)).
//!
//! Φ(z) rounds to 1 from z = 8.3 on, so the upper tail is reached through 1 − F instead.

use statrs::function::gamma::gamma_ur;

use super::Family::{self, *};
use super::family::{gumbel_location_and_scale, log_moments, pert_as_beta};
use super::{Distribution, normal_cdf, normal_quantile};

impl Distribution {
    /// Whether x is simply mean + sd·z.
    pub fn is_normal(&self) -> bool {
        matches!(self.family, Normal { .. }) && self.truncation.is_none()
    }

    /// Accurate in both tails.
    pub fn at_score(&self, z: f64) -> f64 {
        if z <= 0.0 {
            return self.quantile(normal_cdf(z));
        }
        let [from, to] = self.truncation.map_or([0.0, 1.0], |ends| ends.map(|end| self.family.cdf(end)));
        let exceedance = (1.0 - to) + normal_cdf(-z) * (to - from);
        exceeded_with(self.family, exceedance).clamp(self.spread.lower, self.spread.upper)
    }
}

/// The value that is exceeded with probability q.
fn exceeded_with(family: Family, q: f64) -> f64 {
    match family {
        Constant(value) => value,
        Normal { mean, sd } => mean - sd * normal_quantile(q),
        Lognormal { mean, sd } => {
            let (log_mean, log_sd) = log_moments(mean, sd);
            (log_mean - log_sd * normal_quantile(q)).exp()
        }
        Gumbel { mean, sd } => {
            let (location, scale) = gumbel_location_and_scale(mean, sd);
            location - scale * (-(-q).ln_1p()).ln()
        }
        Exponential { mean } => -mean * q.ln(),
        Weibull { shape, scale } => scale * (-q.ln()).powf(1.0 / shape),
        Gamma { shape, scale } => {
            // The gamma tail bound of Laurent and Massart.
            let (mut low, mut high) = (0.0, shape + (-2.0 * shape * q.ln()).sqrt() - q.ln());
            for _ in 0..64 {
                let middle = (low + high) / 2.0;
                *(if gamma_ur(shape, middle) > q { &mut low } else { &mut high }) = middle;
            }
            scale * (low + high) / 2.0
        }
        // The mirror image of a bounded family is of the same family.
        Uniform { min, max } => max - q * (max - min),
        Triangular { min, mode, max } => -Triangular { min: -max, mode: -mode, max: -min }.quantile(q),
        Pert { min, mode, max } => exceeded_with(pert_as_beta(min, mode, max), q),
        Beta { a, b, min, max } => -Beta { a: b, b: a, min: -max, max: -min }.quantile(q),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at_score(text: &str, z: f64) -> f64 {
        text.parse::<Distribution>().unwrap().at_score(z)
    }

    #[test]
    fn the_upper_tail_agrees_with_the_quantile_while_that_can_reach_it() {
        let unbounded = ["normal:30:2", "lognormal:5:2", "gumbel:10:3", "exponential:4", "gamma:3:2", "weibull:2:5"];
        let bounded = ["uniform:2:8", "triangular:1:2:6", "pert:1:2:6", "beta:2:5:10:20", "gamma:0.5:2@1:4"];
        for text in unbounded.into_iter().chain(bounded) {
            for z in [0.1, 1.0, 4.0] {
                let expected = text.parse::<Distribution>().unwrap().quantile(normal_cdf(z));
                assert!((at_score(text, z) - expected).abs() < 1e-7, "{text} at {z}");
            }
        }
    }

    /// Φ(−12) is 1.7764821e-33, and a gamma variable of shape 1 is exponential.
    #[test]
    fn twelve_standard_deviations_are_within_reach() {
        assert!((at_score("normal:0:1@-20:", 12.0) - 12.0).abs() < 1e-6);
        assert!((at_score("gamma:1:1", 12.0) + 1.776_482_1e-33_f64.ln()).abs() < 1e-6);
    }
}
