//! Ownership of Vulkan handles and of device memory.

use std::ops::Deref;
use std::sync::Arc;

use anyhow::{Context, Result};
use ash::{prelude::VkResult, vk};
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};

use super::device::{Gpu, lock};

/// A named handle that retires itself when dropped.
pub struct Owned<H: Destroy> {
    handle: H,
    gpu: Arc<Gpu>,
}

impl<H: Destroy> Owned<H> {
    /// Takes the result of a `vkCreate*` call.
    pub fn new(gpu: &Arc<Gpu>, name: &str, created: VkResult<H>) -> Result<Self> {
        let handle = created.with_context(|| format!("creating \"{name}\""))?;
        gpu.name(handle, name);
        Ok(Self { handle, gpu: gpu.clone() })
    }
}

impl<H: Destroy> Deref for Owned<H> {
    type Target = H;

    fn deref(&self) -> &H {
        &self.handle
    }
}

impl<H: Destroy> Drop for Owned<H> {
    fn drop(&mut self) {
        let handle = self.handle;
        self.gpu.retire(move |gpu| unsafe { handle.destroy(&gpu.device) });
    }
}

pub trait Destroy: vk::Handle + Copy + Send + 'static {
    /// # Safety
    /// The handle belongs to `device`, which has finished with it.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! destroyed_by {
    ($($handle:ident => $function:ident,)*) => {$(
        impl Destroy for vk::$handle {
            unsafe fn destroy(self, device: &ash::Device) {
                unsafe { device.$function(self, None) }
            }
        }
    )*};
}

destroyed_by! {
    Buffer => destroy_buffer,
    CommandPool => destroy_command_pool,
    DescriptorPool => destroy_descriptor_pool,
    DescriptorSetLayout => destroy_descriptor_set_layout,
    Fence => destroy_fence,
    Image => destroy_image,
    ImageView => destroy_image_view,
    Pipeline => destroy_pipeline,
    PipelineLayout => destroy_pipeline_layout,
    QueryPool => destroy_query_pool,
    Sampler => destroy_sampler,
    Semaphore => destroy_semaphore,
    ShaderModule => destroy_shader_module,
}

/// Device memory that retires itself when dropped.
pub struct Memory {
    pub allocation: Allocation,
    gpu: Arc<Gpu>,
}

impl Memory {
    /// `linear` is true for buffers and false for optimally tiled images.
    pub fn new(
        gpu: &Arc<Gpu>,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Self> {
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let wanted = AllocationCreateDesc { name, requirements, location, linear, allocation_scheme };
        let allocation = match requirements.size <= gpu.adapter.largest_allocation {
            true => lock(&gpu.allocator).allocate(&wanted),
            false => Err(gpu_allocator::AllocationError::OutOfMemory),
        };
        let allocation = allocation
            .with_context(|| format!("allocating {} MiB for \"{name}\"", requirements.size.div_ceil(1 << 20)))?;
        Ok(Self { allocation, gpu: gpu.clone() })
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        let allocation = std::mem::take(&mut self.allocation);
        self.gpu.retire(move |gpu| {
            if let Err(error) = lock(&gpu.allocator).free(allocation) {
                log::error!("freeing device memory: {error}");
            }
        });
    }
}
