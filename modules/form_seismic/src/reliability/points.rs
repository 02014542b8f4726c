//! Quasi-random points of the standard normal space.

use landslip_core::distribution::normal_quantile;
use landslip_core::random::Stream;

use super::Input;
use super::algebra::Vector;

/// An Owen-scrambled Sobol' sequence, whose first 2ⁿ points are evenly spread for every n. All cells use the
/// same points, so a map is free of speckle and does not depend on how it is tiled.
pub struct Points(Vec<Vector<{ Input::COUNT }>>);

impl Points {
    const COUNT: u32 = 2048;

    pub fn new(seed: u64) -> Self {
        let scramble = (Stream::new(seed, 0).uniform() * f64::from(u32::MAX)) as u32;
        let coordinate = |index, axis: usize| {
            // Samples are multiples of 2⁻²³, and may be 0.
            normal_quantile(f64::from(sobol_burley::sample(index, axis as u32, scramble)) + 0.5_f64.powi(24))
        };
        Self((0..Self::COUNT).map(|index| std::array::from_fn(|axis| coordinate(index, axis))).collect())
    }

    /// With only the first `dimension` coordinates.
    pub fn iter<const N: usize>(&self, dimension: usize) -> impl Iterator<Item = Vector<N>> {
        let kept: Vector<N> = std::array::from_fn(|axis| f64::from(axis < dimension));
        self.0.iter().map(move |point| std::array::from_fn(|axis| point[axis] * kept[axis]))
    }
}
