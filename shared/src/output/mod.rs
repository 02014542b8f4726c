//! Output files. All are written in hidden folders beside their targets, and moved into place
//! together once every one is complete.

mod conversion;
mod maps;
mod staging;
mod style;
mod table;

pub use maps::{Map, MapSet};
pub use staging::Outputs;
pub use style::Style;
pub use table::{Cell, write_csv};
