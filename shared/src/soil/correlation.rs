//! The correlation between parameters, from a matrix or from a list of pairs.

use std::collections::BTreeMap;

use super::Parameter;
use super::columns::{Names, split_header};
use crate::error::At;
use crate::gis::Source;
use crate::table::{Row, Table};
use crate::{Error, Result, fail};

const PAIR_HEADERS: [&str; 3] = ["param_a", "param_b", "rho"];

/// The correlation of the Gaussian copula. Pairs that are not listed are independent.
#[derive(Debug, Clone, Default)]
pub struct Correlation {
    /// Keyed with the lesser parameter first.
    pairs: BTreeMap<(Parameter, Parameter), f64>,
}

impl Correlation {
    pub(super) fn read(source: &Source, names: &Names) -> Result<Self> {
        let is_header =
            |header: &str| PAIR_HEADERS.contains(&split_header(header).0.as_str()) || names.parameter(header).is_some();
        let table = Table::read(source, is_header, "parameter names, or param_a,param_b,rho")?;
        let parameter =
            |word: &str| names.parameter(word).ok_or_else(|| Error::new(format!("'{word}' is not a known parameter")));
        let mut correlation = Self::default();
        let mut add = |row: &Row, first: &str, second: &str, column: usize| match row.value(column) {
            "" => Ok(()),
            rho => correlation.add(parameter(first)?, parameter(second)?, table.notation.number(rho)?),
        };
        let position = |name| table.headers.iter().position(|header| split_header(header).0 == name);
        if let [Some(first), Some(second), Some(rho)] = PAIR_HEADERS.map(position) {
            table.rows.iter().try_for_each(|row| add(row, row.text(first), row.text(second), rho).at(&row.place))?;
        } else {
            // Rows are named in a first column, or else follow the order of the headers.
            let has_row_names = parameter(&table.headers[0]).is_err();
            let columns =
                || table.headers.iter().enumerate().skip(has_row_names.into()).filter(|(_, header)| !header.is_empty());
            for (index, row) in table.rows.iter().enumerate() {
                let name =
                    if has_row_names { row.text(0) } else { table.headers.get(index).map_or("", String::as_str) };
                columns().try_for_each(|(column, header)| add(row, name, header, column)).at(&row.place)?;
            }
        }
        correlation.check_positive_definite()?;
        Ok(correlation)
    }

    fn add(&mut self, first: Parameter, second: Parameter, rho: f64) -> Result<()> {
        if first == second {
            return if rho == 1.0 { Ok(()) } else { fail!("the correlation of {first} with itself is {rho}, not 1") };
        }
        if rho.abs() >= 1.0 {
            fail!("the correlation of {first} and {second} is {rho}; it must lie between -1 and 1");
        }
        match self.pairs.insert((first.min(second), first.max(second)), rho) {
            Some(other) if (other - rho).abs() > 1e-9 => {
                fail!("it is not symmetric: {first} and {second} have both {other} and {rho}")
            }
            _ => Ok(()),
        }
    }

    /// By Cholesky's factorisation, which breaks down at the first parameter that does not fit.
    fn check_positive_definite(&self) -> Result<()> {
        let mut factor: Vec<Vec<f64>> = Vec::new();
        for &parameter in Parameter::ALL {
            let mut row = Vec::new();
            for (&earlier, above) in Parameter::ALL.iter().zip(&factor) {
                let explained: f64 = row.iter().zip(above).map(|(own, other)| own * other).sum();
                row.push((self.between(parameter, earlier) - explained) / above[row.len()]);
            }
            let rest = 1.0 - row.iter().map(|term| term * term).sum::<f64>();
            if rest <= 1e-12 {
                fail!(
                    "it is not positive definite: the correlations in the row of {parameter} cannot hold together with the others"
                );
            }
            row.push(rest.sqrt());
            factor.push(row);
        }
        Ok(())
    }

    /// For two different parameters.
    pub fn between(&self, first: Parameter, second: Parameter) -> f64 {
        self.pairs.get(&(first.min(second), first.max(second))).copied().unwrap_or(0.0)
    }

    /// The pairs that are not independent.
    pub fn pairs(&self) -> impl Iterator<Item = (Parameter, Parameter, f64)> {
        self.pairs.iter().filter(|(_, rho)| **rho != 0.0).map(|(&(first, second), &rho)| (first, second, rho))
    }
}
