//! The check that comes before any file is opened for reading.

use std::path::Path;

use anyhow::{Result, ensure};

/// The length of a regular file. Anything else is refused, as opening a pipe would wait for ever.
pub fn check_regular(path: &Path) -> Result<u64> {
    let metadata = std::fs::metadata(path)?;
    ensure!(metadata.is_file(), "it is not a regular file");
    Ok(metadata.len())
}
