//! The soil data of one tile, and the properties of its cells.

use std::collections::HashMap;

use super::unit_map::{NO_UNIT, UnitMap};
use super::{Parameter, Properties, Scenario, SoilModel};
use crate::Result;
use crate::distribution::Spread;
use crate::gis::{Offset, Window};
use crate::statistics::Gap;

/// Where a cell takes its units from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sampling {
    Centre,
    /// The average of the properties at its four corners, as in LSMAP.
    Corners,
}

/// Four points around each of four corners, so that a corner on a boundary takes both sides equally.
type Blend = [u32; 16];

/// The units of one map in one tile.
struct UnitCells<'a> {
    map: &'a UnitMap,
    /// A unit of the table, or counting on from the last of those, one of `blends`.
    numbers: Vec<u32>,
    blends: Vec<Blend>,
}

impl<'a> UnitCells<'a> {
    fn read(map: &'a UnitMap, window: Window, sampling: Sampling) -> Result<Self> {
        let mut cells = Self { map, numbers: map.units(window, Offset::CENTRE)?, blends: Vec::new() };
        if sampling == Sampling::Corners {
            cells.blend_corners(window)?;
        }
        Ok(cells)
    }

    fn blend_corners(&mut self, window: Window) -> Result<()> {
        const NUDGE: f64 = 1e-4; // of a cell
        let nodes = Window { width: window.width + 1, height: window.height + 1, ..window };
        let around = [(-NUDGE, -NUDGE), (NUDGE, -NUDGE), (-NUDGE, NUDGE), (NUDGE, NUDGE)];
        let around: Vec<_> = around
            .iter()
            .map(|&(across, down)| self.map.units(nodes, Offset { across, down }))
            .collect::<Result<_>>()?;
        let mut known = HashMap::new();
        for (cell, number) in self.numbers.iter_mut().enumerate() {
            let first = cell + cell / window.width;
            let corners = [first, first + 1, first + nodes.width, first + nodes.width + 1];
            let mut blend: Blend = std::array::from_fn(|point| around[point % 4][corners[point / 4]]);
            if blend.iter().all(|unit| unit == number || *unit == NO_UNIT) || *number == NO_UNIT {
                continue;
            }
            blend.sort_unstable();
            *number = *known.entry(blend).or_insert_with(|| {
                self.blends.push(blend);
                (self.map.table.units.len() + self.blends.len() - 1) as u32
            });
        }
        Ok(())
    }

    /// Sets what the top layer of a unit or of a blend gives. A blend averages the limits of each
    /// parameter, and with them its mean and standard deviation, over the units that have it.
    fn apply(&self, number: u32, properties: &mut Properties) {
        let units = &self.map.table.units;
        if let Some(unit) = units.get(number as usize) {
            return unit.layers[0].iter().for_each(|(parameter, value)| properties.set(parameter, value.spread()));
        }
        let Some(blend) = self.blends.get(number as usize - units.len()) else { return };
        let materials = || blend.iter().filter_map(|&unit| units.get(unit as usize)).map(|unit| &unit.layers[0]);
        for &parameter in
            Parameter::ALL.iter().filter(|&&parameter| materials().any(|material| material.has(parameter)))
        {
            let default = parameter.definition().default.map(Spread::constant);
            let spreads: Vec<Spread> = materials()
                .filter_map(|material| material.get(parameter).map(|value| value.spread()).or(default))
                .collect();
            let mean_of = |figure: fn(&Spread) -> f64| spreads.iter().map(figure).sum::<f64>() / spreads.len() as f64;
            let (mean, sd) = (mean_of(|spread| spread.mean), mean_of(|spread| spread.sd));
            properties.set(
                parameter,
                Spread { mean, sd, lower: mean_of(|spread| spread.lower), upper: mean_of(|spread| spread.upper) },
            );
        }
    }
}

pub struct SoilTile<'a> {
    model: &'a SoilModel,
    soil: Option<UnitCells<'a>>,
    vegetation: Option<UnitCells<'a>>,
    rasters: Vec<(Parameter, Vec<f64>)>,
}

impl SoilModel {
    pub fn read(&self, window: Window, sampling: Sampling) -> Result<SoilTile<'_>> {
        let [soil, vegetation] =
            [&self.soil, &self.vegetation].map(|map| map.as_ref().map(|map| UnitCells::read(map, window, sampling)));
        let rasters = self.rasters.iter().map(|(parameter, raster)| Ok((*parameter, raster.bilinear(window)?)));
        Ok(SoilTile {
            model: self,
            soil: soil.transpose()?,
            vegetation: vegetation.transpose()?,
            rasters: rasters.collect::<Result<_>>()?,
        })
    }

    /// The bytes for each cell of a tile while it is read.
    pub fn cell_bytes(&self) -> usize {
        (self.tables().count() + self.rasters.len()) * 2 * size_of::<f64>()
    }
}

impl SoilTile<'_> {
    pub fn cursor<'a>(&'a self, scenario: &'a Scenario) -> SoilCursor<'a> {
        let properties = Properties::new(self.model.water_unit_weight);
        SoilCursor { tile: self, scenario, units: None, of_units: properties.clone(), properties }
    }

    /// The numbers of a cell's soil unit and vegetation unit.
    #[inline]
    pub fn units(&self, cell: usize) -> Result<[u32; 2], Gap> {
        let units = [&self.soil, &self.vegetation].map(|cells| cells.as_ref().map_or(0, |cells| cells.numbers[cell]));
        if units[0] == NO_UNIT { Err(Gap::SoilUnit) } else { Ok(units) }
    }

    /// The parameters that come from rasters, each with its value in every cell.
    pub fn rasters(&self) -> &[(Parameter, Vec<f64>)] {
        &self.rasters
    }

    /// Whether the cell has soil, but lies in no unit of the vegetation map.
    pub fn is_bare(&self, cell: usize) -> bool {
        self.units(cell).is_ok_and(|[_, vegetation]| vegetation == NO_UNIT)
    }
}

/// Walks over the cells of a tile. Neighbours mostly share their soil, so it says when that changes.
pub struct SoilCursor<'a> {
    tile: &'a SoilTile<'a>,
    scenario: &'a Scenario,
    /// The soil and vegetation numbers that `of_units` is for.
    units: Option<[u32; 2]>,
    /// Before the rasters are applied.
    of_units: Properties,
    properties: Properties,
}

impl SoilCursor<'_> {
    /// The properties of a cell, or `None` if they are the same as at the last successful move.
    #[inline]
    pub fn move_to(&mut self, cell: usize) -> Result<Option<&Properties>, Gap> {
        let (units, rasters) = (self.tile.units(cell)?, self.tile.rasters());
        if self.units != Some(units) {
            self.change_units(units);
        } else if rasters.is_empty() {
            return Ok(None);
        }
        for (parameter, values) in rasters {
            let spread = match self.of_units.given(*parameter) {
                _ if values[cell].is_nan() => return Err(Gap::Parameter),
                Some(shape) if shape.sd > 0.0 => shape.scaled(values[cell] / shape.mean),
                _ => self.with_cov(*parameter, Spread::constant(values[cell])),
            };
            self.properties.set(*parameter, spread);
        }
        Ok(Some(&self.properties))
    }

    fn change_units(&mut self, units: [u32; 2]) {
        let mut given = Properties::new(self.tile.model.water_unit_weight);
        for (cells, number) in [&self.tile.soil, &self.tile.vegetation].into_iter().zip(units) {
            cells.iter().for_each(|cells| cells.apply(number, &mut given));
        }
        self.scenario.values.iter().for_each(|(parameter, value)| given.set(parameter, value.spread()));
        self.properties = given.clone();
        for parameter in Scenario::VARIED_BY_COV {
            if let Some(spread) = given.given(parameter) {
                self.properties.set(parameter, self.with_cov(parameter, spread));
            }
        }
        (self.units, self.of_units) = (Some(units), given);
    }

    fn with_cov(&self, parameter: Parameter, spread: Spread) -> Spread {
        match self.scenario.cov {
            Some(cov)
                if spread.sd == 0.0 && cov * spread.mean > 0.0 && Scenario::VARIED_BY_COV.contains(&parameter) =>
            {
                Spread { mean: spread.mean, sd: cov * spread.mean, lower: f64::NEG_INFINITY, upper: f64::INFINITY }
            }
            _ => spread,
        }
    }
}
