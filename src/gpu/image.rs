//! Two-dimensional colour images, their views, and samplers.

use std::ops::Deref;
use std::sync::Arc;

use anyhow::Result;
use ash::vk::{self, Format, ImageUsageFlags as Usage};
use glam::UVec2;
use gpu_allocator::MemoryLocation;

use super::owned::{Memory, Owned};
use super::{Gpu, extent};

/// Some mip levels of an image, ours or the swapchain's: what commands act on. It owns nothing.
#[derive(Clone, Copy)]
pub struct View {
    pub format: Format,
    /// Of the first level in view.
    pub size: UVec2,
    pub(super) image: vk::Image,
    pub(super) raw: vk::ImageView,
    pub(super) range: vk::ImageSubresourceRange,
}

impl View {
    pub(super) fn create(
        gpu: &Arc<Gpu>,
        name: &str,
        image: vk::Image,
        format: Format,
        size: UVec2,
        levels: std::ops::Range<u32>,
    ) -> Result<(Self, Owned<vk::ImageView>)> {
        let range = vk::ImageSubresourceRange::default()
            .aspect_mask(vk::ImageAspectFlags::COLOR)
            .base_mip_level(levels.start)
            .level_count(levels.end - levels.start)
            .layer_count(1);
        let info = vk::ImageViewCreateInfo::default()
            .image(image)
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(format)
            .subresource_range(range);
        let owner = Owned::new(gpu, name, unsafe { gpu.device.create_image_view(&info, None) })?;
        Ok((Self { format, size: (size >> levels.start).max(UVec2::ONE), image, raw: *owner, range }, owner))
    }

    pub(super) fn layers(&self) -> vk::ImageSubresourceLayers {
        vk::ImageSubresourceLayers::default()
            .aspect_mask(vk::ImageAspectFlags::COLOR)
            .mip_level(self.range.base_mip_level)
            .layer_count(1)
    }
}

/// Dereferences to a [`View`] of all its levels.
pub struct Image {
    /// A view of each mip level alone, largest first.
    pub levels: Vec<View>,
    whole: View,
    // Fields drop in order: the views, then the image, then its memory.
    _owners: (Vec<Owned<vk::ImageView>>, Owned<vk::Image>, Memory),
}

impl Image {
    pub fn new(gpu: &Arc<Gpu>, name: &str, format: Format, size: UVec2, usage: Usage) -> Result<Self> {
        Self::with_mips(gpu, name, format, size, usage, 1)
    }

    /// Has `most` mip levels, or a full chain down to 1×1 if that is shorter.
    pub fn with_mips(gpu: &Arc<Gpu>, name: &str, format: Format, size: UVec2, usage: Usage, most: u32) -> Result<Self> {
        gpu.check_size(size)?;
        let device = &gpu.device;
        let count = most.min(size.max_element().ilog2() + 1);
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(extent(size).into())
            .mip_levels(count)
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(usage);
        let raw = Owned::new(gpu, name, unsafe { device.create_image(&info, None) })?;
        let requirements = unsafe { device.get_image_memory_requirements(*raw) };
        let memory = Memory::new(gpu, name, requirements, MemoryLocation::GpuOnly, false)?;
        unsafe { device.bind_image_memory(*raw, memory.allocation.memory(), memory.allocation.offset()) }?;

        let mut owners = Vec::new();
        let mut view = |name: &str, levels| {
            let (view, owner) = View::create(gpu, name, *raw, format, size, levels)?;
            owners.push(owner);
            anyhow::Ok(view)
        };
        let whole = view(name, 0..count)?;
        let levels = match count {
            1 => vec![whole],
            _ => (0..count).map(|i| view(&format!("{name}, level {i}"), i..i + 1)).collect::<Result<_>>()?,
        };
        Ok(Self { levels, whole, _owners: (owners, raw, memory) })
    }
}

impl Deref for Image {
    type Target = View;

    fn deref(&self) -> &View {
        &self.whole
    }
}

pub struct Sampler(pub(super) Owned<vk::Sampler>);

impl Sampler {
    pub fn bilinear(gpu: &Arc<Gpu>, name: &str, edges: vk::SamplerAddressMode) -> Result<Self> {
        let info = vk::SamplerCreateInfo::default().mag_filter(vk::Filter::LINEAR).min_filter(vk::Filter::LINEAR);
        Self::new(gpu, name, info.address_mode_u(edges).address_mode_v(edges))
    }

    /// Anisotropy is an optional feature: the sampler gets as much of it as the device has.
    pub fn new(gpu: &Arc<Gpu>, name: &str, info: vk::SamplerCreateInfo<'_>) -> Result<Self> {
        let anisotropy = info.max_anisotropy.min(gpu.adapter.properties.limits.max_sampler_anisotropy);
        let enable = anisotropy > 1.0 && gpu.adapter.features.sampler_anisotropy == vk::TRUE;
        let info = info.anisotropy_enable(enable).max_anisotropy(anisotropy);
        Owned::new(gpu, name, unsafe { gpu.device.create_sampler(&info, None) }).map(Self)
    }
}
