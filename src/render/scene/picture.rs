//! Pass 1 for a picture file: it is fitted, panned and zoomed into the HDR image.

use anyhow::Result;
use ash::vk::Format;
use glam::Vec2;

use crate::gpu::{Binding, Commands, Image, Load, Pipeline, View};
use crate::render::shaders::{self, shared};
use crate::render::{LoadedPicture, filter};
use crate::scene::Rect;
use crate::settings::{self, BufferFormat};

shared! { block of RESAMPLE_FRAG; struct Push { corner: Vec2, scale: Vec2, ceiling: f32 } }

pub struct PicturePass(Pipeline);

impl PicturePass {
    pub fn new() -> Self {
        Self(shaders::fullscreen("resample", shaders::RESAMPLE_FRAG))
    }

    /// Fills each mip level from the one above it. A blit would skip texels where a side is odd.
    pub fn make_mips(&self, cmd: &mut Commands<'_>, image: &Image) -> Result<()> {
        let buffer =
            if image.format == Format::R32G32B32A32_SFLOAT { BufferFormat::Rgba32f } else { BufferFormat::Rgba16f };
        for [large, small] in image.levels.array_windows() {
            filter::draw(cmd, small, |cmd| self.bind(cmd, large, Rect::whole(small.size), buffer.ceiling()))?;
        }
        Ok(())
    }

    /// With no picture, the image is black.
    pub fn record(
        &self,
        cmd: &mut Commands<'_>,
        hdr: &View,
        picture: Option<&LoadedPicture>,
        settings: &settings::Scene,
    ) -> Result<()> {
        cmd.render(hdr, Load::Black, |cmd| {
            let Some(LoadedPicture { size, image, .. }) = picture else { return Ok(()) };
            let rect = settings.framing().rect(*size, hdr.size);
            // The smallest level that still has a texel for each pixel, so the filter is at most 4×4.
            let level = (image.size.as_vec2() / rect.size).max_element().log2() as usize;
            self.bind(cmd, &image.levels[level.min(image.levels.len() - 1)], rect, settings.buffer.ceiling())?;
            let (corner, size) = rect.within(hdr.size);
            cmd.scissor(corner, size);
            cmd.draw(3);
            Ok(())
        })
    }

    fn bind(&self, cmd: &Commands<'_>, source: &View, rect: Rect, ceiling: f32) -> Result<()> {
        let push = Push { corner: rect.corner, scale: source.size.as_vec2() / rect.size, ceiling };
        cmd.bind(&self.0, &(), &push, &[Binding::image(source)])
    }
}
