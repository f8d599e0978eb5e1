//! egui's triangles, drawn by egui-ash-renderer.
//!
//! The font atlas is ours. The crate's own upload waits for the queue to go idle, and its partial
//! update starts from the UNDEFINED layout, which lets a driver drop the glyphs that were there.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::{self, ImageUsageFlags as Usage};
use egui::epaint::Primitive;
use egui_ash_renderer::{DynamicRendering, Options, RenderMode, Renderer, allocator::DefaultAllocator, vulkan};
use glam::UVec2;

use super::frames::IN_FLIGHT;
use super::owned::Owned;
use super::{Commands, Gpu, Image, Sampler, Use, View, extent};

pub struct EguiPainter {
    renderer: Renderer<DefaultAllocator>,
    atlas: Option<(egui::TextureId, Owned<vk::DescriptorPool>, Image)>,
    set_layout: Owned<vk::DescriptorSetLayout>,
    sampler: Sampler,
    gpu: Arc<Gpu>,
}

impl EguiPainter {
    /// egui is designed to blend sRGB codes, so its target is UNORM and not sRGB.
    pub const FORMAT: vk::Format = vk::Format::R8G8B8A8_UNORM;

    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let formats = DynamicRendering {
            color_attachment_format: Self::FORMAT,
            depth_attachment_format: None,
            stencil_attachment_format: None,
        };
        let (mode, options) =
            (RenderMode::DynamicRendering(formats), Options { in_flight_frames: IN_FLIGHT, ..Default::default() });
        Ok(Self {
            renderer: Renderer::with_default_allocator(
                &gpu.instance.raw,
                gpu.adapter.raw,
                gpu.device.clone(),
                mode,
                options,
            )?,
            atlas: None,
            set_layout: Owned::new(gpu, "font atlas", Ok(vulkan::create_vulkan_descriptor_set_layout(&gpu.device)?))?,
            sampler: Sampler::bilinear(gpu, "font atlas", vk::SamplerAddressMode::CLAMP_TO_EDGE)?,
            gpu: gpu.clone(),
        })
    }

    /// Makes a new image and descriptor set, as the last frame may still be reading the old ones.
    pub fn set_font_atlas(&mut self, cmd: &Commands<'_>, texels: &egui::ColorImage) -> Result<()> {
        let (gpu, size) = (&self.gpu, UVec2::from(texels.size.map(|side| side as u32)));
        let image =
            Image::new(gpu, "font atlas", vk::Format::R8G8B8A8_SRGB, size, Usage::SAMPLED | Usage::TRANSFER_DST)?;
        cmd.barrier(&image, Use::NONE, Use::TRANSFER_WRITE);
        cmd.upload(&image, 0..size.y, texels.as_raw())?;
        cmd.barrier(&image, Use::TRANSFER_WRITE, Use::SHADER_READ);

        let pool = Owned::new(gpu, "font atlas", Ok(vulkan::create_vulkan_descriptor_pool(&gpu.device, 1)?))?;
        let set =
            vulkan::create_vulkan_descriptor_set(&gpu.device, *self.set_layout, *pool, image.raw, *self.sampler.0)?;
        if let Some((old, ..)) = self.atlas.replace((self.renderer.add_user_texture(set), pool, image)) {
            self.renderer.remove_user_texture(old);
        }
        Ok(())
    }

    /// At most once a frame, while rendering to `target`.
    pub fn draw(
        &mut self,
        cmd: &Commands<'_>,
        target: &View,
        pixels_per_point: f32,
        triangles: &mut [egui::ClippedPrimitive],
    ) -> Result<()> {
        for clipped in triangles.iter_mut() {
            if let (Primitive::Mesh(mesh), Some((atlas, ..))) = (&mut clipped.primitive, &self.atlas) {
                mesh.texture_id = *atlas;
            }
        }
        Ok(self.renderer.cmd_draw(cmd.raw, extent(target.size), pixels_per_point, triangles)?)
    }
}

impl Drop for EguiPainter {
    /// The crate destroys its objects at once, and does not retire them.
    fn drop(&mut self) {
        self.gpu.wait_idle();
    }
}
