//! What the renderer owns, and its work outside a frame. The frame itself is in `mod.rs`.

use std::sync::Arc;

use anyhow::Result;
use glam::{UVec2, Vec3};

use super::bloom::BloomPass;
use super::cached::Cached;
use super::fusion::FusionPass;
use super::meter::MeterPass;
use super::probe::ProbePass;
use super::scene::ScenePass;
use super::table::LoadedTable;
use super::tonemap::TonemapPass;
use super::transform::{Hdr, Side, Transform};
use super::{Frame, Subject, Upload, bake};
use crate::gpu::{Binding, Commands, Frames, Gpu, Sampler};
use crate::settings::{self, Bloom, Grade, Operator, Settings};

pub struct Renderer {
    pub(super) scene: ScenePass,
    pub(super) meter: MeterPass,
    pub(super) bloom: BloomPass,
    /// One for each side of the divider.
    pub(super) fusion: [FusionPass; 2],
    pub(super) probe: ProbePass,
    pub(super) tonemap: TonemapPass,
    pub(super) kept: Kept,
    /// Whether the last frame had automatic exposure, so that the eye has a state to go on from.
    pub(super) adapting: bool,
    table: LoadedTable,
    nearest: Sampler,
}

/// Results that hold for as long as the scene does. A new exposure or operator needs none of them again.
#[derive(Default)]
pub(super) struct Kept {
    scene: Option<(settings::Scene, UVec2, Option<Option<u64>>)>,
    pub bloom: Cached<Bloom, Binding>,
    pub statistics: Cached<(), ()>,
}

impl Kept {
    /// True if the scene has to be drawn.
    pub fn forget_if_changed(&mut self, frame: &Frame<'_>, settings: &settings::Scene, size: UVec2) -> bool {
        let file =
            matches!(frame.subject, Subject::Picture(_)).then(|| frame.subject.picture().map(|picture| picture.id));
        let scene = Some((settings.clone(), size, file));
        let changed = !frame.reuse || scene != self.scene;
        if changed {
            *self = Self { scene, ..Self::default() };
        }
        changed
    }
}

impl Renderer {
    /// Loads the table and the texture that the settings name.
    pub fn new(frames: &mut Frames, settings: &mut Settings) -> Result<Self> {
        let gpu = &frames.gpu;
        let mut renderer = Self {
            scene: ScenePass::new(gpu)?,
            meter: MeterPass::new(gpu)?,
            bloom: BloomPass::new(gpu)?,
            fusion: [FusionPass::new(gpu)?, FusionPass::new(gpu)?],
            probe: ProbePass::new(gpu)?,
            tonemap: TonemapPass::new(gpu)?,
            kept: Kept::default(),
            adapting: false,
            table: LoadedTable::new(gpu, &mut settings.grade)?,
            nearest: Sampler::new(gpu, "nearest", Default::default())?,
        };
        renderer.load_texture(frames, &settings.scene)?;
        Ok(renderer)
    }

    /// For a window, where the next thing that the user does may be to choose another operator.
    pub fn build_operators_ahead(&mut self) -> Result<()> {
        let count = Operator::all().len() as u32;
        [&mut self.tonemap.pipeline, &mut self.probe.pipeline, &mut self.fusion[0].bracket]
            .into_iter()
            .try_for_each(|pipeline| pipeline.build_ahead(count))
    }

    /// Reads the table afresh, ahead of any frame with this grade. If that fails, the last one stays.
    pub fn load_table(&mut self, gpu: &Arc<Gpu>, grade: &mut Grade) -> Result<()> {
        self.table = LoadedTable::new(gpu, grade)?;
        Ok(())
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
        cmd.pass("upload", |cmd| {
            upload.step(cmd)?;
            if upload.is_done() { self.scene.picture.make_mips(cmd, &upload.image) } else { Ok(()) }
        })
    }

    /// Each colour through the grade and the operator.
    pub fn bake(&self, frames: &mut Frames, settings: &Settings, colors: &[Vec3]) -> Result<Vec<Vec3>> {
        bake::bake(frames, &self.transform(settings), colors)
    }

    /// Forgets the last frame and the eye's state, and drops the images that are as large as the frame.
    pub fn reset(&mut self) {
        (self.kept, self.adapting) = (Kept::default(), false);
        self.scene.release_image();
        self.bloom.release_images();
    }

    /// One, or two with `--compare`.
    pub(super) fn sides(&self, settings: &Settings, hdr: Hdr, bloom: Option<Binding>) -> Vec<Side> {
        let first = self.transform(settings);
        let transforms = [Some(first), settings.comparing.compare.map(|operator| first.with_operator(operator))];
        let stand_in = Binding::sampled(&hdr.view, &self.nearest);
        transforms
            .into_iter()
            .flatten()
            .map(|transform| Side { transform, hdr, bloom, local: None, stand_in })
            .collect()
    }

    fn transform(&self, settings: &Settings) -> Transform {
        Transform::new(settings, self.meter.results(), &self.table)
    }
}
