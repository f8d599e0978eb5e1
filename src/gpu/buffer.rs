//! Buffers, on the device or mapped for the host.

use std::sync::Arc;

use anyhow::{Context, Result};
use ash::vk::{self, BufferUsageFlags as Usage};
use gpu_allocator::MemoryLocation;

use super::Gpu;
use super::owned::{Memory, Owned};

pub struct Buffer {
    pub(super) raw: Owned<vk::Buffer>,
    memory: Memory,
    size: usize,
}

impl Buffer {
    /// gpu-allocator maps only host-coherent memory, so nothing here needs a flush or an invalidate.
    pub fn new(gpu: &Arc<Gpu>, name: &str, size: usize, usage: Usage, location: MemoryLocation) -> Result<Self> {
        let device = &gpu.device;
        let info = vk::BufferCreateInfo::default().size(size as u64).usage(usage);
        let raw = Owned::new(gpu, name, unsafe { device.create_buffer(&info, None) })?;
        let memory = Memory::new(gpu, name, unsafe { device.get_buffer_memory_requirements(*raw) }, location, true)?;
        unsafe { device.bind_buffer_memory(*raw, memory.allocation.memory(), memory.allocation.offset()) }?;
        Ok(Self { raw, memory, size })
    }

    /// A buffer that the GPU reads where the host wrote it.
    pub fn with_data(gpu: &Arc<Gpu>, name: &str, data: &[u8], usage: Usage) -> Result<Self> {
        let mut buffer = Self::new(gpu, name, data.len(), usage, MemoryLocation::CpuToGpu)?;
        buffer.bytes_mut()?.copy_from_slice(data);
        Ok(buffer)
    }

    pub fn bytes(&self) -> Result<&[u8]> {
        Ok(&self.memory.allocation.mapped_slice().context("the buffer is not mapped")?[..self.size])
    }

    /// Only while no frame in flight uses the buffer.
    pub fn bytes_mut(&mut self) -> Result<&mut [u8]> {
        Ok(&mut self.memory.allocation.mapped_slice_mut().context("the buffer is not mapped")?[..self.size])
    }
}
