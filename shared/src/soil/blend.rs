//! The average of the soils around a cell, for `unit_sampling=corners`.

use super::Parameter::{self, *};
use super::Properties;
use crate::distribution::Spread;

/// Averages the limits of each parameter, and with them its mean and standard deviation, over the
/// soils that have it. Each soil comes with its weight. `None` if there is no soil.
pub(super) fn average(mut soils: Vec<(Properties, f64)>, tan_slope: f64) -> Option<Properties> {
    soils.iter_mut().for_each(|(soil, _)| make_comparable(soil, tan_slope));
    let mut blend = soils.first()?.0.clone();
    for &parameter in Parameter::ALL {
        if soils.iter().all(|(soil, _)| soil.given(parameter) == blend.given(parameter)) {
            continue;
        }
        let spreads = || soils.iter().filter_map(|(soil, weight)| Some((soil.spread(parameter)?, weight)));
        let total: f64 = spreads().map(|(_, weight)| weight).sum();
        let mean_of =
            |figure: fn(Spread) -> f64| spreads().map(|(spread, weight)| weight * figure(spread)).sum::<f64>() / total;
        let (mean, sd) = (mean_of(|spread| spread.mean), mean_of(|spread| spread.sd));
        let (lower, upper) = (mean_of(|spread| spread.lower), mean_of(|spread| spread.upper));
        blend.set(parameter, Spread { mean, sd, lower, upper });
    }
    Some(blend)
}

/// Units may say the same in different ways, and only like can be averaged with like.
fn make_comparable(soil: &mut Properties, tan_slope: f64) {
    if let Some(weights) = soil.unit_weights() {
        for (parameter, weight) in [UnitWeight, SaturatedUnitWeight].into_iter().zip(weights) {
            soil.set(parameter, soil.given(parameter).unwrap_or(Spread::constant(weight)));
        }
    }
    // A water table far below the soil is no drier than one at its base.
    if let (Some(_), Some(water), Some(extent)) = (soil.given(WaterTable), soil.water(), soil.extent()) {
        let depth = extent.depth(tan_slope);
        soil.set(Saturation, Spread::constant(water.height(depth) / depth));
        soil.clear(WaterTable);
    }
    // The default canopy of bare ground must not thicken that of the forest beside it.
    if let (Some(roots), Some(canopy)) = (soil.spread(RootCohesion), soil.given(Canopy)) {
        soil.set(RootCohesion, roots.scaled(canopy.mean));
        soil.clear(Canopy);
    }
}
