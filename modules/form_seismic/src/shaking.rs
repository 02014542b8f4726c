//! One measure of shaking over the map, in the unit that the models use.

use landslip_core::console::Console;
use landslip_core::gis::{Field, FieldForm, Window};
use landslip_core::interface::Range;
use landslip_core::text::short;
use landslip_core::{Result, fail};

use crate::displacement::STANDARD_GRAVITY;

/// No PGA map in g has a value above this, and hardly a map in other units stays below it.
pub const HIGHEST_LIKELY_PGA: f64 = 2.5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Conversion {
    Times(f64),
    FromLogarithm,
}
use Conversion::*;

impl Conversion {
    #[inline]
    pub fn apply(self, value: f64) -> f64 {
        match self {
            Times(factor) => factor * value,
            FromLogarithm => value.exp(),
        }
    }
}

pub struct Measure {
    /// The key of its option, and its column in a ShakeMap grid.
    pub name: &'static str,
    pub range: Range,
    /// The spellings of each unit. The first is the one that the models use.
    units: &'static [(&'static [&'static str], Conversion)],
}

pub const PGA_UNIT_NAMES: [&str; 6] = ["auto", "g", "pctg", "m/s2", "cm/s2", "ln_g"];

pub const PGA_MEASURE: Measure = Measure {
    name: "pga",
    range: Range::between(0.0, 5.0),
    units: &[
        (&["g", "g's", "gs"], Times(1.0)),
        (&["pctg", "%g", "percentg", "percent"], Times(0.01)),
        (&["m/s2", "m/s/s", "m/sec2", "m/sec/sec", "ms-2", "mps2"], Times(1.0 / STANDARD_GRAVITY)),
        (&["cm/s2", "cm/s/s", "cm/sec2", "cm/sec/sec", "cms-2", "gal", "gals"], Times(0.01 / STANDARD_GRAVITY)),
        (&["ln_g", "ln(g)"], FromLogarithm),
    ],
};

pub const PGV_MEASURE: Measure = Measure {
    name: "pgv",
    range: Range::between(0.0, 1000.0),
    units: &[(&["cm/s", "cms", "cm/sec"], Times(1.0)), (&["m/s"], Times(100.0)), (&["ln(cm/s)"], FromLogarithm)],
};

pub const ARIAS_MEASURE: Measure = Measure {
    name: "arias",
    range: Range::between(0.0, 200.0),
    units: &[(&["m/s", "ms", "m/sec"], Times(1.0)), (&["cm/s", "cms"], Times(0.01))],
};

/// A unit's proper name, and the way from it to the models' unit.
pub type Unit = (&'static str, Conversion);

impl Measure {
    pub fn unit(&self, text: &str) -> Option<Unit> {
        let plain = text.to_lowercase().replace([' ', '^', '*'], "").replace('²', "2");
        let known = self.units.iter().find(|(spellings, _)| spellings.contains(&plain.as_str()));
        known.map(|&(spellings, conversion)| (spellings[0], conversion))
    }

    pub fn own_unit(&self) -> Unit {
        (self.units[0].0[0], Times(1.0))
    }

    /// The unit that a file states, or else the models' own.
    pub fn unit_of(&self, field: &Field) -> Result<Unit> {
        match self.unit(&field.unit) {
            None if !field.unit.is_empty() => fail!("it is in '{}', which is no unit of {}", field.unit, self.name),
            stated => Ok(stated.unwrap_or(self.own_unit())),
        }
    }
}

/// The unit of a PGA map: the one that it states, else the one `chosen`, else the only one that fits.
pub fn pga_unit(field: &Field, chosen: Option<Unit>, console: &Console) -> Result<Unit> {
    let [least, most] = field.range;
    let is_shakemap = field.form == FieldForm::ShakeMap;
    let assumed = match (PGA_MEASURE.unit(&field.unit), chosen) {
        (Some(stated), Some(chosen)) if stated != chosen => {
            fail!("it states its unit as '{}', but pga_units={} is given. Leave that out.", field.unit, chosen.0)
        }
        (Some(unit), _) | (None, Some(unit)) => return Ok(unit),
        _ if !field.unit.is_empty() => {
            fail!(
                "it is in '{}', which is no known unit of acceleration. If it holds PGA, give pga_units=.",
                field.unit
            )
        }
        // A ShakeMap grid is never in m/s² or cm/s², and as a rule not in g.
        _ if is_shakemap && most > PGA_MEASURE.range.max => "pctg",
        _ if !is_shakemap && least >= 0.0 && most <= HIGHEST_LIKELY_PGA => "g",
        _ => fail!(
            "it states no unit, and its values run from {} to {}. Give pga_units= one of {}.",
            short(least),
            short(most),
            PGA_UNIT_NAMES[1..].join(", ")
        ),
    };
    let note = format!(
        "{}: it states no unit; with values up to {} it is taken to be in {assumed}",
        field.source,
        short(most)
    );
    if is_shakemap {
        console.warn(note)
    } else {
        console.note(note)
    }
    Ok(PGA_MEASURE.unit(assumed).expect("both are listed"))
}

pub enum Shaking {
    Uniform(f64),
    Mapped(Box<Field>, Unit),
}

impl Shaking {
    /// Refuses values that cannot be right in this unit.
    pub fn mapped(measure: &Measure, field: Field, unit: Unit) -> Result<Self> {
        if let Some(wrong) = field.range.into_iter().find(|&value| !measure.range.contains(unit.1.apply(value))) {
            let (name, range, own) = (measure.name, measure.range, measure.own_unit().0);
            fail!(
                "it has a value of {} {}, but {name} must be {range} {own}. Is it in other units?",
                short(wrong),
                unit.0
            );
        }
        Ok(Self::Mapped(Box::new(field), unit))
    }

    pub fn field(&self) -> Option<&Field> {
        if let Self::Mapped(field, _) = self { Some(field) } else { None }
    }

    /// NaN outside the data.
    pub fn read(&self, window: Window) -> Result<Vec<f64>> {
        Ok(match self {
            Self::Uniform(value) => vec![*value; window.cells()],
            Self::Mapped(field, (_, unit)) => field.read(window)?.into_iter().map(|value| unit.apply(value)).collect(),
        })
    }
}
