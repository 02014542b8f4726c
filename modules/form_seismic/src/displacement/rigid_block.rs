//! A rigid block on a shaken slope, integrated through an accelerogram.

use crate::curve::{Curve, parabola};

/// m/s²
pub const STANDARD_GRAVITY: f64 = 9.80665;
/// A block at rest passes over a stretch of so many samples if its peak is too low.
const STRETCH: usize = 32;

pub struct Record {
    /// s
    pub step: f64,
    pub accelerations: Vec<f64>,
}

impl Record {
    pub fn peak(&self) -> f64 {
        peak(&self.accelerations)
    }
}

fn peak(accelerations: &[f64]) -> f64 {
    accelerations.iter().fold(0.0, |peak, acceleration| acceleration.abs().max(peak))
}

pub struct RigidBlock {
    /// Scaled to a peak of 1 g. Scaling a record and the critical acceleration alike scales the displacement,
    /// so one curve over their ratio serves every cell.
    record: Record,
    stretch_peaks: Vec<f64>,
    /// Over √ratio, coarse and fine. The steps of the integration put small jumps in it.
    curves: [Curve<f64>; 2],
}

impl RigidBlock {
    pub fn new(mut record: Record) -> Self {
        let pga = record.peak();
        record.accelerations.iter_mut().for_each(|acceleration| *acceleration /= pga);
        let stretch_peaks = record.accelerations.chunks(STRETCH).map(peak).collect();
        Self { record, stretch_peaks, curves: [2048, 32_768].map(Curve::new) }
    }

    /// The larger of the two directions, for a critical acceleration between 0 and the PGA.
    #[inline]
    pub fn displacement(&self, critical: f64, pga: f64) -> f64 {
        let ratio = critical / pga;
        let interpolated = self.curves.iter().find_map(|curve| {
            let (nodes, share) = curve.around(ratio.sqrt(), |root| self.integrate(root * root));
            parabola(nodes, share, 3e-4 * nodes[1] + 5e-4)
        });
        pga * interpolated.unwrap_or_else(|| self.integrate(ratio)).max(0.0)
    }

    fn integrate(&self, critical: f64) -> f64 {
        self.slide(critical, 1.0).max(self.slide(critical, -1.0))
    }

    /// Downslope only, by the trapezoidal rule as in the USGS program SLAMMER.
    fn slide(&self, critical: f64, direction: f64) -> f64 {
        let half_step = self.record.step / 2.0;
        // Of the block relative to the ground.
        let (mut acceleration, mut velocity, mut distance) = (0.0, 0.0, 0.0);
        for (stretch, &peak) in self.record.accelerations.chunks(STRETCH).zip(&self.stretch_peaks) {
            if velocity == 0.0 && peak <= critical {
                continue;
            }
            for ground in stretch {
                let next_acceleration = direction * ground - critical;
                let next_velocity = velocity + half_step * (acceleration + next_acceleration);
                let before = velocity;
                (acceleration, velocity) =
                    if next_velocity > 0.0 { (next_acceleration, next_velocity) } else { (0.0, 0.0) };
                distance += half_step * (before + velocity);
            }
        }
        100.0 * STANDARD_GRAVITY * distance
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Newmark (1965): a pulse A of duration t moves a block by A·g·t²·(A − ky) / (2·ky).
    #[test]
    fn a_rectangular_pulse_gives_newmarks_formula_in_either_direction() {
        for sign in [1.0, -1.0] {
            let accelerations = (0..40_000).map(|sample| if sample < 5000 { 0.3 * sign } else { 0.0 }).collect();
            let block = RigidBlock::new(Record { step: 1e-4, accelerations });
            let expected = 0.5 * 980.665 * 0.25 * (0.5 - 0.1) / (2.0 * 0.1);
            assert!((block.displacement(0.1, 0.5) / expected - 1.0).abs() < 1e-4);
        }
    }

    #[test]
    fn the_curve_agrees_with_direct_integration_of_a_coarse_record() {
        let wave =
            |time: f64| (7.0 * time).sin() * (23.0 * time + (3.0 * time).sin()).cos() * time * (-time / 3.0).exp();
        let accelerations = (0..1000).map(|sample| wave(0.02 * f64::from(sample))).collect();
        let block = RigidBlock::new(Record { step: 0.02, accelerations });
        for ratio in (1..20_000).map(|step| f64::from(step) / 20_000.0) {
            let direct = block.integrate(ratio);
            assert!((block.displacement(ratio, 1.0) - direct).abs() < 1e-3 * direct + 2e-3, "{ratio}");
        }
    }
}
