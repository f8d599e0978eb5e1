//! The frame, in order. Each pass has a file of its own, and none knows of another.

mod bake;
mod bloom;
mod cached;
mod encoding;
mod filter;
mod fusion;
mod meter;
mod overlay;
mod picture;
mod shaders;
mod table;
mod target;
mod tonemap;
mod transform;
mod tunnel;

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use glam::{UVec2, Vec3};

use crate::gpu::{Binding, Commands, Frames, Gpu, Image, Sampler, Use, View};
use crate::scene::Rect;
use crate::settings::{BloomMethod, BufferFormat, Settings};
use cached::Cached;
pub use encoding::{Encoding, choose_surface_format};
pub use overlay::Overlay;
pub use picture::{LoadedPicture, Upload};
use table::LoadedTable;
pub use target::{Offscreen, Target, download, texel_of};
use transform::{Light, Transform};

#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub settings: &'a Settings,
    pub subject: Subject<'a>,
    /// In seconds, for the tour and the day cycle.
    pub time: f64,
    /// The seconds for which the eye has adapted since the last frame.
    pub elapsed: f32,
}

#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// The built-in scene.
    Scene,
    /// A file, or black while there is none to show.
    Picture(Option<&'a LoadedPicture>),
}

/// The HDR image, in `Use::SHADER_READ`, and the part of it that is picture and not border.
#[derive(Clone, Copy)]
struct Hdr {
    view: View,
    corner: UVec2,
    size: UVec2,
}

pub struct Renderer {
    hdr: Cached<(UVec2, BufferFormat), Image>,
    table: Cached<Option<PathBuf>, LoadedTable>,
    nearest: Sampler,
    /// Whether the last frame was metered, so that the eye has a state to go on from.
    metered: bool,
    tunnel: tunnel::TunnelPass,
    picture: picture::PicturePass,
    meter: meter::MeterPass,
    bloom: bloom::BloomPass,
    fusion: fusion::FusionPass,
    tonemap: tonemap::TonemapPass,
}

impl Renderer {
    /// Records one frame into `target`. Returns the HDR image, which is left in `Use::SHADER_READ`.
    pub fn draw(
        &mut self,
        cmd: &mut Commands<'_>,
        frame: &Frame<'_>,
        overlay: Option<&mut Overlay>,
        target: &Target,
    ) -> Result<View> {
        let (settings, effects, size) = (frame.settings, &frame.settings.effects, target.view.size);
        let transform = self.transform(cmd.gpu, settings)?;
        let hdr = self.scene(cmd, frame, size)?;

        let seconds = std::mem::replace(&mut self.metered, effects.auto_exposure)
            .then_some(frame.elapsed * effects.adaptation_speed);
        if self.metered {
            cmd.pass("metering", |cmd| self.meter.adapt(cmd, &hdr, seconds))?;
        }
        if settings.tone.operator.needs_statistics {
            cmd.pass("statistics", |cmd| self.meter.statistics(cmd, &hdr))?;
        }

        let mut light = Light { hdr, bloom: None, local: None, stand_in: Binding::sampled(&hdr.view, &self.nearest) };
        if effects.bloom != BloomMethod::Off {
            light.bloom =
                Some(cmd.pass("bloom", |cmd| self.bloom.record(cmd, &hdr.view, effects.bloom, effects.threshold()))?);
        }
        if effects.local > 0.0 {
            light.local = Some(cmd.pass("local", |cmd| self.fusion.record(cmd, &light, &transform))?);
        }
        let overlay = overlay.map(|overlay| cmd.pass("overlay", |cmd| overlay.record(cmd, size))).transpose()?;

        cmd.barrier(&target.view, target.between_frames.discard(), Use::COLOR_WRITE);
        cmd.pass("tone map", |cmd| self.tonemap.record(cmd, &light, &transform, overlay, target, settings))?;
        cmd.barrier(&target.view, Use::COLOR_WRITE, target.between_frames);
        Ok(hdr.view)
    }

    /// Pass 1: linear light, from the tunnel or from a file.
    fn scene(&mut self, cmd: &mut Commands<'_>, frame: &Frame<'_>, size: UVec2) -> Result<Hdr> {
        let settings = &frame.settings.scene.at(frame.time);
        let picture = if let Subject::Picture(picture) = frame.subject { picture } else { None };
        let (corner, covered) =
            picture.map_or(Rect::whole(size), |picture| settings.framing().rect(picture.size, size)).within(size);
        if let Some(view) = picture.and_then(|picture| picture.as_hdr_image(size, settings)) {
            return Ok(Hdr { view, corner, size: covered });
        }
        let view = **self.hdr.get((size, settings.buffer), || target::hdr_image(cmd.gpu, size, settings.buffer))?;

        // Both frames in flight share one HDR image, so this waits for the last frame's reads.
        cmd.barrier(&view, Use::SHADER_READ.discard(), Use::COLOR_WRITE);
        cmd.pass("scene", |cmd| match frame.subject {
            Subject::Scene => self.tunnel.record(cmd, &view, settings),
            Subject::Picture(picture) => self.picture.record(cmd, &view, picture, settings),
        })?;
        cmd.barrier(&view, Use::COLOR_WRITE, Use::SHADER_READ);
        Ok(Hdr { view, corner, size: covered })
    }

    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        Ok(Self {
            hdr: Cached::default(),
            table: Cached::default(),
            nearest: Sampler::new(gpu, "nearest", Default::default())?,
            metered: false,
            tunnel: tunnel::TunnelPass::new(gpu)?,
            picture: picture::PicturePass::new(gpu)?,
            meter: meter::MeterPass::new(gpu)?,
            bloom: bloom::BloomPass::new(gpu)?,
            fusion: fusion::FusionPass::new(gpu)?,
            tonemap: tonemap::TonemapPass::new(gpu)?,
        })
    }

    /// Loads the files that the settings name, which `draw` would otherwise be the first to find fault with.
    pub fn load(&mut self, frames: &mut Frames, settings: &Settings) -> Result<()> {
        self.transform(&frames.gpu, settings)?;
        if settings.scene.texture.is_some() {
            frames.submit(|cmd| self.tunnel.wall(cmd, &settings.scene))?;
        }
        Ok(())
    }

    /// Records the next step of a picture's way to the GPU.
    pub fn upload(&self, cmd: &mut Commands<'_>, upload: &mut Upload) -> Result<()> {
        cmd.pass("upload", |cmd| self.picture.upload(cmd, upload))
    }

    /// Each colour through the grade and the operator.
    pub fn bake(&mut self, frames: &mut Frames, settings: &Settings, colors: &[Vec3]) -> Result<Vec<Vec3>> {
        let transform = self.transform(&frames.gpu, settings)?;
        bake::bake(frames, &transform, colors)
    }

    /// Forgets the eye's state, and drops the images that are as large as the frame.
    pub fn reset(&mut self) {
        (self.hdr, self.metered) = (Cached::default(), false);
        self.bloom.release_images();
    }

    fn transform(&mut self, gpu: &Arc<Gpu>, settings: &Settings) -> Result<Transform> {
        let path = &settings.grade.lut;
        let table = self.table.get(path.clone(), || LoadedTable::new(gpu, path.as_deref()))?;
        Ok(Transform::new(settings, self.meter.results(), table))
    }
}
