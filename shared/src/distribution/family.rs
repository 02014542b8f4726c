//! The ten families of Ji et al. (2022, Table 1), before truncation.

use std::f64::consts::PI;

use statrs::consts::EULER_MASCHERONI;
use statrs::function::beta::beta_reg;
use statrs::function::gamma::{gamma, gamma_lr};

use super::{Spread, normal_cdf, normal_quantile};
use crate::text::did_you_mean;
use crate::{Result, fail};

/// A mean and sd are always those of the variable itself, never of its logarithm.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Constant(f64),
    Normal {
        mean: f64,
        sd: f64,
    },
    Lognormal {
        mean: f64,
        sd: f64,
    },
    /// For maxima.
    Gumbel {
        mean: f64,
        sd: f64,
    },
    Uniform {
        min: f64,
        max: f64,
    },
    Exponential {
        mean: f64,
    },
    Gamma {
        shape: f64,
        scale: f64,
    },
    Weibull {
        shape: f64,
        scale: f64,
    },
    Triangular {
        min: f64,
        mode: f64,
        max: f64,
    },
    Pert {
        min: f64,
        mode: f64,
        max: f64,
    },
    Beta {
        a: f64,
        b: f64,
        min: f64,
        max: f64,
    },
}
use Family::*;

/// Each family's name, its statistics, and what they must satisfy.
const FORMS: [(&str, &str, &str); 11] = [
    ("constant", "value", ""),
    ("normal", "mean:sd", "sd ≥ 0"),
    ("lognormal", "mean:sd", "mean > 0 and sd ≥ 0"),
    ("gumbel", "mean:sd", "sd ≥ 0"),
    ("uniform", "min:max", "min ≤ max"),
    ("exponential", "mean", "mean > 0"),
    ("gamma", "shape:scale", "shape > 0 and scale > 0"),
    ("weibull", "shape:scale", "shape > 0 and scale > 0"),
    ("triangular", "min:mode:max", "min ≤ mode ≤ max"),
    ("pert", "min:mode:max", "min ≤ mode ≤ max"),
    ("beta", "a:b:min:max", "a > 0, b > 0 and min ≤ max"),
];

impl Family {
    /// The proper name of a family, also from its GIS-FORM spelling, and how many statistics it takes.
    pub fn identify(name: &str) -> Result<(&'static str, usize)> {
        Self::form(name).map(|(name, statistics, _)| (name, statistics.split(':').count()))
    }

    fn form(name: &str) -> Result<(&'static str, &'static str, &'static str)> {
        let plain = name.to_lowercase().replace([' ', '-', '_'], "");
        let plain = match plain.strip_suffix("dist").unwrap_or(&plain) {
            "extvalue1" => "gumbel",
            "none" | "fixed" | "deterministic" => "constant",
            other => other,
        };
        FORMS.into_iter().find(|form| form.0 == plain).map_or_else(
            || {
                let names = FORMS.map(|form| form.0);
                fail!(
                    "unknown distribution '{}'.{} Known: {}",
                    name.trim(),
                    did_you_mean(plain, names),
                    names.join(", ")
                )
            },
            Ok,
        )
    }

    pub fn new(name: &str, statistics: &[f64]) -> Result<Self> {
        let (name, form, condition) = Self::form(name)?;
        Ok(match (name, statistics) {
            ("constant", &[value]) => Constant(value),
            ("normal", &[mean, sd]) if sd >= 0.0 => Normal { mean, sd },
            ("lognormal", &[mean, sd]) if mean > 0.0 && sd >= 0.0 || (mean, sd) == (0.0, 0.0) => Lognormal { mean, sd },
            ("gumbel", &[mean, sd]) if sd >= 0.0 => Gumbel { mean, sd },
            ("uniform", &[min, max]) if min <= max => Uniform { min, max },
            ("exponential", &[mean]) if mean > 0.0 => Exponential { mean },
            ("gamma", &[shape, scale]) if shape > 0.0 && scale > 0.0 => Gamma { shape, scale },
            ("weibull", &[shape, scale]) if shape > 0.0 && scale > 0.0 => Weibull { shape, scale },
            ("triangular" | "pert", &[min, mode, max]) if min == mode && mode == max => Constant(mode),
            ("triangular", &[min, mode, max]) if min <= mode && mode <= max => Triangular { min, mode, max },
            ("pert", &[min, mode, max]) if min <= mode && mode <= max => Pert { min, mode, max },
            ("beta", &[a, b, min, max]) if a > 0.0 && b > 0.0 && min <= max => Beta { a, b, min, max },
            _ if statistics.len() != form.split(':').count() => fail!("write this distribution as {name}:{form}"),
            _ => {
                let given: Vec<_> = statistics.iter().map(f64::to_string).collect();
                fail!("{name}:{form} needs {condition}, but is given {}", given.join(":"))
            }
        })
    }

    pub(super) fn name_and_statistics(self) -> (&'static str, Vec<f64>) {
        match self {
            Constant(value) => ("constant", vec![value]),
            Normal { mean, sd } => ("normal", vec![mean, sd]),
            Lognormal { mean, sd } => ("lognormal", vec![mean, sd]),
            Gumbel { mean, sd } => ("gumbel", vec![mean, sd]),
            Uniform { min, max } => ("uniform", vec![min, max]),
            Exponential { mean } => ("exponential", vec![mean]),
            Gamma { shape, scale } => ("gamma", vec![shape, scale]),
            Weibull { shape, scale } => ("weibull", vec![shape, scale]),
            Triangular { min, mode, max } => ("triangular", vec![min, mode, max]),
            Pert { min, mode, max } => ("pert", vec![min, mode, max]),
            Beta { a, b, min, max } => ("beta", vec![a, b, min, max]),
        }
    }

    pub(super) fn scaled(mut self, factor: f64) -> Self {
        let dimensional = match &mut self {
            Constant(value) | Exponential { mean: value } => vec![value],
            Gamma { scale, .. } | Weibull { scale, .. } => vec![scale],
            Normal { mean, sd } | Lognormal { mean, sd } | Gumbel { mean, sd } => vec![mean, sd],
            Uniform { min, max } | Beta { min, max, .. } => vec![min, max],
            Triangular { min, mode, max } | Pert { min, mode, max } => vec![min, mode, max],
        };
        dimensional.into_iter().for_each(|statistic| *statistic *= factor);
        self
    }

    pub(super) fn spread(self) -> Spread {
        const ANY: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
        const POSITIVE: [f64; 2] = [0.0, f64::INFINITY];
        let (mean, sd, [lower, upper]) = match self {
            Constant(value) => (value, 0.0, [value, value]),
            Normal { mean, sd } | Gumbel { mean, sd } => (mean, sd, ANY),
            Lognormal { mean, sd } => (mean, sd, POSITIVE),
            Uniform { min, max } => ((min + max) / 2.0, (max - min) / 12_f64.sqrt(), [min, max]),
            Exponential { mean } => (mean, mean, POSITIVE),
            Gamma { shape, scale } => (shape * scale, shape.sqrt() * scale, POSITIVE),
            Weibull { shape, scale } => {
                let [first, second] = [1.0, 2.0].map(|order| gamma(1.0 + order / shape));
                (scale * first, scale * (second - first * first).sqrt(), POSITIVE)
            }
            Triangular { min, mode, max } => {
                let variance = ((max - min).powi(2) - (mode - min) * (max - mode)) / 18.0;
                ((min + mode + max) / 3.0, variance.sqrt(), [min, max])
            }
            Pert { min, mode, max } => return pert_as_beta(min, mode, max).spread(),
            Beta { a, b, min, max } => {
                let width = (max - min) / (a + b);
                (min + width * a, width * (a * b / (a + b + 1.0)).sqrt(), [min, max])
            }
        };
        Spread { mean, sd, lower, upper }
    }

    /// `None` for a density that is flat or has two peaks.
    pub(super) fn mode(self) -> Option<f64> {
        Some(match self {
            Constant(mode) | Normal { mean: mode, .. } | Triangular { mode, .. } | Pert { mode, .. } => mode,
            Lognormal { mean, sd } => mean / (1.0 + (sd / mean).powi(2)).powf(1.5),
            Gumbel { mean, sd } => gumbel_location_and_scale(mean, sd).0,
            Exponential { .. } => 0.0,
            Gamma { shape, scale } => (shape - 1.0).max(0.0) * scale,
            Weibull { shape, scale } => scale * (1.0 - 1.0 / shape).max(0.0).powf(1.0 / shape),
            Beta { a, b, min, max } if a > 1.0 && b > 1.0 => min + (max - min) * (a - 1.0) / (a + b - 2.0),
            Beta { a, b, min, max } if a != b && a.max(b) >= 1.0 => {
                if a < b {
                    min
                } else {
                    max
                }
            }
            Uniform { .. } | Beta { .. } => return None,
        })
    }

    pub(super) fn cdf(self, x: f64) -> f64 {
        let Spread { lower, upper, .. } = self.spread();
        match self {
            _ if x >= upper => 1.0,
            _ if x <= lower => 0.0,
            Constant(_) => 0.0,
            Normal { mean, sd } => normal_cdf((x - mean) / sd),
            Lognormal { mean, sd } => {
                let (log_mean, log_sd) = log_moments(mean, sd);
                normal_cdf((x.ln() - log_mean) / log_sd)
            }
            Gumbel { mean, sd } => {
                let (location, scale) = gumbel_location_and_scale(mean, sd);
                (-(-(x - location) / scale).exp()).exp()
            }
            Uniform { min, max } => (x - min) / (max - min),
            Exponential { mean } => -(-x / mean).exp_m1(),
            Gamma { shape, scale } => gamma_lr(shape, (x / scale).clamp(f64::MIN_POSITIVE, f64::MAX)),
            Weibull { shape, scale } => -(-(x / scale).powf(shape)).exp_m1(),
            Triangular { min, mode, max } if x <= mode => (x - min).powi(2) / ((max - min) * (mode - min)),
            Triangular { min, mode, max } => 1.0 - (max - x).powi(2) / ((max - min) * (max - mode)),
            Pert { min, mode, max } => pert_as_beta(min, mode, max).cdf(x),
            Beta { a, b, min, max } => beta_reg(a, b, (x - min) / (max - min)),
        }
    }

    /// For a probability strictly between 0 and 1.
    pub(super) fn quantile(self, p: f64) -> f64 {
        match self {
            Constant(value) => value,
            Normal { mean, sd } => mean + sd * normal_quantile(p),
            Lognormal { mean, sd } => {
                let (log_mean, log_sd) = log_moments(mean, sd);
                (log_mean + log_sd * normal_quantile(p)).exp()
            }
            Gumbel { mean, sd } => {
                let (location, scale) = gumbel_location_and_scale(mean, sd);
                location - scale * (-p.ln()).ln()
            }
            Uniform { min, max } => min + p * (max - min),
            Exponential { mean } => -mean * (-p).ln_1p(),
            Weibull { shape, scale } => scale * (-(-p).ln_1p()).powf(1.0 / shape),
            Triangular { min, mode, max } if p * (max - min) <= mode - min => {
                min + (p * (max - min) * (mode - min)).sqrt()
            }
            Triangular { min, mode, max } => max - ((1.0 - p) * (max - min) * (max - mode)).sqrt(),
            Gamma { .. } | Pert { .. } | Beta { .. } => self.bisect_quantile(p),
        }
    }

    fn bisect_quantile(self, p: f64) -> f64 {
        let spread = self.spread();
        // Cantelli's inequality bounds the quantile of any distribution.
        let (mut low, mut high) = (spread.lower, spread.upper.min(spread.mean + spread.sd * (p / (1.0 - p)).sqrt()));
        for _ in 0..64 {
            let middle = (low + high) / 2.0;
            *(if self.cdf(middle) < p { &mut low } else { &mut high }) = middle;
        }
        (low + high) / 2.0
    }
}

/// The mean and sd of the logarithm of a lognormal variable.
pub(super) fn log_moments(mean: f64, sd: f64) -> (f64, f64) {
    let variance = (sd / mean).powi(2).ln_1p();
    (mean.ln() - variance / 2.0, variance.sqrt())
}

pub(super) fn gumbel_location_and_scale(mean: f64, sd: f64) -> (f64, f64) {
    let scale = sd * 6_f64.sqrt() / PI;
    (mean - EULER_MASCHERONI * scale, scale)
}

/// With the customary weight of 4 on the mode.
pub(super) fn pert_as_beta(min: f64, mode: f64, max: f64) -> Family {
    let share = (mode - min) / (max - min);
    Beta { a: 1.0 + 4.0 * share, b: 5.0 - 4.0 * share, min, max }
}
