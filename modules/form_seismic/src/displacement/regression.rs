//! Published regressions of rigid-block displacement on measures of shaking.

use std::f64::consts::LN_10;

use Regression::*;
use landslip_core::distribution::normal_cdf;

use super::Motion;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Regression {
    Jibson2007Eq6,
    Jibson2007Eq7,
    Jibson2007Eq9,
    Jibson2007Eq10,
    Jibson2000,
    AmbraseysMenu1988,
    BrayTravasarou2007,
    SaygiliRathje2008Pga,
    SaygiliRathje2008PgaPgv,
    RathjeSaygili2009,
}

/// The natural logarithm of the displacement is normal.
pub struct Estimate {
    pub ln_median: f64,
    pub ln_sd: f64,
}

impl Regression {
    const ALL: [Self; 10] = [
        Jibson2007Eq6,
        Jibson2007Eq7,
        Jibson2007Eq9,
        Jibson2007Eq10,
        Jibson2000,
        AmbraseysMenu1988,
        BrayTravasarou2007,
        SaygiliRathje2008Pga,
        SaygiliRathje2008PgaPgv,
        RathjeSaygili2009,
    ];

    pub const NAMES: [&str; 10] = [
        "jibson2007_eq6",
        "jibson2007_eq7",
        "jibson2007_eq9",
        "jibson2007_eq10",
        "jibson2000",
        "ambraseys_menu1988",
        "bray_travasarou2007_rigid",
        "saygili_rathje2008_pga",
        "saygili_rathje2008_pga_pgv",
        "rathje_saygili2009_pga_m",
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|regression| regression.name() == name)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub fn needs_pga(self) -> bool {
        !matches!(self, Jibson2007Eq9 | Jibson2000)
    }

    pub fn needs_pgv(self) -> bool {
        self == SaygiliRathje2008PgaPgv
    }

    pub fn needs_arias(self) -> bool {
        matches!(self, Jibson2007Eq9 | Jibson2007Eq10 | Jibson2000)
    }

    pub fn needs_magnitude(self) -> bool {
        matches!(self, Jibson2007Eq7 | BrayTravasarou2007 | RathjeSaygili2009)
    }

    /// For a critical acceleration `ky` between 0 and the PGA.
    #[inline]
    pub fn estimate(self, ky: f64, &Motion { pga, pgv, arias, magnitude }: &Motion) -> Estimate {
        let r = ky / pga;
        let log = |value: f64| value.ln() / LN_10;
        let decimal = |log_median: f64, sd: f64| (log_median * LN_10, sd * LN_10);
        let in_r = |coefficients: &[f64]| coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * r + coefficient);
        let (ln_median, ln_sd) = match self {
            // Eq. 4 of Ji et al., who misprint the last exponent as 1.348.
            Jibson2007Eq6 => decimal(0.215 + 2.341 * log(1.0 - r) - 1.438 * log(r), 0.510),
            Jibson2007Eq7 => decimal(-2.710 + 2.335 * log(1.0 - r) - 1.478 * log(r) + 0.424 * magnitude, 0.454),
            Jibson2007Eq9 => decimal(2.401 * log(arias) - 3.481 * log(ky) - 3.230, 0.656),
            Jibson2007Eq10 => decimal(0.561 * log(arias) - 3.833 * log(r) - 1.474, 0.616),
            Jibson2000 => decimal(1.521 * log(arias) - 1.993 * log(ky) - 1.546, 0.375),
            AmbraseysMenu1988 => decimal(0.90 + 2.53 * log(1.0 - r) - 1.09 * log(r), 0.30),
            BrayTravasarou2007 => {
                // The parabola in ln ky has its top below 0.02 g. Past it, a weaker slope would move less.
                let ln_pga = pga.ln();
                let ln_ky = ky.ln().max((0.566 * ln_pga - 2.83) / (2.0 * 0.333));
                let of_ky = -2.83 * ln_ky - 0.333 * ln_ky * ln_ky + 0.566 * ln_ky * ln_pga;
                (-0.22 + of_ky + 3.04 * ln_pga - 0.244 * ln_pga * ln_pga + 0.278 * (magnitude - 7.0), 0.66)
            }
            SaygiliRathje2008Pga => (in_r(&[5.52, -4.43, -20.39, 42.61, -28.74]) + 0.72 * pga.ln(), 1.13),
            SaygiliRathje2008PgaPgv => {
                (in_r(&[-1.56, -4.58, -20.84, 44.75, -30.50]) - 0.64 * pga.ln() + 1.55 * pgv.ln(), in_r(&[0.41, 0.52]))
            }
            RathjeSaygili2009 => (
                in_r(&[4.89, -4.85, -19.64, 42.49, -29.06]) + 0.72 * pga.ln() + 0.89 * (magnitude - 6.0),
                in_r(&[0.732, 0.789, -0.539]),
            ),
        };
        Estimate { ln_median, ln_sd }
    }

    /// Bray and Travasarou's estimate holds only given that the slope moves at all.
    fn chance_of_moving(self, ky: f64, pga: f64) -> f64 {
        if self == BrayTravasarou2007 { normal_cdf(-1.76 - 3.22 * ky.ln() + 3.52 * pga.ln()) } else { 1.0 }
    }

    #[inline]
    pub(super) fn chance_above(self, threshold: f64, ky: f64, motion: &Motion) -> f64 {
        let Estimate { ln_median, ln_sd } = self.estimate(ky, motion);
        self.chance_of_moving(ky, motion.pga) * normal_cdf((ln_median - threshold.ln()) / ln_sd)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reference;

    #[test]
    fn the_worked_values_are_met_to_their_ten_digits() {
        let Some(rows) = reference::rows("newmark/regressions.csv") else { return };
        let mut checked = 0;
        for row in &rows {
            let Some(regression) = Regression::named(row.text("model")) else { continue };
            let [ky, pga, pgv, arias, magnitude] =
                ["ky_g", "pga_g", "pgv_cm_s", "arias_m_s", "magnitude"].map(|column| row.number(column));
            let needs = [
                regression.needs_pga(),
                regression.needs_pgv(),
                regression.needs_arias(),
                regression.needs_magnitude(),
            ];
            assert_eq!(needs, [pga, pgv, arias, magnitude].map(|value| !value.is_nan()), "{regression:?}");

            let estimate = regression.estimate(ky, &Motion { pga, pgv, arias, magnitude });
            let base = if row.text("log_base") == "ln" { 1.0 } else { LN_10 };
            let agrees = |value: f64, column| format!("{value:.9e}") == format!("{:.9e}", row.number(column));
            assert!(agrees(estimate.ln_median.exp(), "displacement_cm"), "{regression:?} at {ky}");
            assert!(agrees(estimate.ln_sd / base, "sigma"), "{regression:?} at {ky}");
            assert!((1.0 - regression.chance_of_moving(ky, pga) - row.number("p_zero").max(0.0)).abs() < 1e-9);
            checked += 1;
        }
        assert_eq!(checked, 5 * Regression::ALL.len());
    }

    #[test]
    fn a_weaker_slope_never_moves_less() {
        let motion = Motion { pga: 0.5, pgv: 40.0, arias: 2.0, magnitude: 7.0 };
        for regression in Regression::ALL {
            let medians = (1..1000).map(|step| regression.estimate(0.0005 * f64::from(step), &motion).ln_median);
            assert!(medians.is_sorted_by(|weaker, stronger| weaker >= stronger), "{regression:?}");
        }
    }
}
