//! Soils of every kind, for the property tests.

use proptest::prelude::*;

use super::Input::{self, *};

/// A constant or any family, with about this mean and coefficient of variation.
fn scattered(input: Input, means: std::ops::Range<f64>, largest_cov: f64) -> impl Strategy<Value = (Input, String)> {
    (means, 0.02..largest_cov, 0..14_u8).prop_map(move |(mean, cov, family): (f64, f64, u8)| {
        let (sd, low, high) = (mean * cov, mean * (1.0 - 1.6 * cov), mean * (1.0 + 2.0 * cov));
        let text = match family {
            0 | 1 => format!("normal:{mean}:{sd}"),
            2 | 3 => format!("lognormal:{mean}:{sd}"),
            4 => format!("gumbel:{mean}:{sd}"),
            5 => format!("uniform:{low}:{high}"),
            6 => format!("gamma:{}:{}", cov.powi(-2), sd * cov),
            7 => format!("weibull:{}:{mean}", 1.2 / cov),
            8 => format!("triangular:{low}:{mean}:{high}"),
            9 => format!("pert:{low}:{mean}:{high}"),
            10 => format!("normal:{mean}:{sd}@{low}:"),
            _ => mean.to_string(),
        };
        (input, text)
    })
}

pub fn any_soil() -> impl Strategy<Value = Vec<(Input, String)>> {
    let strength = (
        scattered(Cohesion, 0.1..25.0, 0.5),
        scattered(Friction, 18.0..42.0, 0.15),
        scattered(RootCohesion, 0.1..8.0, 0.5),
    );
    let extent = prop_oneof![scattered(Depth, 0.5..5.0, 0.3), scattered(Thickness, 0.5..5.0, 0.3)];
    let water = prop_oneof![
        scattered(Saturation, 0.05..0.7, 0.3),
        scattered(WaterTable, 0.2..4.0, 0.4),
        scattered(Ru, 0.05..0.3, 0.3)
    ];
    let weights = [
        scattered(UnitWeight, 15.0..20.0, 0.1),
        scattered(DryUnitWeight, 13.0..17.0, 0.1),
        scattered(Porosity, 0.3..0.5, 0.1),
    ];
    let weights = weights.prop_flat_map(|weights| proptest::sample::subsequence(weights.to_vec(), 1..=3));
    let extras = [
        scattered(SaturatedUnitWeight, 19.0..22.0, 0.05),
        scattered(Moisture, 0.2..0.7, 0.2),
        scattered(Surcharge, 0.1..3.0, 0.4),
        scattered(Canopy, 0.3..0.7, 0.2),
        scattered(Kh, 0.02..0.3, 0.5),
    ];
    let extras = extras.prop_flat_map(|extras| proptest::sample::subsequence(extras.to_vec(), 0..=5));
    (strength, extent, water, weights, extras, scattered(Slope, 2.0..60.0, 0.08)).prop_map(
        |(strength, extent, water, weights, extras, slope)| {
            [vec![strength.0, strength.1, strength.2, extent, water, slope], weights, extras].concat()
        },
    )
}
