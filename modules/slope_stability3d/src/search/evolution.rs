//! A small optimiser: the (1+1) evolution strategy with covariance adaptation of Igel, Suttorp and
//! Hansen (2006). It needs no gradient, and bears the steps that cells put into a factor of safety.

use landslip_core::random::Stream;

pub const DIMENSIONS: usize = 4;
pub type Point = [f64; DIMENSIONS];

const TARGET_SUCCESS: f64 = 2.0 / 11.0;
const SUCCESS_MEMORY: f64 = 1.0 / 12.0;
const DAMPING: f64 = 1.0 + DIMENSIONS as f64 / 2.0;
const LEARNING: f64 = 2.0 / (DIMENSIONS * DIMENSIONS + 6) as f64;

pub struct Evolution {
    best: Point,
    lowest: f64,
    step: f64,
    /// A square root of the covariance of the steps.
    shape: [Point; DIMENSIONS],
    success: f64,
}

impl Evolution {
    pub fn new(start: Point, value: f64, step: f64) -> Self {
        let shape = std::array::from_fn(|row| std::array::from_fn(|column| f64::from(row == column)));
        Self { best: start, lowest: value, step, shape, success: TARGET_SUCCESS }
    }

    /// Tries one point near the best so far.
    pub fn advance(&mut self, stream: &mut Stream, objective: impl FnOnce(Point) -> f64) {
        // The sum of two uniform numbers, scaled to a variance of 1, is near enough to normal.
        let draw: Point = std::array::from_fn(|_| (stream.uniform() + stream.uniform() - 1.0) * 6_f64.sqrt());
        let stride = self.shape.map(|row| row.iter().zip(draw).map(|(weight, part)| weight * part).sum::<f64>());
        let point = std::array::from_fn(|axis| self.best[axis] + self.step * stride[axis]);
        let value = objective(point);
        let has_improved = value < self.lowest;
        self.success += SUCCESS_MEMORY * (f64::from(has_improved) - self.success);
        self.step *= ((self.success - TARGET_SUCCESS) / (DAMPING * (1.0 - TARGET_SUCCESS))).exp();
        if has_improved {
            (self.best, self.lowest) = (point, value);
            self.stretch_along(draw, stride);
        }
    }

    /// The rank-one update of the covariance, made on its square root.
    fn stretch_along(&mut self, draw: Point, stride: Point) {
        let (kept, length) = ((1.0 - LEARNING).sqrt(), draw.iter().map(|part| part * part).sum::<f64>().max(1e-12));
        let gain = kept / length * ((1.0 + LEARNING * length / (1.0 - LEARNING)).sqrt() - 1.0);
        for (row, along) in self.shape.iter_mut().zip(stride) {
            row.iter_mut().zip(draw).for_each(|(weight, part)| *weight = kept * *weight + gain * along * part);
        }
    }

    /// Widens the steps again once they have shrunk below `least`, to leave a hollow that is only noise.
    pub fn keep_moving(&mut self, least: f64, restart: f64) {
        if self.step < least {
            self.step = restart;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_bottom_of_a_slanting_valley() {
        let valley = |[a, b, c, d]: Point| 25.0 * (a - b).powi(2) + (a + b - 2.0).powi(2) + (c + 1.0).powi(2) + d * d;
        let (mut stream, mut evolution) = (Stream::new(1, 0), Evolution::new([0.0; 4], valley([0.0; 4]), 0.3));
        (0..600).for_each(|_| evolution.advance(&mut stream, valley));
        assert!(evolution.best.iter().zip([1.0, 1.0, -1.0, 0.0]).all(|(found, exact)| (found - exact).abs() < 1e-3));
    }
}
