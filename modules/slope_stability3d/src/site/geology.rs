//! The layers and the groundwater of a run, checked before the search.

use landslip_core::distribution::Distribution;
use landslip_core::gis::{AlignedRaster, Window};
use landslip_core::run::Run;
use landslip_core::soil::Parameter::{Depth, Ru, Saturation, Thickness, WaterTable};
use landslip_core::soil::{Material, SoilModel};
use landslip_core::terrain::Terrain;
use landslip_core::text::short;
use landslip_core::{Result, fail, wrong_call};

use crate::options::{FOS_AT, LAYERS, LAYERS_AS, PIEZOMETRIC, SEEPAGE};

/// Layers that cross by less than this many metres only touch, with rounding.
const CROSSING: f64 = 0.01;

pub struct Geology {
    /// `layers=`
    bottoms: Vec<AlignedRaster>,
    bottoms_are_elevations: bool,
    piezometric: Option<AlignedRaster>,
    pub layer_count: usize,
    /// Whether the soil has a base, so that ellipsoids are cut off there and at each layer's bottom.
    pub is_truncated: bool,
    pub seeps_along_layers: bool,
    /// Whether the water table has a gradient of its own, and does not merely step from unit to unit.
    pub water_is_mapped: bool,
    /// Whether one layer with one water table lies under all the terrain.
    pub is_uniform: bool,
    /// The value of a distribution at which the factor of safety is taken.
    pub central: fn(&Distribution) -> f64,
}

/// A layer's depth or thickness.
pub fn extent(layer: &Material) -> Option<&Distribution> {
    layer.get(Depth).or(layer.get(Thickness))
}

impl Geology {
    pub fn open(run: &Run, terrain: &Terrain, soil: &SoilModel, for_ellipsoids: bool) -> Result<Self> {
        let Run { arguments, console, .. } = run;
        let open = |source| terrain.open_raster(source, console);
        let bottoms: Vec<_> = arguments.sources(&LAYERS).into_iter().map(open).collect::<Result<_>>()?;
        let piezometric = arguments.source(&PIEZOMETRIC).map(open).transpose()?;

        let in_tables = soil.soil_units().map(|(_, layers)| layers.len()).max().unwrap_or(1);
        let unit_has_base = |layers: &[Material]| {
            let lowest =
                if bottoms.is_empty() { layers.last().and_then(extent) } else { layers.iter().rev().find_map(extent) };
            lowest.is_some_and(|base| base.mean() > 0.0)
        };
        let has_depth = soil.has_raster(Depth)
            || soil.has_raster(Thickness)
            || extent(&soil.scenarios[0].values).is_some()
            || soil.soil_units().any(|(_, layers)| unit_has_base(layers));
        // With no layer below it and no depth, the last raster is the base of the soil.
        let ends_with_raster = bottoms.len() >= in_tables && !has_depth;
        let geology = Self {
            layer_count: if bottoms.is_empty() { in_tables } else { bottoms.len() + usize::from(!ends_with_raster) },
            is_truncated: for_ellipsoids && (has_depth || ends_with_raster),
            seeps_along_layers: arguments.choice(&SEEPAGE) == "layer",
            water_is_mapped: piezometric.is_some()
                || [WaterTable, Saturation, Depth, Thickness].iter().any(|&parameter| soil.has_raster(parameter)),
            is_uniform: soil.is_uniform()
                && in_tables == 1
                && bottoms.is_empty()
                && piezometric.is_none()
                && !soil.has(Thickness),
            central: match arguments.choice(&FOS_AT) {
                "median" => |value| value.quantile(0.5),
                "mode" => Distribution::mode,
                _ => Distribution::mean,
            },
            bottoms_are_elevations: arguments.choice(&LAYERS_AS) == "elevation",
            bottoms,
            piezometric,
        };
        if in_tables > geology.layer_count {
            wrong_call!(
                "{}: the soil table has {in_tables} layers, so {} bottoms are needed",
                arguments.quote(&LAYERS),
                in_tables - 1
            );
        }
        if geology.seeps_along_layers && geology.bottoms.is_empty() {
            wrong_call!("seepage=layer needs the rasters of layers=");
        }
        if !for_ellipsoids && (has_depth || ends_with_raster) {
            console.warn("the depth of the soil does not limit spheres; to keep them out of the rock, give it a layer");
        }
        geology.check_water(soil, has_depth || ends_with_raster)?;
        geology.check_stacks(soil)?;
        geology.check_rasters(terrain)?;
        Ok(geology)
    }

    fn check_water(&self, soil: &SoilModel, has_base: bool) -> Result<()> {
        if self.piezometric.is_some() && (soil.has_nonzero(Saturation) || soil.has(WaterTable) || soil.has_nonzero(Ru))
        {
            wrong_call!("piezometric= cannot go with saturation, water_table or ru; give one of them");
        }
        let is_partial = |saturation: &Distribution| ![0.0, 1.0].contains(&(self.central)(saturation));
        if !has_base && (soil.has_raster(Saturation) || soil.distributions(Saturation).any(is_partial)) {
            wrong_call!("saturation is a share of the soil's depth, which is not given. Give depth, or water_table.");
        }
        Ok(())
    }

    /// Without rasters, every layer of a unit but the last takes its bottom from the table.
    fn check_stacks(&self, soil: &SoilModel) -> Result<()> {
        for (unit, layers) in soil.soil_units().filter(|(_, layers)| self.bottoms.is_empty() && !layers[0].is_bedrock())
        {
            if let Some(index) = layers[..layers.len() - 1].iter().position(|layer| extent(layer).is_none()) {
                fail!(
                    "layer {} of unit '{unit}' has no bottom. Give it a depth in the table (with no depth_value=), or give layers=.",
                    index + 1
                );
            }
            let depths: Vec<f64> = layers.iter().filter_map(|layer| layer.get(Depth)).map(self.central).collect();
            if let Some(index) = depths.windows(2).position(|pair| pair[1] < pair[0]) {
                let (upper, lower) = (short(depths[index]), short(depths[index + 1]));
                fail!(
                    "the layers of unit '{unit}' cross: the bottom of layer {} is {lower} m deep, above that of the one over it at {upper} m",
                    index + 2
                );
            }
        }
        Ok(())
    }

    fn check_rasters(&self, terrain: &Terrain) -> Result<()> {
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

    pub(super) fn has_layer_rasters(&self) -> bool {
        !self.bottoms.is_empty()
    }

    /// The depth of each raster of `layers=`: NaN where its layer is absent, and negative above the ground.
    pub(super) fn bottoms(&self, terrain: &Terrain, window: Window, elevations: &[f64]) -> Result<Vec<Vec<f64>>> {
        let depths = |raster: &AlignedRaster| match self.bottoms_are_elevations {
            true => depths_of(raster, terrain, window, elevations),
            false => raster.bilinear(window),
        };
        self.bottoms.iter().map(depths).collect()
    }

    /// The depth of the piezometric surface: NaN where the ground is dry.
    pub(super) fn piezometric(
        &self,
        terrain: &Terrain,
        window: Window,
        elevations: &[f64],
    ) -> Result<Option<Vec<f64>>> {
        self.piezometric.as_ref().map(|raster| depths_of(raster, terrain, window, elevations)).transpose()
    }

    /// The deepest base that the tables and values give, if it bounds every slide.
    pub fn deepest_base(&self, soil: &SoilModel) -> Option<f64> {
        let is_known = self.is_truncated && !soil.has_raster(Depth) && !soil.has(Thickness);
        soil.distributions(Depth).map(self.central).reduce(f64::max).filter(|&base| is_known && base > 0.0)
    }
}

fn depths_of(surface: &AlignedRaster, terrain: &Terrain, window: Window, elevations: &[f64]) -> Result<Vec<f64>> {
    Ok(surface
        .bilinear(window)?
        .into_iter()
        .zip(elevations)
        .map(|(level, ground)| ground - level * terrain.zscale())
        .collect())
}
