//! An invented earthquake below the south-west of the catchment.

use crate::landscape::{CELL, CELLS, HEIGHT, WIDTH};

/// The peak ground acceleration of each cell, in g. It falls in proportion to the distance from the focus.
pub fn pga() -> Vec<f64> {
    const AT_EPICENTRE: f64 = 0.45;
    const FOCAL_DEPTH: f64 = 3000.0; // m
    let at = |cell: usize| {
        let east = ((cell % WIDTH) as f64 - 0.2 * WIDTH as f64) * CELL;
        let south = ((cell / WIDTH) as f64 - 0.8 * HEIGHT as f64) * CELL;
        AT_EPICENTRE * FOCAL_DEPTH / east.hypot(south).hypot(FOCAL_DEPTH)
    };
    (0..CELLS).map(at).collect()
}
