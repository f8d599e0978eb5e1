//! What the renderer owns, and its work outside a frame. The frame itself is in `mod.rs`.

use std::path::PathBuf;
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
use crate::settings::{self, Bloom, Operator, Settings};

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
    table: Cached<Option<PathBuf>, LoadedTable>,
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
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        Ok(Self {
            scene: ScenePass::new(gpu)?,
            meter: MeterPass::new(gpu)?,
            bloom: BloomPass::new(gpu)?,
            fusion: [FusionPass::new(gpu)?, FusionPass::new(gpu)?],
            probe: ProbePass::new(gpu)?,
            tonemap: TonemapPass::new(gpu)?,
            kept: Kept::default(),
            adapting: false,
            table: Cached::default(),
            nearest: Sampler::new(gpu, "nearest", Default::default())?,
        })
    }

    /// For a window, where the next thing that the user does may be to choose another operator.
    pub fn build_operators_ahead(&mut self) -> Result<()> {
        let count = Operator::all().len() as u32;
        [&mut self.tonemap.pipeline, &mut self.probe.pipeline, &mut self.fusion[0].bracket]
            .into_iter()
            .try_for_each(|pipeline| pipeline.build_ahead(count))
    }

    /// Loads the files that the settings name, and notes in them what the table says of itself.
    /// It comes before any frame with those settings.
    pub fn load(&mut self, frames: &mut Frames, settings: &mut Settings) -> Result<()> {
        settings.grade.lut_note = self.table(&frames.gpu, settings)?.note;
        if settings.scene.texture.is_some() {
            frames.submit(|cmd| self.scene.tunnel.wall(cmd, &settings.scene))?;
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
    pub fn bake(&mut self, frames: &mut Frames, settings: &Settings, colors: &[Vec3]) -> Result<Vec<Vec3>> {
        let transform = self.transform(&frames.gpu, settings)?;
        bake::bake(frames, &transform, colors)
    }

    /// Forgets the last frame and the eye's state, and drops the images that are as large as the frame.
    pub fn reset(&mut self) {
        (self.kept, self.adapting) = (Kept::default(), false);
        self.scene.release_image();
        self.bloom.release_images();
    }

    /// One, or two with `--compare`.
    pub(super) fn sides(
        &mut self,
        gpu: &Arc<Gpu>,
        settings: &Settings,
        hdr: Hdr,
        bloom: Option<Binding>,
    ) -> Result<Vec<Side>> {
        let first = self.transform(gpu, settings)?;
        let transforms = [Some(first), settings.comparing.compare.map(|operator| first.with_operator(operator))];
        let stand_in = Binding::sampled(&hdr.view, &self.nearest);
        Ok(transforms
            .into_iter()
            .flatten()
            .map(|transform| Side { transform, hdr, bloom, local: None, stand_in })
            .collect())
    }

    fn transform(&mut self, gpu: &Arc<Gpu>, settings: &Settings) -> Result<Transform> {
        Ok(Transform::new(settings, self.meter.results(), self.table(gpu, settings)?))
    }

    fn table(&mut self, gpu: &Arc<Gpu>, settings: &Settings) -> Result<&mut LoadedTable> {
        let path = &settings.grade.lut;
        self.table.get(path.clone(), || LoadedTable::new(gpu, path.as_deref()))
    }
}
