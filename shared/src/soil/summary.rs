//! Says in the summary how the soil data were understood.

use serde_json::{Map, Value, json};

use super::SoilModel;
use super::columns::split_header;
use super::unit_table::UnitTable;
use crate::summary::Entries;
use crate::text::quoted_list;

/// A map with its parameters on each polygon can have any number of units.
const UNITS_IN_PLAIN: usize = 12;
const UNITS_IN_JSON: usize = 1000;

impl SoilModel {
    pub fn summarize(&self, entries: &mut Entries) {
        let values = &self.scenarios[0].values;
        let rasters =
            self.rasters.iter().map(|(parameter, raster)| (parameter.name().into(), json!(raster.raster.source.path)));
        let mut parameters = json!({"values": values, "rasters": Map::from_iter(rasters)});
        entries.line("");
        if !values.is_empty() {
            let band = if self.scenarios.len() > 1 { " (band 1)" } else { "" };
            entries.line(format!("For the whole map{band}: {values}"));
        }
        for (_, raster) in &self.rasters {
            entries.line(format!("From a raster: {}", raster.raster.source));
        }
        for (key, map) in [("soil", &self.soil), ("vegetation", &self.vegetation)] {
            if let Some(map) = map {
                parameters[key] = describe(&map.table, entries);
            }
        }
        for (first, second, rho) in self.correlation.pairs() {
            entries.line(format!("Correlation of {first} and {second}: {rho}"));
        }
        entries.set("parameters", parameters);
    }
}

/// Whether a header already says what it was read as.
fn is_plain(header: &str, meaning: &str) -> bool {
    let (name, unit) = split_header(header);
    meaning == unit.map_or(name.clone(), |unit| format!("{name} in {unit}"))
}

fn describe(table: &UnitTable, entries: &mut Entries) -> Value {
    entries.line(format!("From {}:", table.source));
    for unit in table.units.iter().take(UNITS_IN_PLAIN) {
        for (index, material) in unit.layers.iter().enumerate() {
            let layer = if unit.layers.len() > 1 { format!(", layer {}", index + 1) } else { String::new() };
            entries.line(format!("  {}{layer}: {material}", unit.name));
        }
    }
    if table.units.len() > UNITS_IN_PLAIN {
        entries.line(format!("  and {} more units", table.units.len() - UNITS_IN_PLAIN));
    }
    let renamed = table.understood.iter().filter(|(header, meaning)| !is_plain(header, meaning));
    let renamed: Vec<_> = renamed.map(|(header, meaning)| format!("'{header}' as {meaning}")).collect();
    if !renamed.is_empty() {
        entries.line(format!("  Columns read: {}", renamed.join(", ")));
    }
    if !table.unused.is_empty() {
        entries.line(format!("  Columns not used: {}", quoted_list(&table.unused)));
    }
    for (parameter, units) in &table.first_guesses {
        entries.line(format!("  First guesses of {parameter} (LSMAP report, Tables 1 to 3): {}", quoted_list(units)));
    }
    json!({
        "path": table.source.path,
        "columns": Map::from_iter(table.understood.iter().map(|(header, meaning)| (header.clone(), json!(meaning)))),
        "unused_columns": table.unused,
        "first_guesses": Map::from_iter(table.first_guesses.iter().map(|(parameter, units)| (parameter.name().into(), json!(units)))),
        "unit_count": table.units.len(),
        "units": Vec::from_iter(table.units.iter().take(UNITS_IN_JSON).map(|unit| json!({"name": unit.name, "layers": unit.layers}))),
    })
}
