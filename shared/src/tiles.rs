//! The tile engine: threads, the memory budget, progress and interruption.
//!
//! Tiles are computed in parallel, a batch at a time, and consumed in their fixed order while the next
//! batch is computed. Threads and memory set only the length of a batch, so they change no result,
//! not even the rounding of a sum.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use crate::console::Console;
use crate::gis::{self, Window};
use crate::interface::common::{MEMORY, NPROCS};
use crate::run::Run;
use crate::text::grouped;
use crate::{Error, Result, interrupt};

/// The side, in cells, of the blocks of an output file. A tile is a whole number of blocks.
pub const BLOCK: usize = 256;

pub const MEGABYTE: usize = 1 << 20;
/// Fine enough for the progress through a small tile that takes long.
const STEPS_PER_CELL: u64 = 1000;
/// Less than this, and GDAL would decode the same strip of a wide raster again for every tile.
const LEAST_CACHE: usize = 96 * MEGABYTE;

/// The threads and memory that a run may use.
pub struct Engine<'a> {
    console: &'a Console,
    threads: usize,
    memory: usize,
}

/// How a module's work divides into tiles.
pub struct Tiling {
    pub area: Window,
    /// The side of a tile in cells: a multiple of [`BLOCK`].
    pub size: usize,
    /// What one tile holds while it is computed: its inputs with their halo.
    pub working_bytes: usize,
    /// What one tile's result holds until it is consumed.
    pub result_bytes: usize,
}

impl<'a> Engine<'a> {
    /// Sizes the thread pool, so it comes before any parallel work.
    pub fn start(run: &'a Run) -> Result<Self> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = match run.arguments.integer(&NPROCS) {
            spared @ ..=0 => cores.saturating_sub(spared.unsigned_abs() as usize).max(1),
            threads => threads as usize,
        };
        rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global().map_err(Error::new)?;
        gis::set_cache_size(LEAST_CACHE);
        let memory = (run.arguments.integer(&MEMORY) as usize).saturating_mul(MEGABYTE);
        Ok(Self { console: &run.console, threads, memory })
    }

    /// The bytes that tiles in flight may take. The rest of the budget is for GDAL's block cache.
    pub fn tile_budget(&self) -> usize {
        self.memory / 2
    }

    /// Computes every tile, and hands the results to `consume` in order, a batch at a time.
    pub fn run<T: Send>(
        &self,
        tiling: &Tiling,
        compute: impl Fn(Window) -> Result<T> + Sync,
        consume: impl FnMut(Vec<(Window, T)>) -> Result<()> + Send,
    ) -> Result<()> {
        self.run_reporting(tiling, |tile, _| compute(tile), consume)
    }

    /// As [`Self::run`], for tiles that take long. `compute` gets a function to call with each further
    /// share of its tile that it has done.
    pub fn run_reporting<T: Send>(
        &self,
        tiling: &Tiling,
        compute: impl Fn(Window, &(dyn Fn(f64) + Sync)) -> Result<T> + Sync,
        mut consume: impl FnMut(Vec<(Window, T)>) -> Result<()> + Send,
    ) -> Result<()> {
        let tiles: Vec<Window> = tiling.area.tiles(tiling.size).collect();
        let batch_length = self.plan(tiling, tiles.len());
        let progress = self.console.progress(tiling.area.cells() as u64 * STEPS_PER_CELL);
        let compute_batch = |batch: &[Window]| -> Result<Vec<_>> {
            let results = batch.par_iter().with_max_len(1).map(|&tile| {
                interrupt::check()?;
                let (steps, done) = (tile.cells() as u64 * STEPS_PER_CELL, AtomicU64::new(0));
                let result = compute(tile, &|share| {
                    let more = (share * steps as f64) as u64;
                    done.fetch_add(more, Ordering::Relaxed);
                    progress.advance(more);
                })?;
                progress.advance(steps.saturating_sub(done.into_inner()));
                Ok((tile, result))
            });
            results.collect()
        };
        let mut computed = Vec::new();
        for batch in tiles.chunks(batch_length) {
            let (consumed, next) = rayon::join(|| consume(computed), || compute_batch(batch));
            consumed?;
            computed = next?;
        }
        consume(computed)
    }

    /// Shares the memory out, and returns the number of tiles in a batch.
    fn plan(&self, tiling: &Tiling, tiles: usize) -> usize {
        const TILES_PER_THREAD: usize = 8;
        // Two batches of results exist at once: one being computed and one being consumed.
        let tile_bytes = tiling.working_bytes + 2 * tiling.result_bytes;
        let batch_length =
            (self.tile_budget() / tile_bytes.max(1)).min(tiles).clamp(1, TILES_PER_THREAD * self.threads);
        // The cache should hold the inputs of a row of tiles and of the rows that their halos touch.
        let row_of_inputs = tiling.area.width.div_ceil(tiling.size) * tiling.working_bytes;
        let cache = (2 * row_of_inputs).min((self.memory - self.tile_budget()).max(LEAST_CACHE)).max(16 * MEGABYTE);
        gis::set_cache_size(cache);
        self.console.note(format!(
            "Computing {} cells on {} thread(s), with about {} MB of rasters in flight",
            grouped(tiling.area.cells() as u64),
            self.threads,
            (batch_length * tile_bytes + cache).div_ceil(MEGABYTE)
        ));
        batch_length
    }
}
