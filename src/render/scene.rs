//! The HDR image, and the choice of what fills it in pass 1.

use std::sync::Arc;

use anyhow::Result;
use glam::UVec2;

use super::cached::Cached;
use super::chart::ChartPass;
use super::picture::PicturePass;
use super::tunnel::TunnelPass;
use super::{Subject, target};
use crate::gpu::{Commands, Gpu, Image, View};
use crate::settings::{self, BufferFormat, SceneKind};

pub struct ScenePass {
    pub tunnel: TunnelPass,
    pub picture: PicturePass,
    chart: ChartPass,
    image: Cached<(UVec2, BufferFormat), Image>,
}

impl ScenePass {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        Ok(Self {
            tunnel: TunnelPass::new(gpu)?,
            picture: PicturePass::new(gpu)?,
            chart: ChartPass::new(gpu)?,
            image: Cached::default(),
        })
    }

    /// The HDR image, which follows the frame's size and `--buffer`.
    pub fn image(&mut self, gpu: &Arc<Gpu>, size: UVec2, buffer: BufferFormat) -> Result<View> {
        Ok(**self.image.get((size, buffer), || target::hdr_image(gpu, size, buffer))?)
    }

    pub fn release_image(&mut self) {
        self.image = Cached::default();
    }

    pub fn record(
        &mut self,
        cmd: &mut Commands<'_>,
        hdr: &View,
        subject: Subject<'_>,
        settings: &settings::Scene,
    ) -> Result<()> {
        match (subject, settings.kind) {
            (Subject::Picture(picture), _) => self.picture.record(cmd, hdr, picture, settings),
            (Subject::Scene, SceneKind::Tunnel) => self.tunnel.record(cmd, hdr, settings),
            (Subject::Scene, SceneKind::Chart) => self.chart.record(cmd, hdr),
        }
    }
}
