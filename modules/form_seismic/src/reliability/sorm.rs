//! The second-order reliability method: the curvature of the limit, and Breitung's formula.

use landslip_core::distribution::{normal_cdf, normal_quantile};

use super::algebra::{Cholesky, Vector, axis, dot, length, moved, scaled};
use super::form::DesignPoint;
use super::problem::Problem;

/// As some 1 + β·κ nears 0 the limit hugs a sphere about the origin, and the formula grows without bound.
const LEAST_PIVOT: f64 = 0.1;

/// A β·κ above this is a corner of the limit, and says nothing of the limit around it.
const CORNER: f64 = 100.0;

pub(super) struct Curvature<const N: usize> {
    /// Its eigenvalues are 0 along α, and across α the principal curvatures κ times β.
    matrix: Vec<Vector<N>>,
    /// The length of the margin's gradient.
    pub steepness: f64,
}

impl<const N: usize> Curvature<N> {
    /// From differences of the gradient.
    pub fn at(problem: &Problem, design: &DesignPoint<N>) -> Self {
        const STEP: f64 = 1e-4;
        let (point, alpha) = (design.point(), &design.direction);
        let gradient = problem.tangent(&point).gradient;
        let steepness = length(&gradient);
        let across = |vector: &Vector<N>| moved(vector, alpha, -dot(vector, alpha));
        let row = |place: usize| {
            let change = moved(&problem.tangent(&moved(&point, &across(&axis(place)), STEP)).gradient, &gradient, -1.0);
            scaled(&across(&change), design.reliability.index / (STEP * steepness))
        };
        Self { matrix: (0..problem.dimension()).map(row).collect(), steepness }
    }

    /// About the largest β·κ.
    pub fn sharpest(&self) -> f64 {
        self.matrix.iter().enumerate().map(|(place, row)| row[place]).fold(0.0, f64::max)
    }

    /// The factor of the matrix with eigenvalues 1 + share·β·κ.
    pub fn factor(&self, share: f64) -> Option<Cholesky<N>> {
        let entry = |row: usize, column: usize| f64::from(row == column) + share * self.matrix[row][column];
        Cholesky::of(self.matrix.len(), LEAST_PIVOT, entry)
    }

    /// The index of P = Φ(−|β|) / √Π(1 + β·κ), which is the probability of the side away from the medians.
    /// `None` where the formula does not hold.
    pub fn breitung(&self, index: f64) -> Option<f64> {
        let factor = self.factor(1.0).filter(|_| self.sharpest() < CORNER)?;
        generalised_index(normal_cdf(-index.abs()) / factor.determinant(), index)
    }
}

/// The index that gives the far side this probability. It has the sign convention of the first-order index.
pub(super) fn generalised_index(far_side: f64, first_order: f64) -> Option<f64> {
    (far_side > 0.0 && far_side < 1.0).then(|| -first_order.signum() * normal_quantile(far_side))
}
