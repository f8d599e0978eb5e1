//! Screenshots, in the current folder, under names that nothing else has.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::files::Destination;

/// Lets `write` fill the first free `hdr-tunnel-NNN.png`.
pub fn take(write: impl FnOnce(&Destination) -> Result<()>) -> Result<()> {
    let path = claim_name()?;
    write(&Destination::new(&path)?).inspect_err(|_| _ = fs::remove_file(&path))?;
    log::info!("wrote {}", path.display());
    Ok(())
}

/// Creating the file claims its name, even against another window in the same folder.
fn claim_name() -> Result<PathBuf> {
    let mut number = 1;
    loop {
        let path = PathBuf::from(format!("hdr-tunnel-{number:03}.png"));
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            result => return result.with_context(|| format!("cannot write {}", path.display())).map(|_| path),
        }
    }
}
