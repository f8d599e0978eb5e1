//! A picture on its way to the GPU, and once it is there.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::Result;
use ash::vk::{Format, ImageUsageFlags as Usage};
use glam::UVec2;

use super::picture::PicturePass;
use crate::files::{About, Picture, Texel};
use crate::gpu::{Commands, Gpu, Image, Use, View};
use crate::scene::Rect;
use crate::settings;

/// The steps in flight fit in one of the allocator's blocks, so staging takes no new memory from the driver.
const STEP_BYTES: usize = 2 << 20;

/// A picture on the GPU, in `Use::SHADER_READ`.
pub struct LoadedPicture {
    /// In square pixels.
    pub size: UVec2,
    pub about: About,
    /// Differs for each upload, even of the same file.
    pub id: u64,
    pub(super) image: Image,
}

impl LoadedPicture {
    /// Shown texel for texel in its own format, the upload has done pass 1's work: this is the HDR image.
    pub fn as_hdr_image(&self, frame: UVec2, settings: &settings::Scene) -> Option<View> {
        let unscaled = self.image.size == frame && settings.framing().rect(self.size, frame) == Rect::whole(frame);
        (unscaled && self.image.format == crate::render::target::format_of(settings.buffer))
            .then(|| self.image.levels[0])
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

    /// Copies the next rows. After the last, every level is in `Use::SHADER_READ`.
    pub fn step(&mut self, cmd: &mut Commands<'_>, pass: &PicturePass) -> Result<()> {
        let (picture, level) = (&self.picture, &self.image.levels[0]);
        let row_bytes = picture.size.x as usize * picture.texel.bytes();
        let rows = self.next_row..picture.size.y.min(self.next_row + (STEP_BYTES / row_bytes) as u32);
        cmd.barrier(level, if rows.start == 0 { Use::NONE } else { Use::TRANSFER_WRITE }, Use::TRANSFER_WRITE);
        let texels = &picture.texels[rows.start as usize * row_bytes..rows.end as usize * row_bytes];
        cmd.upload(level, rows.clone(), texels)?;
        self.next_row = rows.end;
        if self.is_done() {
            cmd.barrier(level, Use::TRANSFER_WRITE, Use::SHADER_READ);
            pass.make_mips(cmd, &self.image)?;
        }
        Ok(())
    }

    pub fn is_done(&self) -> bool {
        self.next_row == self.picture.size.y
    }

    pub fn finish(self) -> LoadedPicture {
        static UPLOADS: AtomicU64 = AtomicU64::new(0);
        let Picture { size, about, .. } = self.picture;
        let id = UPLOADS.fetch_add(1, Ordering::Relaxed);
        LoadedPicture { size: about.shown_size(size), about, id, image: self.image }
    }
}
