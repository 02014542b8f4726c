//! Layers and water that cannot be right, or are probably not what was meant.

use landslip_core::console::Console;
use landslip_core::distribution::Distribution;
use landslip_core::gis::Window;
use landslip_core::soil::Parameter::{Depth, Kh, Ru, Saturation, Thickness, WaterTable};
use landslip_core::soil::{Material, SoilModel};
use landslip_core::terrain::Terrain;
use landslip_core::text::{quoted_list, short};
use landslip_core::{Result, fail, wrong_call};

use super::geology::{Geology, extent, has_base, is_bedrock};

/// Layers that cross by less than this many metres only touch, with rounding.
const CROSSING: f64 = 0.01;

fn units_of_soil(soil: &SoilModel) -> impl Iterator<Item = (&str, &[Material])> {
    soil.soil_units().filter(|(_, layers)| !is_bedrock(layers))
}

impl Geology {
    pub(super) fn check_water(&self, soil: &SoilModel, all_have_base: bool) -> Result<()> {
        if self.piezometric.is_some() && (soil.has_nonzero(Saturation) || soil.has(WaterTable) || soil.has_nonzero(Ru))
        {
            wrong_call!("piezometric= cannot go with saturation, water_table or ru; give one of them");
        }
        let is_partial = |material: &Material| {
            material.get(Saturation).is_some_and(|share| ![0.0, 1.0].contains(&(self.central)(share)))
        };
        let everywhere =
            soil.has_raster(Saturation) || soil.scenarios.iter().any(|scenario| is_partial(&scenario.values));
        let lacking =
            units_of_soil(soil).find(|(_, layers)| !has_base(layers) && (everywhere || is_partial(&layers[0])));
        let whose = match lacking {
            _ if all_have_base => return Ok(()),
            Some((unit, _)) => format!(" for unit '{unit}'"),
            None if everywhere && soil.soil_units().next().is_none() => String::new(),
            None => return Ok(()),
        };
        wrong_call!("saturation is a share of the soil's depth, which is not given{whose}. Give depth, or water_table.")
    }

    /// The bottoms of the upper layers come from the table or from the rasters, never from both.
    pub(super) fn check_stacks(&self, soil: &SoilModel) -> Result<()> {
        for (unit, layers) in units_of_soil(soil) {
            let Some((last, upper)) = layers.split_last().filter(|(_, upper)| !upper.is_empty()) else { continue };
            if !self.bottoms.is_empty() {
                let repeats_base =
                    |layer: &Material| layer.get(Depth).is_none_or(|depth| last.get(Depth) == Some(depth));
                if !upper.iter().all(repeats_base) || layers.iter().any(|layer| layer.has(Thickness)) {
                    fail!(
                        "both layers= and the table give bottoms for unit '{unit}'. With layers=, give only the last layer a depth: the base of the soil."
                    );
                }
            } else if let Some(index) = upper.iter().position(|layer| extent(layer).is_none()) {
                fail!(
                    "layer {} of unit '{unit}' has no bottom. Give it a depth in the table (with no depth_value=), or give layers=.",
                    index + 1
                );
            }
            let depths: Vec<f64> = layers.iter().filter_map(|layer| layer.get(Depth)).map(self.central).collect();
            if let Some(index) = depths.windows(2).position(|pair| pair[1] < pair[0]) {
                let (layer, upper, lower) = (index + 2, short(depths[index]), short(depths[index + 1]));
                fail!(
                    "the layers of unit '{unit}' cross: the bottom of layer {layer} is {lower} m deep, above that of the one over it at {upper} m"
                );
            }
        }
        Ok(())
    }

    pub(super) fn check_rasters(&self, terrain: &Terrain) -> Result<()> {
        if self.bottoms.is_empty() {
            return Ok(());
        }
        let faults = |tile: Window| {
            let bottoms = self.bottoms(terrain, tile, &terrain.elevations(tile)?)?;
            let fault = |cell: usize| {
                let mut deepest: Option<(usize, f64)> = None;
                for (layer, depth) in
                    bottoms.iter().map(|depths| depths[cell]).enumerate().filter(|(_, depth)| !depth.is_nan())
                {
                    match deepest {
                        Some((upper, above)) if depth.max(0.0) < above - CROSSING => {
                            return Some((layer, depth, Some((upper, above))));
                        }
                        _ if depth < -CROSSING && !self.bottoms_are_elevations => return Some((layer, depth, None)),
                        _ => deepest = Some((layer, depth)),
                    }
                }
                None
            };
            Ok((0..tile.cells()).map(fault).collect())
        };
        let Some((place, (layer, depth, upper))) = terrain.find_cell(terrain.window, faults)? else { return Ok(()) };
        let (source, depth) = (self.bottoms[layer].source(), short(depth));
        let Some((upper, above)) = upper else {
            fail!("{source}: the depth is {depth} m at {place}; it cannot be negative")
        };
        fail!(
            "{source}: the layers cross at {place}. This bottom is {depth} m deep, above that of {} at {} m. \
             List layers from the top down, and check layers_as=.",
            self.bottoms[upper].source().path,
            short(above)
        )
    }

    /// `needs_bases` is for ellipsoids where only the table can give the soil a base.
    pub(super) fn warn_of_stacks(&self, soil: &SoilModel, console: &Console, needs_bases: bool) {
        let endless =
            units_of_soil(soil).filter(|(_, layers)| !has_base(layers) && (self.is_truncated || self.layer_count > 1));
        let endless = quoted_list(endless.map(|(unit, _)| unit));
        if needs_bases && !endless.is_empty() {
            console.warn(format!(
                "the soil of {endless} has no base, so ellipsoids there are whole and follow no layer's bottom. \
                 To cut them off at each, give the last layer a depth, however great."
            ));
        }
        for (unit, layers) in units_of_soil(soil) {
            let is_uncertain =
                |layer: &Material| extent(layer).is_some_and(|extent: &Distribution| !extent.is_constant());
            if self.bottoms.is_empty() && layers[..layers.len() - 1].iter().any(is_uncertain) {
                console.warn(format!(
                    "the bottoms of the upper layers of '{unit}' are not sampled; only the base of the soil is"
                ));
            }
            for parameter in [Saturation, WaterTable, Kh] {
                if layers.iter().any(|layer| layer.has(parameter) && layer.get(parameter) != layers[0].get(parameter)) {
                    console.warn(format!("only the top layer's {parameter} is used for '{unit}'"));
                }
            }
        }
    }

    /// Nodata in these rasters is dry ground or an absent layer, so a raster that falls short changes
    /// the map without leaving a gap. So does one that lies far below `slide_depth`.
    pub fn warn_of_rasters(&self, terrain: &Terrain, console: &Console, slide_depth: f64) -> Result<()> {
        let rasters = self.bottoms.iter().map(|raster| (raster, "its layer is absent"));
        for (index, (raster, beyond)) in
            rasters.chain(self.piezometric.iter().map(|raster| (raster, "the ground is dry"))).enumerate()
        {
            if !raster.spans_target() {
                console.warn(format!("{}: it covers only part of the DEM; beyond it {beyond}", raster.source()));
            }
            let within_reach = |tile: Window| {
                let elevations = terrain.elevations(tile)?;
                let mut surfaces = self.bottoms(terrain, tile, &elevations)?;
                surfaces.extend(self.piezometric(terrain, tile, &elevations)?);
                Ok(surfaces[index].iter().map(|depth| (*depth < 3.0 * slide_depth).then_some(())).collect())
            };
            if terrain.find_cell(terrain.grid().window(), within_reach)?.is_none() {
                console.warn(format!(
                    "{}: it lies far below the slip surfaces. Are depths and elevations mixed up?",
                    raster.source()
                ));
            }
        }
        Ok(())
    }
}
