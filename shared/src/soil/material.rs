//! The parameters of one soil or one kind of vegetation.

use std::fmt::{self, Display};

use serde::Serialize;

use super::Parameter;
use crate::distribution::Distribution;

/// A short list, not a full array, because a map may have a material for each of its polygons.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Material(Vec<(Parameter, Distribution)>);

impl Material {
    pub fn get(&self, parameter: Parameter) -> Option<&Distribution> {
        self.0.iter().find(|(own, _)| *own == parameter).map(|(_, value)| value)
    }

    pub fn has(&self, parameter: Parameter) -> bool {
        self.get(parameter).is_some()
    }

    pub fn set(&mut self, parameter: Parameter, value: Distribution) {
        match self.0.binary_search_by_key(&parameter, |(own, _)| *own) {
            Ok(index) => self.0[index].1 = value,
            Err(index) => self.0.insert(index, (parameter, value)),
        }
    }

    /// Takes over all that `other` gives.
    pub(super) fn extend(&mut self, other: &Self) {
        other.iter().for_each(|(parameter, value)| self.set(parameter, *value));
    }

    pub fn iter(&self) -> impl Iterator<Item = (Parameter, &Distribution)> {
        self.0.iter().map(|(parameter, value)| (*parameter, value))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_bedrock(&self) -> bool {
        [Parameter::Depth, Parameter::Thickness]
            .iter()
            .any(|&extent| self.get(extent).is_some_and(|value| value.mean() == 0.0))
    }
}

impl Display for Material {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries: Vec<_> =
            self.iter().map(|(parameter, value)| format!("{parameter} {}", parameter.with_unit(value))).collect();
        formatter.write_str(&entries.join(", "))
    }
}

/// `{"cohesion": {"value": "normal:5:2", "mean": 5, "sd": 2, "unit": "kPa"}, …}`
impl Serialize for Material {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter().map(|(parameter, value)| {
            let (spread, unit) = (value.spread(), parameter.unit());
            (
                parameter.name(),
                serde_json::json!({"value": value.to_string(), "mean": spread.mean, "sd": spread.sd, "unit": unit}),
            )
        }))
    }
}
