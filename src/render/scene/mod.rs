//! Pass 1: the HDR image, and the choice of what fills it.

mod picture;
mod tunnel;
mod upload;

use std::sync::Arc;

use anyhow::Result;
use glam::UVec2;

use super::cached::Cached;
use super::{Frame, Subject, shaders, target};
use crate::gpu::{Commands, Gpu, Image, Load, Pipeline, View};
use crate::scene::Rect;
use crate::settings::{BufferFormat, SceneKind};
use picture::PicturePass;
use tunnel::TunnelPass;
pub use upload::{LoadedPicture, Upload};

/// The HDR image, and the part of it that is picture and not border.
#[derive(Clone, Copy)]
pub struct Hdr {
    pub view: View,
    pub corner: UVec2,
    pub size: UVec2,
    /// It has colours beyond Rec.709, as negative channels.
    pub wide: bool,
}

pub struct ScenePass {
    pub tunnel: TunnelPass,
    pub picture: PicturePass,
    chart: Pipeline,
    image: Cached<(UVec2, BufferFormat), Image>,
}

impl ScenePass {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let chart = shaders::fullscreen("chart", shaders::CHART_FRAG);
        Ok(Self { tunnel: TunnelPass::new(gpu)?, picture: PicturePass::new(), chart, image: Cached::default() })
    }

    /// It follows the frame's size and `--buffer`.
    pub fn hdr_image(&mut self, gpu: &Arc<Gpu>, frame: &Frame<'_>, size: UVec2) -> Result<Hdr> {
        let (settings, picture) = (&frame.settings.scene, frame.subject.picture());
        let view = match picture.and_then(|picture| picture.as_hdr_image(size, settings)) {
            Some(uploaded) => uploaded,
            None => **self.image.get((size, settings.buffer), || target::hdr_image(gpu, size, settings.buffer))?,
        };
        let covered = picture.map_or(Rect::whole(size), |picture| settings.framing().rect(picture.size, size));
        let (corner, size) = covered.within(size);
        let is_signed = matches!(settings.buffer, BufferFormat::Rgba16f | BufferFormat::Rgba32f);
        Ok(Hdr { view, corner, size, wide: is_signed && picture.is_some_and(|picture| picture.about.wide) })
    }

    pub fn release_image(&mut self) {
        self.image = Cached::default();
    }

    pub fn record(&mut self, cmd: &mut Commands<'_>, hdr: &View, frame: &Frame<'_>) -> Result<()> {
        let settings = &frame.scene();
        match (frame.subject, settings.kind) {
            (Subject::Scene, SceneKind::Tunnel) => self.tunnel.record(cmd, hdr, settings),
            (Subject::Scene, SceneKind::Chart) => {
                cmd.render(hdr, Load::DontCare, |cmd| cmd.bind(&self.chart, &(), &(), &[]).map(|()| cmd.draw(3)))
            }
            (Subject::Picture(picture), _) => self.picture.record(cmd, hdr, picture, settings),
        }
    }
}
