//! How far an earthquake moves a slope, after Newmark (1965). Accelerations are in g and displacements in cm.

mod exceedance;
mod regression;
mod rigid_block;

pub use exceedance::exceedance;
pub use regression::Regression;
pub use rigid_block::{Record, RigidBlock, STANDARD_GRAVITY};

/// The shaking of one cell. What is not known is NaN.
#[derive(Debug, Clone, Copy)]
pub struct Motion {
    pub pga: f64,
    /// cm/s
    pub pgv: f64,
    /// m/s
    pub arias: f64,
    pub magnitude: f64,
}

pub enum Model {
    Regression(Regression),
    /// The record is scaled to the PGA.
    Record(RigidBlock),
}

impl Model {
    /// Infinite for a slope that fails without shaking.
    #[inline]
    pub fn median(&self, critical: f64, motion: &Motion) -> f64 {
        match self {
            _ if critical <= 0.0 => f64::INFINITY,
            _ if critical >= motion.pga || critical.is_infinite() => 0.0,
            Self::Regression(regression) => regression.estimate(critical, motion).ln_median.exp(),
            Self::Record(block) => block.displacement(critical, motion.pga),
        }
    }

    /// The probability of a displacement above `threshold`, from the model's own scatter alone.
    #[inline]
    fn chance_above(&self, threshold: f64, critical: f64, motion: &Motion) -> f64 {
        match self {
            _ if critical <= 0.0 => 1.0,
            _ if critical >= motion.pga => 0.0,
            Self::Regression(regression) => regression.chance_above(threshold, critical, motion),
            Self::Record(block) => f64::from(block.displacement(critical, motion.pga) > threshold),
        }
    }
}
