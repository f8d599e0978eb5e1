//! Pass 1 for a picture file: it is fitted, panned and zoomed into the HDR image.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::{DescriptorType, Format};
use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use super::shaders::{self, test_layout};
use super::{LoadedPicture, filter};
use crate::gpu::{Binding, Commands, Gpu, Image, Load, Pipeline, View};
use crate::scene::Rect;
use crate::settings::{self, BufferFormat};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Push {
    corner: Vec2,
    scale: Vec2,
    ceiling: f32,
}

test_layout!(push_matches_the_shader: RESAMPLE_FRAG, Push { corner, scale, ceiling });

pub struct PicturePass {
    pipeline: Pipeline,
}

impl PicturePass {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        Ok(Self {
            pipeline: shaders::fullscreen::<Push>(
                gpu,
                "resample",
                shaders::RESAMPLE_FRAG,
                &[DescriptorType::SAMPLED_IMAGE],
            )?,
        })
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
        cmd.bind(&self.pipeline, &[], &[Binding::image(source)])?;
        cmd.push_constants(
            &self.pipeline,
            &Push { corner: rect.corner, scale: source.size.as_vec2() / rect.size, ceiling },
        );
        Ok(())
    }
}
