//! Screenshots, in the current folder, under names that nothing else has.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::PathBuf;

use anyhow::{Context, Result};
use glam::UVec2;

use crate::files::Destination;
use crate::gpu::Frames;
use crate::labels;
use crate::render::{self, Frame, Offscreen, Renderer};

/// Writes the first free `hdr-tunnel-NNN.png`. The frame is drawn again, as `--output` would draw it:
/// the window's own image has the panel on it.
pub fn take(frames: &mut Frames, renderer: &mut Renderer, frame: &Frame<'_>, size: UVec2) -> Result<PathBuf> {
    let path = claim_name()?;
    let mut write = || {
        let destination = Destination::new(&path)?;
        let Offscreen { target, .. } = &Offscreen::new(&frames.gpu, size, destination.kind, &frame.settings.display)?;
        let mut overlay = labels::for_file(&frames.gpu, frame, size)?;
        frames.submit(|cmd| renderer.draw(cmd, frame, overlay.as_mut(), target))?;
        destination.write(
            size,
            render::texel_of(&target.view)?,
            render::download(frames, &target.view, target.between_frames)?,
        )
    };
    write().inspect_err(|_| _ = fs::remove_file(&path))?;
    log::info!("wrote {}", path.display());
    Ok(path)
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
