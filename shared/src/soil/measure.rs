//! Units of measurement in tables and rasters. Landslip computes in kPa, kN/m³, metres and degrees.

use unicode_normalization::UnicodeNormalization;

use crate::gis::length_unit;
use crate::{Result, fail};

pub(super) const FOOT: f64 = 0.3048;
const POUND_FORCE: f64 = 4.448_221_615_260_5e-3; // kN
pub(super) const PSF: f64 = POUND_FORCE / (FOOT * FOOT);
const PCF: f64 = PSF / FOOT;
/// The value that makes water of 1000 kg/m³ weigh the customary 9.81 kN/m³.
const GRAVITY: f64 = 9.81;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Dimension {
    Stress,
    UnitWeight,
    Length,
    Angle,
    Ratio,
    Speed,
    Recharge,
    Diffusivity,
    PerLength,
}
use Dimension::*;

impl Dimension {
    /// The unit that Landslip computes in.
    pub const fn unit(self) -> &'static str {
        match self {
            Stress => "kPa",
            UnitWeight => "kN/m³",
            Length => "m",
            Angle => "degrees",
            Ratio => "",
            Speed => "m/s",
            Recharge => "mm/day",
            Diffusivity => "m²/s",
            PerLength => "1/m",
        }
    }

    /// How many of Landslip's units make one of a written unit.
    pub fn factor(self, unit: &str) -> Result<f64> {
        match self.known_factor(&plain(unit)) {
            Some(factor) => Ok(factor),
            None if self == Ratio => fail!("the unit '{unit}' is not known here; use a share or %"),
            None => fail!("the unit '{unit}' is not known here; use {}", self.unit()),
        }
    }

    /// Whether the text is a unit of this dimension.
    pub fn has_unit(self, text: &str) -> bool {
        self.known_factor(&plain(text)).is_some()
    }

    fn known_factor(self, unit: &str) -> Option<f64> {
        Some(match (self, unit) {
            (Stress, "kpa" | "kn/m2") | (UnitWeight, "kn/m3") | (Length, "m") => 1.0,
            (Stress, "kilopascal" | "kilopascals") => 1.0,
            (Stress, "pascal" | "pascals") => 1e-3,
            (Stress, "pa" | "n/m2") | (UnitWeight, "n/m3") | (Length, "mm") => 1e-3,
            (Stress, "mpa") => 1e3,
            (Stress, "gpa") => 1e6,
            (Stress, "psf" | "lb/ft2" | "lbf/ft2") => PSF,
            (Stress, "ksf") => 1e3 * PSF,
            (Stress, "psi") => 144.0 * PSF,
            (Stress, "kg/cm2" | "kgf/cm2") => 10.0 * GRAVITY,
            (Stress, "t/m2") | (UnitWeight, "t/m3" | "g/cm3" | "mg/m3") => GRAVITY,
            (UnitWeight, "kg/m3") => GRAVITY / 1000.0,
            (UnitWeight, "pcf" | "lb/ft3" | "lbf/ft3") => PCF,
            (Length, "cm") | (Ratio, "%" | "percent") => 0.01,
            (Length, "ft" | "feet" | "foot") => FOOT,
            (Length, "in" | "inch" | "inches") => FOOT / 12.0,
            (Length, name) if name.chars().all(|letter| letter.is_ascii_alphabetic() || "-_.".contains(letter)) => {
                length_unit(name)?
            }
            (Angle, "°" | "o" | "deg" | "degree" | "degrees" | "grados") => 1.0,
            (Angle, "rad" | "radian" | "radians") => 1_f64.to_degrees(),
            (Ratio, "fraction" | "ratio" | "share" | "0-1" | "0to1" | "m/m" | "m3/m3" | "g" | "dimensionless") => 1.0,
            (Diffusivity, "m2/s") | (PerLength, "1/m" | "m-1") => 1.0,
            (Diffusivity, "cm2/s") => 1e-4,
            (PerLength, "1/cm" | "cm-1") => 100.0,
            (Speed | Recharge, _) => {
                let (length, time) = unit.split_once('/')?;
                let seconds = match time {
                    "s" => 1.0,
                    "h" | "hr" => 3600.0,
                    "d" | "day" => 86_400.0,
                    _ => return None,
                };
                Length.known_factor(length)? / seconds * if self == Recharge { 86_400e3 } else { 1.0 }
            }
            _ => return None,
        })
    }
}

/// Whether the text is a unit of any dimension.
pub(super) fn is_unit(text: &str) -> bool {
    let unit = plain(text);
    [Stress, UnitWeight, Length, Angle, Ratio, Speed, Diffusivity, PerLength]
        .iter()
        .any(|dimension| dimension.known_factor(&unit).is_some())
}

/// The unit inside any brackets, or `None` if the text only says that there is none.
pub(super) fn stated(text: &str) -> Option<String> {
    let unit = text.trim_matches(['(', ')', '[', ']', ' ']);
    (!["", "-", "–"].contains(&unit)).then(|| unit.to_string())
}

/// "kN m⁻³" and "kN/m^3" both become "kn/m3".
fn plain(unit: &str) -> String {
    let unit: String = unit.nfkc().filter(|character| !" ^·*()[]".contains(*character)).collect();
    unit.to_lowercase().replace('−', "-").replace("m-2", "/m2").replace("m-3", "/m3").replace("s-1", "/s")
}

/// The units of table columns that state none: `table_units=`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum UnitSystem {
    Si,
    Pa,
    Us,
}

impl UnitSystem {
    pub const ALL: [Self; 3] = [Self::Si, Self::Pa, Self::Us];
    pub const NAMES: [&str; 3] = ["si", "pa", "us"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The written unit, where it is not the one that Landslip computes in.
    pub fn unit(self, dimension: Dimension) -> Option<&'static str> {
        match (self, dimension) {
            (Self::Pa, Stress) => Some("Pa"),
            (Self::Pa, UnitWeight) => Some("N/m³"),
            (Self::Us, Stress) => Some("psf"),
            (Self::Us, UnitWeight) => Some("pcf"),
            (Self::Us, Length) => Some("ft"),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The factors of NIST Special Publication 811, appendix B.
    #[test]
    fn us_units_match_their_published_factors() {
        assert!((Stress.factor("psf").unwrap() - 0.047_880_26).abs() < 1e-8);
        assert!((Stress.factor("psi").unwrap() - 6.894_757).abs() < 1e-6);
        assert!((UnitWeight.factor("lb/ft³").unwrap() - 16.018_46 * 9.806_65e-3).abs() < 1e-7);
    }

    #[test]
    fn a_unit_is_known_in_its_spellings_and_only_in_its_dimension() {
        for spelling in ["kN/m3", "kN/m³", "KN / m^3", "kN m⁻³"] {
            assert_eq!(UnitWeight.factor(spelling), Ok(1.0), "{spelling}");
        }
        assert!(Length.factor("kPa").is_err());
    }
}
