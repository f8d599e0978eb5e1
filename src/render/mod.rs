//! The frame, in order. Each pass has a file of its own, and is handed the results of those before it.

mod bake;
mod bloom;
mod cached;
mod chart;
mod encoding;
mod filter;
mod frame;
mod fusion;
mod meter;
mod overlay;
mod picture;
mod probe;
mod renderer;
mod scene;
mod shaders;
mod table;
mod target;
#[cfg(test)]
mod tests;
mod tonemap;
mod transform;
mod tunnel;
mod upload;

use anyhow::Result;
use glam::UVec2;

use crate::gpu::{Commands, Use, View};
pub use encoding::{Encoding, SurfaceChoice, choose_surface_format};
pub use frame::{Frame, Measure, Readings, Subject};
pub use meter::stops_of_bin;
pub use overlay::Overlay;
pub use probe::Probe;
pub use renderer::Renderer;
pub use target::{Offscreen, Target, download, texel_of};
use transform::Hdr;
pub use upload::{LoadedPicture, Upload};

impl Renderer {
    /// Records one frame into `target`. Returns the HDR image, which is left in `Use::SHADER_READ`.
    pub fn draw(
        &mut self,
        cmd: &mut Commands<'_>,
        frame: &Frame<'_>,
        overlay: Option<&mut Overlay>,
        target: &Target,
    ) -> Result<View> {
        let (settings, size) = (frame.settings, target.view.size);

        // Pass 1: linear light, far above 1.
        let hdr = self.draw_scene(cmd, frame, size)?;

        // The effects. Each makes its results ready to read, and none runs unless it is asked for.
        self.measure_scene(cmd, frame, &hdr)?;
        let mut glow = None;
        if let Some(bloom) = settings.bloom() {
            let record = || cmd.pass("bloom", |cmd| self.bloom.record(cmd, &hdr.view, bloom));
            glow = Some(*self.kept.bloom.get(bloom, record)?);
        }
        // One side, or two with --compare.
        let mut sides = self.sides(settings, hdr, glow);
        if settings.effects.local > 0.0 {
            let mut each = sides.iter_mut().zip(&mut self.fusion);
            cmd.pass("local", |cmd| each.try_for_each(|(side, fusion)| fusion.record(cmd, side)))?;
        }

        // The panel and the labels.
        if let Measure::Everything { cursor } = frame.measure {
            let encoding = target.encoding.constants(settings);
            cmd.pass("probe", |cmd| sides.iter().try_for_each(|side| self.probe.record(cmd, side, encoding, cursor)))?;
        }
        let overlay = overlay.map(|overlay| cmd.pass("overlay", |cmd| overlay.record(cmd, size))).transpose()?;

        // Pass 2: exposure, the operator and the encoding.
        cmd.barrier(&target.view, target.between_frames.discard(), Use::COLOR_WRITE);
        cmd.pass("tone map", |cmd| self.tonemap.record(cmd, &sides, overlay, target, settings))?;
        cmd.barrier(&target.view, Use::COLOR_WRITE, target.between_frames);
        Ok(hdr.view)
    }

    fn draw_scene(&mut self, cmd: &mut Commands<'_>, frame: &Frame<'_>, size: UVec2) -> Result<Hdr> {
        let (settings, picture) = (frame.settings.scene.at(frame.time), frame.subject.picture());
        let changed = self.kept.forget_if_changed(frame, &settings, size);
        // A file at its own size was uploaded straight into an HDR image, and needs no drawing.
        let uploaded = picture.and_then(|picture| picture.as_hdr_image(size, &settings));
        let hdr = uploaded.map_or_else(|| self.scene.image(cmd.gpu, size, settings.buffer), Ok)?;

        if changed && uploaded.is_none() {
            // Both frames in flight share one HDR image, so this waits for the last frame's reads.
            cmd.barrier(&hdr, Use::SHADER_READ.discard(), Use::COLOR_WRITE);
            cmd.pass("scene", |cmd| self.scene.record(cmd, &hdr, frame.subject, &settings))?;
            cmd.barrier(&hdr, Use::COLOR_WRITE, Use::SHADER_READ);
        }
        Ok(Hdr::new(hdr, picture.map(|picture| settings.framing().rect(picture.size, size))))
    }

    fn measure_scene(&mut self, cmd: &mut Commands<'_>, frame: &Frame<'_>, hdr: &Hdr) -> Result<()> {
        let effects = &frame.settings.effects;
        let was_adapting = std::mem::replace(&mut self.adapting, effects.auto_exposure);
        if self.adapting || matches!(frame.measure, Measure::Everything { .. }) {
            let seconds = (was_adapting && self.adapting).then_some(frame.elapsed * effects.adaptation_speed);
            cmd.pass("metering", |cmd| self.meter.adapt(cmd, hdr, seconds))?;
            if frame.measure != Measure::Nothing {
                self.meter.read_back(cmd)?;
            }
        }
        if frame.settings.operators().any(|operator| operator.needs_statistics) {
            self.kept.statistics.get((), || cmd.pass("statistics", |cmd| self.meter.statistics(cmd, hdr)))?;
        }
        Ok(())
    }
}
