//! Text and widgets, drawn by egui into an image of their own that the tone-map pass lays over the picture.
//!
//! That keeps their colours as designed, whatever the operator and the target's encoding.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::ImageUsageFlags as Usage;
use glam::UVec2;

use crate::gpu::{Commands, EguiPainter, Gpu, Image, Load, Use, View};
use crate::render::cached::Cached;

pub struct Overlay {
    pub context: egui::Context,
    painter: EguiPainter,
    image: Cached<UVec2, Image>,
    triangles: Vec<egui::ClippedPrimitive>,
    has_new_glyphs: bool,
}

impl Overlay {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        Ok(Self {
            context: egui::Context::default(),
            painter: EguiPainter::new(gpu)?,
            image: Cached::default(),
            triangles: Vec::new(),
            has_new_glyphs: false,
        })
    }

    /// Runs `build`, and keeps what it draws for the frames to come.
    pub fn lay_out(&mut self, input: egui::RawInput, build: impl FnMut(&mut egui::Ui)) -> egui::FullOutput {
        let mut output = self.context.run_ui(input, build);
        // The font atlas is the only texture.
        self.has_new_glyphs |= !output.textures_delta.is_empty();
        output.textures_delta.clear();
        self.triangles = self.context.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point);
        output
    }

    /// For a file, which has no input and no scale of its own: text follows a very large or very small picture.
    pub fn lay_out_still(&mut self, size: UVec2, build: impl FnMut(&mut egui::Ui)) {
        let scale = (size.min_element() as f32 / 720.0).max((size.x as f32 / 170.0).clamp(0.5, 1.0));
        let points = egui::vec2(size.x as f32, size.y as f32) / scale;
        let mut input = egui::RawInput {
            screen_rect: Some(egui::Rect::from_min_size(egui::Pos2::ZERO, points)),
            ..Default::default()
        };
        input.viewports.entry(input.viewport_id).or_default().native_pixels_per_point = Some(scale);
        self.lay_out(input, build);
    }

    /// Returns premultiplied sRGB codes, in `Use::SHADER_READ`.
    pub(super) fn record(&mut self, cmd: &mut Commands<'_>, size: UVec2) -> Result<View> {
        if std::mem::take(&mut self.has_new_glyphs) {
            self.painter.set_font_atlas(cmd, &self.context.fonts(|fonts| fonts.image()))?;
        }
        let usage = Usage::COLOR_ATTACHMENT | Usage::SAMPLED;
        let image = **self.image.get(size, || Image::new(cmd.gpu, "overlay", EguiPainter::FORMAT, size, usage))?;
        cmd.barrier(&image, Use::SHADER_READ.discard(), Use::COLOR_WRITE);
        cmd.render(&image, Load::Black, |cmd| {
            self.painter.draw(cmd, &image, self.context.pixels_per_point(), &mut self.triangles)
        })?;
        cmd.barrier(&image, Use::COLOR_WRITE, Use::SHADER_READ);
        Ok(image)
    }
}
