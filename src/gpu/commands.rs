//! Recording a frame: passes, rendering, bindings and draws.

use std::ffi::CString;
use std::sync::Arc;

use anyhow::{Context, Result};
use ash::vk;
use bytemuck::{Pod, bytes_of};
use glam::UVec2;

use super::frames::Slot;
use super::{Buffer, Gpu, Pipeline, Sampler, View, extent};

/// A command buffer that is recording. [`Frames::submit`](super::Frames::submit) hands one out.
pub struct Commands<'a> {
    pub gpu: &'a Arc<Gpu>,
    pub(super) raw: vk::CommandBuffer,
    pub(super) slot: &'a mut Slot,
    /// Set once the frame has acquired a swapchain image: the semaphore that its present waits for.
    pub(super) rendered: Option<vk::Semaphore>,
    /// The format being rendered to, for which `bind` picks the pipeline's variant.
    format: vk::Format,
    uniform_bytes: usize,
}

/// What an attachment holds when rendering begins.
#[derive(Clone, Copy)]
pub enum Load {
    /// Transparent black.
    Black,
    /// Every pixel is about to be drawn.
    DontCare,
}

/// A descriptor, pushed at the draw.
#[derive(Clone, Copy)]
pub struct Binding(vk::DescriptorType, vk::DescriptorImageInfo, vk::DescriptorBufferInfo);

impl Binding {
    /// A `texture2D`, for `texelFetch`.
    pub fn image(view: &View) -> Self {
        let info = vk::DescriptorImageInfo::default()
            .image_view(view.raw)
            .image_layout(vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL);
        Self(vk::DescriptorType::SAMPLED_IMAGE, info, Default::default())
    }

    /// A `sampler2D`.
    pub fn sampled(view: &View, sampler: &Sampler) -> Self {
        Self(vk::DescriptorType::COMBINED_IMAGE_SAMPLER, Self::image(view).1.sampler(*sampler.0), Default::default())
    }

    pub fn uniform(buffer: &Buffer) -> Self {
        let info = vk::DescriptorBufferInfo::default().buffer(*buffer.raw).range(vk::WHOLE_SIZE);
        Self(vk::DescriptorType::UNIFORM_BUFFER, Default::default(), info)
    }

    pub fn storage(buffer: &Buffer) -> Self {
        Self(vk::DescriptorType::STORAGE_BUFFER, Default::default(), Self::uniform(buffer).2)
    }

    fn write(&self, index: u32) -> vk::WriteDescriptorSet<'_> {
        let write = vk::WriteDescriptorSet::default().dst_binding(index).descriptor_type(self.0);
        match self.0 {
            vk::DescriptorType::UNIFORM_BUFFER | vk::DescriptorType::STORAGE_BUFFER => {
                write.buffer_info(std::slice::from_ref(&self.2))
            }
            _ => write.image_info(std::slice::from_ref(&self.1)),
        }
    }
}

impl<'a> Commands<'a> {
    pub(super) fn new(gpu: &'a Arc<Gpu>, slot: &'a mut Slot) -> Self {
        Self { gpu, raw: slot.commands, slot, rendered: None, format: vk::Format::UNDEFINED, uniform_bytes: 0 }
    }

    /// Labels what `record` does for RenderDoc, and times it under the same name.
    pub fn pass<T>(&mut self, name: &'static str, record: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if let Some(debug) = &self.gpu.debug {
            let label = CString::new(name)?;
            let info = vk::DebugUtilsLabelEXT::default().label_name(&label);
            unsafe { debug.cmd_begin_debug_utils_label(self.raw, &info) };
        }
        let end = self.slot.timer.as_mut().and_then(|timer| timer.start(self.gpu, self.raw, name));
        let result = record(self)?;
        if let (Some(timer), Some(end)) = (&self.slot.timer, end) {
            timer.stamp(self.gpu, self.raw, end);
        }
        if let Some(debug) = &self.gpu.debug {
            unsafe { debug.cmd_end_debug_utils_label(self.raw) };
        }
        Ok(result)
    }

    /// Renders to the whole of `target`, which a barrier has made a colour attachment.
    pub fn render(&mut self, target: &View, load: Load, record: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let attachments = [vk::RenderingAttachmentInfo::default()
            .image_view(target.raw)
            .image_layout(vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL)
            .load_op(match load {
                Load::Black => vk::AttachmentLoadOp::CLEAR,
                Load::DontCare => vk::AttachmentLoadOp::DONT_CARE,
            })
            .store_op(vk::AttachmentStoreOp::STORE)];
        let area = vk::Rect2D::from(extent(target.size));
        let info = vk::RenderingInfo::default().render_area(area).layer_count(1).color_attachments(&attachments);
        let viewport = vk::Viewport::default().width(target.size.x as f32).height(target.size.y as f32).max_depth(1.0);

        let device = &self.gpu.device;
        unsafe { device.cmd_begin_rendering(self.raw, &info) };
        unsafe { device.cmd_set_viewport(self.raw, 0, &[viewport]) };
        self.scissor(UVec2::ZERO, target.size);
        self.format = target.format;
        record(self)?;
        self.format = vk::Format::UNDEFINED;
        unsafe { device.cmd_end_rendering(self.raw) };
        Ok(())
    }

    pub fn scissor(&self, corner: UVec2, size: UVec2) {
        let offset = vk::Offset2D { x: corner.x as i32, y: corner.y as i32 };
        unsafe { self.gpu.device.cmd_set_scissor(self.raw, 0, &[vk::Rect2D { offset, extent: extent(size) }]) };
    }

    /// Binds the variant of `pipeline` that has these specialization constants, each of 32 bits, and pushes
    /// its push constants and the descriptors for bindings 0, 1, 2…
    pub fn bind(&self, pipeline: &Pipeline, constants: &impl Pod, push: &impl Pod, bindings: &[Binding]) -> Result<()> {
        let (gpu, (stages, bind_point), push) = (self.gpu, pipeline.kind(), bytes_of(push));
        let writes: Vec<_> = (0..).zip(bindings).map(|(index, binding)| binding.write(index)).collect();
        let layout = pipeline.layout(gpu, &writes, push.len())?;
        let variant =
            pipeline.variant(gpu, layout, (self.format, bytemuck::pod_collect_to_vec(bytes_of(constants))))?;
        unsafe { gpu.device.cmd_bind_pipeline(self.raw, bind_point, variant) };
        if !push.is_empty() {
            unsafe { gpu.device.cmd_push_constants(self.raw, layout, stages, 0, push) };
        }
        if !writes.is_empty() {
            unsafe { gpu.push_descriptor.cmd_push_descriptor_set(self.raw, bind_point, layout, 0, &writes) };
        }
        Ok(())
    }

    /// A uniform buffer that holds `data` for this frame. Submitting makes the host's writes visible.
    pub fn uniform(&mut self, data: &impl Pod) -> Result<Binding> {
        let (start, size) = (self.uniform_bytes, size_of_val(data));
        let room = self.slot.uniforms.bytes_mut()?.get_mut(start..start + size);
        room.context("the frame's uniform buffer is full")?.copy_from_slice(bytes_of(data));
        // No device asks for a wider alignment.
        self.uniform_bytes = (start + size).next_multiple_of(256);
        let Binding(kind, image, buffer) = Binding::uniform(&self.slot.uniforms);
        Ok(Binding(kind, image, buffer.offset(start as u64).range(size as u64)))
    }

    pub fn bind_vertices(&self, vertices: &Buffer) {
        unsafe { self.gpu.device.cmd_bind_vertex_buffers(self.raw, 0, &[*vertices.raw], &[0]) };
    }

    pub fn dispatch(&self, groups: UVec2) {
        unsafe { self.gpu.device.cmd_dispatch(self.raw, groups.x, groups.y, 1) };
    }

    pub fn draw(&self, vertices: usize) {
        unsafe { self.gpu.device.cmd_draw(self.raw, vertices as u32, 1, 0, 0) };
    }
}
