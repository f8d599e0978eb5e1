//! Pass 1 for a picture file: getting it onto the GPU, and drawing it into the HDR image.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::Result;
use ash::vk::{DescriptorType, Format, ImageUsageFlags as Usage};
use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};

use super::filter;
use super::shaders::{self, test_layout};
use crate::files::{About, Picture, Texel};
use crate::gpu::{Binding, Commands, Gpu, Image, Load, Pipeline, Use, View};
use crate::scene::Rect;
use crate::settings::{self, BufferFormat};

/// Bounds the staging memory, and the time that one step takes from the window.
const STEP_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Push {
    corner: Vec2,
    size: Vec2,
    ceiling: f32,
}

test_layout!(push_matches_the_shader: RESAMPLE_FRAG, Push { corner, size, ceiling });

/// A picture on the GPU, in `Use::SHADER_READ`.
pub struct LoadedPicture {
    /// In square pixels.
    pub size: UVec2,
    pub about: About,
    /// Differs for each upload, even of the same file.
    pub(super) id: u64,
    image: Image,
}

impl LoadedPicture {
    /// Shown texel for texel in its own format, the upload has done pass 1's work: this is the HDR image.
    pub(super) fn as_hdr_image(&self, frame: UVec2, settings: &settings::Scene) -> Option<View> {
        let unscaled = self.image.size == frame && settings.framing().rect(self.size, frame) == Rect::whole(frame);
        (unscaled && self.image.format == super::target::format_of(settings.buffer)).then(|| self.image.levels[0])
    }
}

/// A picture on its way to the GPU, a band of rows at a time.
pub struct Upload {
    picture: Picture,
    image: Image,
    next_row: u32,
}

impl Upload {
    /// `reduced` says that it may be shown at less than its own size, which takes mip levels.
    pub fn new(gpu: &Arc<Gpu>, picture: Picture, reduced: bool) -> Result<Self> {
        let format =
            if picture.texel == Texel::Rgba16f { Format::R16G16B16A16_SFLOAT } else { Format::R32G32B32A32_SFLOAT };
        let usage = Usage::SAMPLED | Usage::COLOR_ATTACHMENT | Usage::TRANSFER_DST | Usage::TRANSFER_SRC;
        let levels = if reduced { u32::MAX } else { 1 };
        let image = Image::with_mips(gpu, "hdr colour from a file", format, picture.size, usage, levels)?;
        Ok(Self { picture, image, next_row: 0 })
    }

    pub fn is_done(&self) -> bool {
        self.next_row == self.picture.size.y
    }

    pub fn finish(self) -> LoadedPicture {
        static UPLOADS: AtomicU64 = AtomicU64::new(0);
        let Picture { size, about, .. } = self.picture;
        LoadedPicture {
            size: about.shown_size(size),
            about,
            id: UPLOADS.fetch_add(1, Ordering::Relaxed),
            image: self.image,
        }
    }
}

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

    /// Records the next band of an upload, and after the last one the mip levels.
    pub fn upload(&self, cmd: &mut Commands<'_>, upload: &mut Upload) -> Result<()> {
        let (picture, levels) = (&upload.picture, &upload.image.levels);
        let row_bytes = picture.size.x as usize * picture.texel.bytes();
        let rows = upload.next_row..picture.size.y.min(upload.next_row + (STEP_BYTES / row_bytes) as u32);
        cmd.barrier(&levels[0], if rows.start == 0 { Use::NONE } else { Use::TRANSFER_WRITE }, Use::TRANSFER_WRITE);
        cmd.upload(
            &levels[0],
            rows.clone(),
            &picture.texels[rows.start as usize * row_bytes..rows.end as usize * row_bytes],
        )?;
        upload.next_row = rows.end;

        if upload.is_done() {
            cmd.barrier(&levels[0], Use::TRANSFER_WRITE, Use::SHADER_READ);
            let ceiling =
                if picture.texel == Texel::Rgba16f { BufferFormat::Rgba16f } else { BufferFormat::Rgba32f }.ceiling();
            for [large, small] in levels.array_windows() {
                filter::draw(cmd, small, |cmd| self.bind(cmd, large, Rect::whole(small.size), ceiling))?;
            }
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
        cmd.push_constants(&self.pipeline, &Push { corner: rect.corner, size: rect.size, ceiling });
        Ok(())
    }
}
