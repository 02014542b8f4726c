//! A costly function of one variable, interpolated wherever that is shown to be accurate.
//!
//! The nodes are fixed, so a value does not depend on which others were asked for, nor in what order.

use std::sync::OnceLock;

/// The values at the ends and middles of equal intervals from 0 to 1, each computed when first needed.
pub struct Curve<T>(Vec<OnceLock<T>>);

impl<T: Copy> Curve<T> {
    pub fn new(intervals: usize) -> Self {
        Self((0..=2 * intervals).map(|_| OnceLock::new()).collect())
    }

    /// The three nodes of the interval that holds `x`, and the share of the interval that lies before it.
    #[inline]
    pub fn around(&self, x: f64, mut exact: impl FnMut(f64) -> T) -> ([T; 3], f64) {
        let intervals = self.0.len() / 2;
        let position = x * intervals as f64;
        let interval = (position as u32).min(intervals as u32 - 1);
        let mut node = |index: usize| *self.0[index].get_or_init(|| exact(index as f64 / (2 * intervals) as f64));
        let first = 2 * interval as usize;
        ([node(first), node(first + 1), node(first + 2)], position - f64::from(interval))
    }
}

/// The parabola through an interval's nodes. `None` unless even the straight line between the ends would
/// meet the middle node within `tolerance`, which a jump or a kink prevents.
#[inline]
pub fn parabola([start, middle, end]: [f64; 3], share: f64, tolerance: f64) -> Option<f64> {
    if start == middle && middle == end {
        return Some(middle); // also where they are infinite
    }
    let sag = middle - (start + end) / 2.0;
    (sag.abs() <= tolerance).then_some(start + share * (end - start + 4.0 * sag * (1.0 - share)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_smooth_stretch_is_interpolated_and_a_jump_is_not() {
        let function = |x: f64| x * x + f64::from(x > 0.703);
        let curve = Curve::new(100);
        let at = |x: f64| {
            let (nodes, share) = curve.around(x, function);
            parabola(nodes, share, 1e-4)
        };
        for x in [0.0, 0.1234, 0.699, 0.711, 1.0] {
            assert!((at(x).unwrap() - function(x)).abs() < 1e-12);
        }
        assert_eq!(at(0.701), None);
    }
}
