//! Ctrl-C and termination. The signal only raises a flag: long loops poll it and return an error, so
//! that unfinished outputs are removed as after any other failure.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, Result, fail};

static REQUESTED: AtomicBool = AtomicBool::new(false);

pub(crate) fn watch() -> Result<()> {
    ctrlc::set_handler(|| REQUESTED.store(true, Ordering::Relaxed)).map_err(Error::new)
}

pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

pub fn check() -> Result<()> {
    if requested() {
        fail!("interrupted; no output was written");
    }
    Ok(())
}
