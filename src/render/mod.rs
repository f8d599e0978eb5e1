//! The frame, in order. Each pass has a file of its own, and none knows of another.

mod cached;
mod encoding;
mod shaders;
mod target;
#[cfg(test)]
mod tests;
mod tonemap;
mod tunnel;

use std::sync::Arc;

use anyhow::Result;
use glam::UVec2;

use crate::gpu::{Commands, Gpu, Image, Use, View};
use crate::settings::{BufferFormat, Settings};
use cached::Cached;
pub use encoding::{Encoding, choose_surface_format};
pub use target::{Offscreen, Target, save};

pub struct Renderer {
    hdr: Cached<(UVec2, BufferFormat), Image>,
    tunnel: tunnel::TunnelPass,
    tonemap: tonemap::TonemapPass,
}

impl Renderer {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        Ok(Self {
            hdr: Cached::default(),
            tunnel: tunnel::TunnelPass::new(gpu)?,
            tonemap: tonemap::TonemapPass::new(gpu)?,
        })
    }

    /// Records one frame into `target`. Returns the HDR image, which is left in `Use::FRAGMENT_READ`.
    pub fn draw(&mut self, cmd: &mut Commands<'_>, settings: &Settings, target: &Target) -> Result<View> {
        let (size, buffer) = (target.view.size, settings.scene.buffer);
        let hdr = **self.hdr.get((size, buffer), || target::hdr_image(cmd.gpu, size, buffer))?;

        // Both frames in flight share one HDR image, so this waits for the last frame's reads.
        cmd.barrier(&hdr, Use::FRAGMENT_READ.discard(), Use::COLOR_WRITE);
        cmd.pass("scene", |cmd| self.tunnel.record(cmd, &hdr, &settings.scene))?;
        cmd.barrier(&hdr, Use::COLOR_WRITE, Use::FRAGMENT_READ);

        cmd.barrier(&target.view, target.between_frames.discard(), Use::COLOR_WRITE);
        cmd.pass("tone map", |cmd| self.tonemap.record(cmd, &hdr, target, &settings.tone))?;
        cmd.barrier(&target.view, Use::COLOR_WRITE, target.between_frames);
        Ok(hdr)
    }
}
