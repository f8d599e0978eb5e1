//! egui's triangles, drawn by egui-ash-renderer.

use std::sync::Arc;

use anyhow::Result;
use ash::vk;
use egui_ash_renderer::{DynamicRendering, Options, RenderMode, Renderer, allocator::DefaultAllocator};

use super::frames::IN_FLIGHT;
use super::owned::Owned;
use super::{Commands, Gpu, View, extent};

pub struct EguiPainter {
    renderer: Renderer<DefaultAllocator>,
    upload_pool: Owned<vk::CommandPool>,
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
        let options = Options { in_flight_frames: IN_FLIGHT, ..Default::default() };
        // Its gpu-allocator back end declares tiled images linear, which could put one too near a buffer.
        let (instance, device) = (&gpu.instance.raw, gpu.device.clone());
        let renderer = Renderer::with_default_allocator(
            instance,
            gpu.adapter.raw,
            device,
            RenderMode::DynamicRendering(formats),
            options,
        )?;
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(gpu.family);
        let upload_pool = Owned::new(gpu, "font upload", unsafe { gpu.device.create_command_pool(&info, None) })?;
        Ok(Self { renderer, upload_pool, gpu: gpu.clone() })
    }

    /// Waits for the queue, so it is for when a new glyph appears. It takes the whole atlas: the crate's
    /// partial update starts from the UNDEFINED layout, which lets a driver drop the other glyphs.
    pub fn set_font_atlas(&mut self, atlas: egui::ColorImage) -> Result<()> {
        let whole = egui::epaint::ImageDelta::full(atlas, egui::TextureOptions::LINEAR);
        Ok(self.renderer.set_texture(self.gpu.queue, *self.upload_pool, egui::TextureId::default(), &whole)?)
    }

    /// At most once a frame, while rendering to `target`.
    pub fn draw(
        &mut self,
        cmd: &Commands<'_>,
        target: &View,
        pixels_per_point: f32,
        triangles: &[egui::ClippedPrimitive],
    ) -> Result<()> {
        Ok(self.renderer.cmd_draw(cmd.raw, extent(target.size), pixels_per_point, triangles)?)
    }
}

impl Drop for EguiPainter {
    /// The crate destroys its objects at once, and does not retire them.
    fn drop(&mut self) {
        self.gpu.wait_idle();
    }
}
