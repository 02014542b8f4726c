//! Smooth random fields.

use landslip_core::random::Stream;

use crate::landscape::{CELL, CELLS, WIDTH};

/// Four octaves of value noise, roughly within −1 to 1, whose largest features span `wavelength` metres.
/// `field` tells the fields of one seed apart.
pub fn fractal(seed: u64, field: u64, wavelength: f64) -> Vec<f64> {
    let octave = |level: u64, x: f64, y: f64| {
        let node = |column: f64, row: f64| {
            let address = field << 48 | level << 40 | (row as u64) << 20 | column as u64;
            2.0 * Stream::new(seed, address).uniform() - 1.0
        };
        let blend = |from: f64, to: f64, share: f64| from + (to - from) * share * share * (3.0 - 2.0 * share);
        let along = |row| blend(node(x.floor(), row), node(x.floor() + 1.0, row), x.fract());
        blend(along(y.floor()), along(y.floor() + 1.0), y.fract())
    };
    let at = |cell: usize| {
        let (column, row) = ((cell % WIDTH) as f64, (cell / WIDTH) as f64);
        // Turned and shifted, so that no feature lines up with the grid.
        let (x, y) = (0.8 * column + 0.6 * row, 0.8 * row + 0.6 * (WIDTH as f64 - column));
        let frequency = |level| f64::from(1 << level) * CELL / wavelength;
        (0..4)
            .map(|level| octave(level, x * frequency(level), y * frequency(level)) / f64::from(1 << level))
            .sum::<f64>()
            / 1.2
    };
    (0..CELLS).map(at).collect()
}
