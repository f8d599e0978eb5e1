//! Barriers, each written as the previous use of a resource and its next.

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};

use super::{Buffer, Commands, View};

/// The stages that read images and buffers here. No vertex shader does.
const SHADERS: Stage = Stage::from_raw(Stage::FRAGMENT_SHADER.as_raw() | Stage::COMPUTE_SHADER.as_raw());

/// `|` is not yet allowed in a constant.
const fn both(a: Access, b: Access) -> Access {
    Access::from_raw(a.as_raw() | b.as_raw())
}

/// One way to use a resource: in which stage, with what access and, for an image, in which layout.
#[derive(Clone, Copy)]
pub struct Use {
    pub(super) stage: Stage,
    access: Access,
    layout: Layout,
}

impl Use {
    /// A resource that has just been created.
    pub const NONE: Self = Self::new(Stage::NONE, Access::NONE, Layout::UNDEFINED);

    pub const COLOR_WRITE: Self =
        Self::new(Stage::COLOR_ATTACHMENT_OUTPUT, Access::COLOR_ATTACHMENT_WRITE, Layout::COLOR_ATTACHMENT_OPTIMAL);
    pub const SHADER_READ: Self = Self::new(SHADERS, Access::SHADER_READ, Layout::SHADER_READ_ONLY_OPTIMAL);
    /// A uniform or storage buffer.
    pub const BUFFER_READ: Self =
        Self::new(SHADERS, both(Access::UNIFORM_READ, Access::SHADER_STORAGE_READ), Layout::GENERAL);
    /// A storage buffer, which the shader may read too.
    pub const COMPUTE_WRITE: Self = Self::new(
        Stage::COMPUTE_SHADER,
        both(Access::SHADER_STORAGE_READ, Access::SHADER_STORAGE_WRITE),
        Layout::GENERAL,
    );
    pub const TRANSFER_READ: Self = Self::new(Stage::ALL_TRANSFER, Access::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL);
    pub const TRANSFER_WRITE: Self =
        Self::new(Stage::ALL_TRANSFER, Access::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL);
    pub const HOST_READ: Self = Self::new(Stage::HOST, Access::HOST_READ, Layout::GENERAL);

    /// A swapchain image. The frame waits for and signals the swapchain's semaphores at this stage,
    /// which chains them to the barriers on either side.
    pub const PRESENT: Self = Self::new(Stage::COLOR_ATTACHMENT_OUTPUT, Access::NONE, Layout::PRESENT_SRC_KHR);

    const fn new(stage: Stage, access: Access, layout: Layout) -> Self {
        Self { stage, access, layout }
    }

    /// Still waits for this use, but lets the driver throw the contents away.
    /// It is also right for an image that has never been used.
    pub const fn discard(self) -> Self {
        Self { layout: Layout::UNDEFINED, ..self }
    }
}

impl Commands<'_> {
    pub fn barrier(&self, view: &View, before: Use, after: Use) {
        let barriers = [vk::ImageMemoryBarrier2::default()
            .src_stage_mask(before.stage)
            .src_access_mask(before.access)
            .old_layout(before.layout)
            .dst_stage_mask(after.stage)
            .dst_access_mask(after.access)
            .new_layout(after.layout)
            .image(view.image)
            .subresource_range(view.range)];
        let info = vk::DependencyInfo::default().image_memory_barriers(&barriers);
        unsafe { self.gpu.device.cmd_pipeline_barrier2(self.raw, &info) };
    }

    pub fn buffer_barrier(&self, buffer: &Buffer, before: Use, after: Use) {
        let barriers = [vk::BufferMemoryBarrier2::default()
            .src_stage_mask(before.stage)
            .src_access_mask(before.access)
            .dst_stage_mask(after.stage)
            .dst_access_mask(after.access)
            .buffer(*buffer.raw)
            .size(vk::WHOLE_SIZE)];
        let info = vk::DependencyInfo::default().buffer_memory_barriers(&barriers);
        unsafe { self.gpu.device.cmd_pipeline_barrier2(self.raw, &info) };
    }
}
