//! The frame, in order. Each part has a folder here, and one of the same name in `shaders/`.

mod cached;
mod effects;
mod filter;
mod frame;
mod panel;
mod scene;
mod shaders;
mod stale;
mod target;
mod tonemap;

use anyhow::Result;
use glam::Vec3;

use crate::gpu::{Commands, Frames, Use, View};
use crate::settings::{self, BufferFormat, Operator, Settings};
use effects::Effects;
pub use effects::stops_of_bin;
pub use frame::{Frame, Measure, Subject};
use panel::PanelPasses;
pub use panel::{Overlay, Probe, Readings};
use scene::ScenePass;
pub use scene::{LoadedPicture, Upload};
#[cfg(test)]
pub use shaders::NAMES as SHADER_NAMES;
use stale::LastFrame;
pub use target::{Offscreen, Target, download, texel_of};
use tonemap::TonemapPass;
pub use tonemap::{Encoding, SurfaceChoice, choose_surface_format};

pub struct Renderer {
    scene: ScenePass,
    effects: Effects,
    panel: PanelPasses,
    tonemap: TonemapPass,
    last: LastFrame,
}

impl Renderer {
    /// Records one frame into `target`. Returns the HDR image, which is left in `Use::SHADER_READ`.
    pub fn draw(
        &mut self,
        cmd: &mut Commands<'_>,
        frame: &Frame<'_>,
        ui: Option<&mut Overlay>,
        target: &Target,
    ) -> Result<View> {
        let stale = self.last.replace(frame, target.view.size);
        if frame.settings.scene.buffer == BufferFormat::None {
            return self.draw_in_one_pass(cmd, frame, ui, target);
        }
        let hdr = self.scene.hdr_image(cmd.gpu, frame, target.view.size)?;

        // Pass 1: linear light, far above 1.
        if stale.scene {
            // Both frames in flight share the HDR image, so wait until the last has read it.
            cmd.barrier(&hdr.view, Use::SHADER_READ.discard(), Use::COLOR_WRITE);
            cmd.pass("scene", |cmd| self.scene.record(cmd, &hdr.view, frame))?;
            // Pass 2 must see what pass 1 wrote.
            cmd.barrier(&hdr.view, Use::COLOR_WRITE, Use::SHADER_READ);
        }

        // What pass 2 is given, twice with --compare. Each effect that is on adds its result, and so does the panel.
        let mut sides = self.tonemap.inputs(cmd.gpu, frame.settings, &hdr, self.effects.meter(), target.encoding)?;
        self.effects.record(cmd, frame, stale, &hdr, &mut sides)?;
        self.panel.record(cmd, frame, ui, target.view.size, &mut sides)?;

        // Pass 2: exposure, the operator and the encoding. A swapchain image may change its layout only
        // once it has been acquired, and must have changed back before it is presented.
        cmd.barrier(&target.view, target.between_frames.discard(), Use::COLOR_WRITE);
        cmd.pass("tone map", |cmd| self.tonemap.record(cmd, &sides, &target.view, frame.settings))?;
        cmd.barrier(&target.view, Use::COLOR_WRITE, target.between_frames);
        Ok(hdr.view)
    }

    /// `--buffer none`: the tunnel's own shader tone-maps. There is no HDR image, so a black one is returned.
    fn draw_in_one_pass(
        &mut self,
        cmd: &mut Commands<'_>,
        frame: &Frame<'_>,
        ui: Option<&mut Overlay>,
        target: &Target,
    ) -> Result<View> {
        let black = self.tonemap.black();
        let mut sides = self.tonemap.inputs(cmd.gpu, frame.settings, &black, self.effects.meter(), target.encoding)?;
        self.panel.record(cmd, frame, ui, target.view.size, &mut sides)?;
        cmd.barrier(&target.view, target.between_frames.discard(), Use::COLOR_WRITE);
        cmd.pass("scene and tone map", |cmd| self.scene.tunnel.record_tone_mapped(cmd, &target.view, frame, &sides))?;
        cmd.barrier(&target.view, Use::COLOR_WRITE, target.between_frames);
        Ok(black.view)
    }

    pub fn new(frames: &mut Frames) -> Result<Self> {
        Ok(Self {
            scene: ScenePass::new(&frames.gpu)?,
            effects: Effects::new(&frames.gpu)?,
            panel: PanelPasses::new(&frames.gpu)?,
            tonemap: frames.submit(|cmd| TonemapPass::new(cmd))?,
            last: LastFrame::default(),
        })
    }

    /// For a window, where the next thing that the user does may be to choose another operator.
    pub fn build_operators_ahead(&mut self) -> Result<()> {
        [&mut self.tonemap.pipeline, &mut self.panel.probe, &mut self.effects.fusion.bracket]
            .into_iter()
            .try_for_each(|pipeline| pipeline.build_ahead(Operator::all().len() as u32))
    }

    /// Finds any fault in a user's texture ahead of the frame that needs it.
    pub fn load_texture(&mut self, frames: &mut Frames, scene: &settings::Scene) -> Result<()> {
        if scene.texture.is_some() {
            frames.submit(|cmd| self.scene.tunnel.wall(cmd, scene))?;
        }
        Ok(())
    }

    /// Records the next step of a picture's way to the GPU.
    pub fn upload(&self, cmd: &mut Commands<'_>, upload: &mut Upload) -> Result<()> {
        cmd.pass("upload", |cmd| upload.step(cmd, &self.scene.picture))
    }

    /// Each colour through the grade and the operator.
    pub fn bake(&mut self, frames: &mut Frames, settings: &Settings, colors: &[Vec3]) -> Result<Vec<Vec3>> {
        let black = self.tonemap.black();
        let sides = self.tonemap.inputs(&frames.gpu, settings, &black, self.effects.meter(), Encoding::Linear)?;
        tonemap::bake(frames, &sides[0], colors)
    }

    /// Drops what the effects only work in. Their results stay.
    pub fn trim(&mut self) {
        self.effects.bloom.release_images(true);
    }

    /// Forgets the last frame and the eye's state, and drops the images that are as large as the frame.
    pub fn reset(&mut self) {
        self.last = LastFrame::default();
        self.scene.release_image();
        self.effects.bloom.release_images(false);
    }
}
