//! Random ellipsoids, as in Mergili et al. (2014).
//!
//! Each block of the grid has its own stream, in which ellipsoids arrive as a Poisson process until the
//! density is reached. A higher density therefore only adds surfaces, and the order of arrival shows
//! how the unstable area grew.

use std::f64::consts::FRAC_PI_4;

use landslip_core::gis::Window;
use landslip_core::random::Stream;
use landslip_core::run::Run;
use landslip_core::terrain::Terrain;
use landslip_core::text::short;
use landslip_core::{Result, interrupt, wrong_call};
use landslip_limit_equilibrium::{Canvas, Ground};

use super::{TileSearch, address, limits, surface_address};
use crate::analysis::{Analyst, Trial};
use crate::frame;
use crate::options::{BOTTOM, DENSITY, LENGTH, OFFSET, RATIO, WIDTH};
use crate::surface::{Attitude, Dimensions, Slide, Surface};
use crate::tally::{Best, Findings};

/// The side, in cells, of the squares that have a random stream each.
const BLOCK: usize = 16;
/// Below this many cells across, the columns describe a slide poorly.
const FEW_CELLS: f64 = 3.0;
/// Ellipsoids are set up in batches, step by step, so that the processor can overlap their square roots.
const BATCH: usize = 32;

type Limits = [f32; 2];

pub struct EllipsoidSearch {
    length: Limits,
    width: Limits,
    bottom: Limits,
    ratio: Limits,
    offset: Limits,
    pub density: f64,
    /// The most cells from an ellipsoid's own cell to a column of it.
    reach: usize,
}

impl EllipsoidSearch {
    pub fn from_options(run: &Run, terrain: &Terrain) -> Result<Self> {
        let Run { arguments, console, .. } = run;
        let (Some(length), Some(width), Some(bottom)) =
            (limits(arguments, &LENGTH)?, limits(arguments, &WIDTH)?, limits(arguments, &BOTTOM)?)
        else {
            wrong_call!(
                "ellipsoids need length=, width= and bottom=, each as min,max in metres. See --help for spheres."
            );
        };
        let ratio = limits(arguments, &RATIO)?.unwrap_or([0.0, f64::INFINITY]);
        let offset = limits(arguments, &OFFSET)?.unwrap_or_default();
        if length[1] / width[0] < ratio[0] || length[0] / width[1] > ratio[1] {
            wrong_call!("{}: no length and width within their limits have such a ratio", arguments.quote(&RATIO));
        }
        let ([_, cell], [narrow, wide]) = (frame::cell_sides(terrain), frame::extent(terrain));
        for (option, [min, max]) in [(LENGTH, length), (WIDTH, width)] {
            let (place, size) = (arguments.quote(&option), short(cell));
            if max < FEW_CELLS * cell || min < cell / 2.0 {
                wrong_call!(
                    "{place}: such surfaces are too small for cells of {size} m. They should span {FEW_CELLS} cells or more."
                );
            } else if min > narrow || max > 2.0 * wide {
                wrong_call!(
                    "{place}: such surfaces are larger than the DEM, which measures {} by {} m",
                    short(wide),
                    short(narrow)
                );
            } else if min < FEW_CELLS * cell {
                console.warn(format!(
                    "{place}: the smallest surfaces span fewer than {FEW_CELLS} cells of {size} m, so they are rough"
                ));
            }
        }
        if bottom[0] > length[1] / 2.0 {
            console
                .warn(format!("{}: an ellipsoid is never much deeper than half its length", arguments.quote(&BOTTOM)));
        }
        let [length, width, bottom, ratio, offset] =
            [length, width, bottom, ratio, offset].map(|limits| limits.map(|limit| limit as f32));
        let [along, across] =
            Dimensions { length: length[1], width: width[1], bottom: bottom[1], offset: offset[1] }.semi_axes();
        let reach = along.max(across) + offset[1] * along.min(bottom[1] / (1.0 - offset[1]));
        let reach = frame::cells_across(terrain, reach.into()) + 1;
        Ok(Self { length, width, bottom, ratio, offset, density: arguments.number(&DENSITY), reach })
    }

    pub fn halo(&self) -> usize {
        2 * self.reach + BLOCK + 1
    }

    pub fn legend_tops(&self) -> [f64; 3] {
        [self.bottom[1].into(), 0.5 * f64::from(self.length[1] * self.width[1]), 1.5 * self.density]
    }

    pub fn run(&self, search: &TileSearch) -> Result<(Canvas, Findings)> {
        // Large enough that merging a job's canvas costs little beside painting it.
        let side = (2 * self.reach).next_multiple_of(BLOCK).max(4 * BLOCK);
        let near = search.tile.with_halo(self.reach).intersection(search.site.window()).unwrap_or(search.tile);
        let parts = near.lattice(side).filter_map(|square| square.intersection(near));
        let jobs: Vec<_> = parts.map(|part| (part.with_halo(self.reach), part)).collect();
        search.run(&jobs, |part, analyst, findings| {
            part.lattice(BLOCK).try_for_each(|block| self.test_block(block, *part, search.tile, analyst, findings))
        })
    }

    /// Tests those ellipsoids of a block whose cell lies in `wanted`, and records those in `tile`.
    fn test_block(
        &self,
        block: Window,
        wanted: Window,
        tile: Window,
        analyst: &mut Analyst,
        findings: &mut Findings,
    ) -> Result<()> {
        let (study, ground) = (analyst.study, &analyst.site.ground);
        let cell_size = frame::cell_size(study.terrain, block.row + BLOCK as isize / 2);
        let (rate, stream_address) = (self.rate(block, ground, cell_size), address(0, block.column, block.row));
        let mut arrivals =
            Arrivals { stream: Stream::new(study.seed, stream_address), block, rate, reached: 0.0, count: 0 };
        let (mut draws, mut slides, mut bowls, mut best) = (Vec::new(), Vec::new(), Vec::new(), Best::default());
        while arrivals.reached < self.density {
            interrupt::check()?;
            draws.extend(arrivals.by_ref().take(BATCH).take_while(|draw| draw.arrival < self.density));
            draws.retain(|draw| wanted.contains(draw.cell.0, draw.cell.1));
            slides.extend(draws.drain(..).filter_map(|draw| {
                let (address, turn) =
                    (surface_address(stream_address, draw.number), (draw.arrival / self.density) as f32);
                Some((self.slide(&draw, ground, cell_size)?, Trial { address, turn }))
            }));
            bowls.extend(slides.iter().map(|(slide, _)| Some(slide.ellipsoid(ground, cell_size)?.bowl(cell_size))));
            for ((slide, trial), bowl) in slides.iter().zip(&bowls) {
                if let Some(bowl) = bowl
                    && let Ok(outcome) = analyst.ellipsoid(bowl, *trial)
                    && tile.contains(slide.cell.0, slide.cell.1)
                    && analyst.touches_mask()
                {
                    findings.count(*trial, &outcome);
                    best.offer(Surface::Ellipsoid(*slide), cell_size, *trial, &outcome);
                }
            }
            slides.clear();
            bowls.clear();
        }
        findings.add(best);
        Ok(())
    }

    /// The ellipsoids of a block for each unit of density: its area over the plan area of a mean ellipsoid.
    fn rate(&self, block: Window, ground: &Ground, [dx, dy]: [f32; 2]) -> f64 {
        let (mut cosines, mut cells) = (0.0, 0.0);
        if let Some(part) = block.intersection(frame::window(ground.area)) {
            for row in part.rows() {
                let [x, y] =
                    ground.gradient.each_ref().map(|plane| &plane[ground.area.index(part.column, row)..][..part.width]);
                for cosine in
                    x.iter().zip(y).map(|(x, y)| 1.0 / (1.0 + x * x + y * y).sqrt()).filter(|cosine| !cosine.is_nan())
                {
                    (cosines, cells) = (cosines + cosine, cells + 1.0);
                }
            }
        }
        let mean_cosine = if cells > 0.0 { cosines / cells } else { 1.0 };
        let [length, width] = [self.length, self.width].map(|limits| at_share(limits, 0.5));
        block.cells() as f64 * f64::from(dx * dy / (length * width * mean_cosine)) / FRAC_PI_4
    }

    #[inline]
    fn slide(&self, draw: &Draw, ground: &Ground, cell_size: [f32; 2]) -> Option<Slide> {
        let (offset, length) = (at_share(self.offset, draw.offset), at_share(self.length, draw.length));
        let width = at_share(
            [self.width[0].max(length / self.ratio[1]), self.width[1].min(length / self.ratio[0])],
            draw.width,
        );
        let cell = draw.cell;
        let mut dimensions = Dimensions { length, width, bottom: 0.0, offset };
        let [along, across] = dimensions.semi_axes();
        let attitude =
            Attitude::of_ground(ground, cell, at_share([0.5, 1.0], draw.stencil) * along.max(across), cell_size)?;
        // The third semi-axis may not exceed the first.
        let deepest = self.bottom[1].min(along * (1.0 - offset) / attitude.cos());
        dimensions.bottom = at_share([self.bottom[0], deepest], draw.bottom);
        Some(Slide { cell, dimensions, attitude })
    }
}

/// An empty range gives its upper end.
#[inline]
fn at_share([min, max]: Limits, share: f32) -> f32 {
    if min < max { min + share * (max - min) } else { max }
}

/// The random numbers of one ellipsoid. The shares of its ranges lie between 0 and 1.
struct Draw {
    number: u64,
    /// The density at which it joins the search.
    arrival: f64,
    cell: (isize, isize),
    offset: f32,
    length: f32,
    width: f32,
    stencil: f32,
    bottom: f32,
}

/// The endless draws of a block.
struct Arrivals {
    stream: Stream,
    block: Window,
    /// Ellipsoids for each unit of density.
    rate: f64,
    reached: f64,
    count: u64,
}

impl Iterator for Arrivals {
    type Item = Draw;

    /// All the numbers are cut from one draw of 128 bits.
    #[inline]
    fn next(&mut self) -> Option<Draw> {
        let mut bits = self.stream.bits();
        let mut take = |count: u32| {
            let taken = bits as i32 & ((1 << count) - 1);
            bits >>= count;
            taken
        };
        let cell = (self.block.column + take(BLOCK.ilog2()) as isize, self.block.row + take(BLOCK.ilog2()) as isize);
        let mut share = || (take(20) as f32 + 0.5) / (1 << 20) as f32;
        self.reached -= f64::from(share().ln()) / self.rate;
        self.count += 1;
        let (number, arrival) = (self.count, self.reached);
        Some(Draw {
            number,
            arrival,
            cell,
            offset: share(),
            length: share(),
            width: share(),
            stencil: share(),
            bottom: share(),
        })
    }
}
