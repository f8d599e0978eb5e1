//! The frame, in order. Each pass has a file of its own, and none knows of another.

mod cached;
mod encoding;
mod overlay;
mod picture;
mod shaders;
mod target;
mod tonemap;
mod tunnel;

use std::sync::Arc;

use anyhow::Result;
use glam::UVec2;

use crate::gpu::{Commands, Gpu, Image, Use, View};
use crate::settings::{BufferFormat, Settings};
use cached::Cached;
pub use encoding::{Encoding, choose_surface_format};
pub use overlay::Overlay;
pub use picture::{LoadedPicture, Upload};
pub use target::{Offscreen, Target, download, texel_of};

#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub settings: &'a Settings,
    pub subject: Subject<'a>,
}

#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// The built-in scene.
    Scene,
    /// A file, or black while there is none to show.
    Picture(Option<&'a LoadedPicture>),
}

pub struct Renderer {
    hdr: Cached<(UVec2, BufferFormat), Image>,
    tunnel: tunnel::TunnelPass,
    picture: picture::PicturePass,
    tonemap: tonemap::TonemapPass,
}

impl Renderer {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        Ok(Self {
            hdr: Cached::default(),
            tunnel: tunnel::TunnelPass::new(gpu)?,
            picture: picture::PicturePass::new(gpu)?,
            tonemap: tonemap::TonemapPass::new(gpu)?,
        })
    }

    /// Records one frame into `target`. Returns the HDR image, which is left in `Use::FRAGMENT_READ`.
    pub fn draw(
        &mut self,
        cmd: &mut Commands<'_>,
        frame: &Frame<'_>,
        overlay: Option<&mut Overlay>,
        target: &Target,
    ) -> Result<View> {
        let size = target.view.size;
        let hdr = self.scene(cmd, frame, size)?;
        let overlay = overlay.map(|overlay| cmd.pass("overlay", |cmd| overlay.record(cmd, size))).transpose()?;

        cmd.barrier(&target.view, target.between_frames.discard(), Use::COLOR_WRITE);
        cmd.pass("tone map", |cmd| self.tonemap.record(cmd, &hdr, overlay, target, &frame.settings.tone))?;
        cmd.barrier(&target.view, Use::COLOR_WRITE, target.between_frames);
        Ok(hdr)
    }

    /// Pass 1: linear light, from the tunnel or from a file.
    fn scene(&mut self, cmd: &mut Commands<'_>, frame: &Frame<'_>, size: UVec2) -> Result<View> {
        let settings = &frame.settings.scene;
        if let Subject::Picture(Some(picture)) = frame.subject
            && let Some(hdr) = picture.as_hdr_image(size, settings)
        {
            return Ok(hdr);
        }
        let hdr = **self.hdr.get((size, settings.buffer), || target::hdr_image(cmd.gpu, size, settings.buffer))?;

        // Both frames in flight share one HDR image, so this waits for the last frame's reads.
        cmd.barrier(&hdr, Use::FRAGMENT_READ.discard(), Use::COLOR_WRITE);
        cmd.pass("scene", |cmd| match frame.subject {
            Subject::Scene => self.tunnel.record(cmd, &hdr, settings),
            Subject::Picture(picture) => self.picture.record(cmd, &hdr, picture, settings),
        })?;
        cmd.barrier(&hdr, Use::COLOR_WRITE, Use::FRAGMENT_READ);
        Ok(hdr)
    }

    /// Records the next step of a picture's way to the GPU.
    pub fn upload(&self, cmd: &mut Commands<'_>, upload: &mut Upload) -> Result<()> {
        cmd.pass("upload", |cmd| self.picture.upload(cmd, upload))
    }

    /// Drops every image whose size follows the frame's.
    pub fn release_images(&mut self) {
        self.hdr = Cached::default();
    }
}
