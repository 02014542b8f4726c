//! r.form.seismic: the reliability of an infinite slope and its displacement in an earthquake, in every cell,
//! after Ji et al. (2022).

mod accelerogram;
mod check;
mod curve;
mod displacement;
mod earthquake;
mod ground;
mod mapping;
mod options;
mod output;
#[cfg(test)]
mod reference;
mod reliability;
mod shaking;
mod study;
mod tally;

use std::process::ExitCode;

use landslip_core::output::{MapSet, Outputs};
use landslip_core::run::Run;
use landslip_core::summary::Summary;
use landslip_core::terrain::Terrain;
use landslip_core::tiles::{BLOCK, Engine, Tiling};
use landslip_core::{Result, run};

use study::Study;
use tally::Tally;

/// Runs r.form.seismic with the arguments of this process.
pub fn main() -> ExitCode {
    run::main(options::module(), map_hazard)
}

fn map_hazard(run: &Run) -> Result<String> {
    let engine = Engine::start(run)?;
    let outputs = Outputs::reserve(run)?;
    let terrain = Terrain::open(run)?;
    let study = Study::open(run, &terrain)?;
    let mut maps = MapSet::create(run, &outputs, &terrain, study.maps())?;

    let cells = (BLOCK + 2).pow(2);
    let working_bytes = cells * (mapping::CELL_BYTES + study.soil.cell_bytes());
    let tiling = Tiling { area: terrain.window, size: BLOCK, working_bytes, result_bytes: maps.tile_bytes(cells) };
    let mut tally = Tally::new(&study);
    engine.run(
        &tiling,
        |tile| mapping::map_tile(&study, &terrain, tile),
        |tiles| {
            tiles.iter().for_each(|(_, mapped)| tally.merge(&mapped.tally));
            maps.write(&tiles.into_iter().map(|(tile, mapped)| (tile, mapped.buffers)).collect::<Vec<_>>())
        },
    )?;

    let mut summary = Summary::new(run);
    summary.add_cells(&terrain, &tally.cells)?;
    tally.summarize(&study, run, &mut summary);
    maps.finish(&mut summary)?;
    outputs.publish()?;
    Ok(summary.render())
}
