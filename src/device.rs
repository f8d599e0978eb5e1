//! Which GPU to open and how to watch it, for a window and for files alike.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::files;
use crate::gpu::{RenderDoc, Validation};

pub struct DeviceOptions {
    /// An index, or part of a name.
    pub gpu: Option<String>,
    pub validation: Validation,
    pub capture: Option<PathBuf>,
}

impl DeviceOptions {
    /// RenderDoc, ready to write where `--capture` says, if that was given.
    pub fn capturer(&self) -> Result<Option<RenderDoc>> {
        let Some(path) = &self.capture else { return Ok(None) };
        let mut renderdoc = RenderDoc::attached().context(
            "--capture needs RenderDoc\n  Launch from RenderDoc, or with: renderdoccmd capture -w hdr-tunnel ...",
        )?;
        files::check_writable(&path.with_added_extension("rdc"))?;
        renderdoc.save_to(path);
        Ok(Some(renderdoc))
    }
}
