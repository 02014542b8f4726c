//! Terrain shaped as real terrain is: rock rises, rivers cut into it, and soil creeps down the slopes.
//!
//! Rivers follow the stream-power law, dz/dt = uplift − K·√A·S, solved implicitly from the outlet
//! upwards (Braun and Willett 2013).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use landslip_core::random::Stream;
use landslip_core::{Result, interrupt};

use crate::noise::fractal;

pub const WIDTH: usize = 400;
pub const HEIGHT: usize = 300;
pub const CELLS: usize = WIDTH * HEIGHT;
/// The side of a cell in metres.
pub const CELL: f64 = 10.0;

const OUTLET_ELEVATION: f64 = 600.0;
const STEPS: u64 = 80;
/// Metres a step.
const UPLIFT: f64 = 7.8;
/// K times the length of a step.
const ERODIBILITY: f64 = 0.17;
/// The gradient at which average rock gives way.
const STEEPEST: f64 = 0.95;

pub struct Landscape {
    pub elevations: Vec<f64>,
    /// The area that drains through each cell, in m².
    pub drained: Vec<f64>,
    /// How well the rock resists erosion, about −1 to 1.
    pub hardness: Vec<f64>,
}

impl Landscape {
    pub fn evolve(seed: u64) -> Result<Self> {
        let hardness = fractal(seed, 1, 1100.0);
        let start = |(cell, roughness): (usize, f64)| {
            OUTLET_ELEVATION + 0.02 * distance_to_outlet(cell) + 12.0 * (roughness + 1.0)
        };
        let elevations = fractal(seed, 2, 500.0).into_iter().enumerate().map(start).collect();
        let mut landscape = Self { elevations, drained: Vec::new(), hardness };
        for step in 0..STEPS {
            interrupt::check()?;
            landscape.erode(&mut Stream::new(seed, step));
            landscape.elevations = smoothed(&landscape.elevations, 0.7);
        }
        landscape.elevations = smoothed(&landscape.elevations, 1.0);
        landscape
            .elevations
            .iter_mut()
            .zip(fractal(seed, 3, 120.0))
            .for_each(|(elevation, bump)| *elevation += 2.0 * bump);
        Ok(landscape)
    }

    fn erode(&mut self, random: &mut Stream) {
        let network = self.drainage(random);
        self.drained = vec![CELL * CELL; CELLS];
        for &(cell, receiver) in network.iter().rev() {
            self.drained[receiver] += self.drained[cell];
        }
        for (cell, receiver) in network {
            let (length, below) = (distance(cell, receiver), self.elevations[receiver]);
            let cutting = ERODIBILITY * (-0.5 * self.hardness[cell]).exp() * self.drained[cell].sqrt() / length;
            let incised = (self.elevations[cell] + UPLIFT + cutting * below) / (1.0 + cutting);
            self.elevations[cell] = incised.min(below + STEEPEST * (1.0 + 0.5 * self.hardness[cell]) * length);
        }
    }

    /// Each cell with the neighbour it drains to, from the outlet upwards. Flooding in order of height
    /// leads water out of hollows; chance in the choice of neighbour keeps valleys off the grid's axes.
    fn drainage(&self, random: &mut Stream) -> Vec<(usize, usize)> {
        let (mut queued, mut drained) = (vec![false; CELLS], vec![false; CELLS]);
        let mut shore = BinaryHeap::from([Reverse((0, OUTLET))]);
        queued[OUTLET] = true;
        let mut network = Vec::with_capacity(CELLS);
        while let Some(Reverse((_, cell))) = shore.pop() {
            let pull = |other: usize| (self.elevations[cell] - self.elevations[other]) / distance(cell, other);
            let pulls = neighbours(cell)
                .filter(|&other| drained[other])
                .map(|other| (pull(other) * (1.0 + random.uniform()), other));
            network.extend(pulls.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, receiver)| (cell, receiver)));
            drained[cell] = true;
            for other in neighbours(cell) {
                if !std::mem::replace(&mut queued[other], true) {
                    // The bits of positive numbers sort as the numbers do.
                    shore.push(Reverse((self.elevations[other].to_bits(), other)));
                }
            }
        }
        network
    }

    /// The steepest gradient to any neighbour.
    pub fn gradients(&self) -> Vec<f64> {
        let gradient = |cell, other| (self.elevations[cell] - self.elevations[other]) / distance(cell, other);
        (0..CELLS).map(|cell| neighbours(cell).map(|other| gradient(cell, other)).fold(0.0, f64::max)).collect()
    }
}

/// On the southern edge.
const OUTLET: usize = CELLS - 2 * WIDTH / 3;

fn distance_to_outlet(cell: usize) -> f64 {
    distance(cell, OUTLET)
}

fn distance(from: usize, to: usize) -> f64 {
    let (columns, rows) = ((from % WIDTH).abs_diff(to % WIDTH), (from / WIDTH).abs_diff(to / WIDTH));
    CELL * ((columns * columns + rows * rows) as f64).sqrt()
}

fn neighbours(cell: usize) -> impl Iterator<Item = usize> {
    let near = |position: usize, count: usize| position.saturating_sub(1)..(position + 2).min(count);
    let square = near(cell / WIDTH, HEIGHT)
        .flat_map(move |row| near(cell % WIDTH, WIDTH).map(move |column| row * WIDTH + column));
    square.filter(move |&other| other != cell)
}

/// Moves each value `share` of the way to the mean of its neighbours. The outlet stays as it is.
pub fn smoothed(values: &[f64], share: f64) -> Vec<f64> {
    let smooth = |cell: usize| {
        let (sum, count) = neighbours(cell).fold((0.0, 0.0), |(sum, count), other| (sum + values[other], count + 1.0));
        if cell == OUTLET { values[cell] } else { values[cell] + share * (sum / count - values[cell]) }
    };
    (0..CELLS).map(smooth).collect()
}
