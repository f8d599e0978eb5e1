//! The images that a frame is drawn into, and the way from them back to the host.

use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use ash::vk::{self, Format, ImageUsageFlags as Usage};
use glam::UVec2;

use super::Encoding;
use crate::files::{FileKind, Texel};
use crate::gpu::{self, Frames, Gpu, Image, Use, View};
use crate::settings::{BufferFormat, Display};

/// Where the finished picture goes: a swapchain image, or an [`Offscreen`] one.
pub struct Target {
    pub view: View,
    pub encoding: Encoding,
    /// What the image is for between frames: presenting, or copying to a file.
    pub between_frames: Use,
}

/// Stands in for the swapchain when the picture goes to a file.
pub struct Offscreen {
    pub target: Target,
    _image: Image,
}

impl Offscreen {
    pub fn new(gpu: &Arc<Gpu>, size: UVec2, kind: FileKind, display: &Display) -> Result<Self> {
        let (format, encoding) = match kind {
            // Not every device draws to 16-bit integers, so the codes travel as floats.
            FileKind::Png if display.is_hdr() => (Format::R32G32B32A32_SFLOAT, Encoding::Pq16),
            FileKind::Png | FileKind::Jpeg => (Format::R8G8B8A8_SRGB, Encoding::SrgbTarget),
            FileKind::Exr => (Format::R32G32B32A32_SFLOAT, Encoding::Linear),
        };
        let image = Image::new(gpu, "output", format, size, Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC)?;
        Ok(Self { target: Target { view: *image, encoding, between_frames: Use::TRANSFER_READ }, _image: image })
    }
}

pub fn format_of(buffer: BufferFormat) -> Format {
    match buffer {
        BufferFormat::Rgba16f | BufferFormat::None => Format::R16G16B16A16_SFLOAT,
        BufferFormat::Rgba32f => Format::R32G32B32A32_SFLOAT,
        BufferFormat::R11g11b10 => Format::B10G11R11_UFLOAT_PACK32,
        BufferFormat::Rgba8 => Format::R8G8B8A8_UNORM,
    }
}

/// The image that pass 1 fills with linear light.
pub fn hdr_image(gpu: &Arc<Gpu>, size: UVec2, buffer: BufferFormat) -> Result<Image> {
    let format = format_of(buffer);
    // Of the four, only drawing to B10G11R11 is optional.
    let drawable = gpu.supports(format, vk::FormatFeatureFlags::COLOR_ATTACHMENT);
    ensure!(drawable, "{} cannot draw to {format:?}\n  Choose another --buffer.", gpu.adapter.name);
    Image::new(gpu, "hdr colour", format, size, Usage::COLOR_ATTACHMENT | Usage::SAMPLED | Usage::TRANSFER_SRC)
}

pub fn texel_of(view: &View) -> Result<Texel> {
    Ok(match view.format {
        Format::R8G8B8A8_SRGB | Format::R8G8B8A8_UNORM => Texel::Rgba8,
        Format::R16G16B16A16_SFLOAT => Texel::Rgba16f,
        Format::R32G32B32A32_SFLOAT => Texel::Rgba32f,
        Format::B10G11R11_UFLOAT_PACK32 => Texel::R11g11b10,
        other => bail!("{other:?} cannot be read back"),
    })
}

/// The rows of an image that is in `state`, in bands from the top.
pub fn download(frames: &mut Frames, view: &View, state: Use) -> Result<impl Iterator<Item = Result<Vec<u8>>>> {
    gpu::download(frames, *view, state, texel_of(view)?.bytes())
}
