//! Measurements for the panel. They reach the host a frame or two late, and nothing drawn depends on them.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::{BufferUsageFlags as Usage, DescriptorType};
use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec3};
use gpu_allocator::MemoryLocation;

use super::shaders::{self, test_layout};
use super::transform::{Push, Side};
use crate::gpu::{Binding, Buffer, Commands, Gpu, Pipeline, Use};

/// The twin of the block in `shaders/probe.comp`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Probe {
    /// The pixel under the cursor, in the HDR image.
    pub scene: Vec3,
    pub clipped_high: u32,
    /// The same pixel as the operator gets it.
    pub exposed: Vec3,
    pub clipped_low: u32,
    /// And as the target stores it.
    pub code: Vec3,
    pub samples: f32,
    /// Display light for greys from -10 to +10 stops.
    pub curve: [f32; 121],
}

test_layout!(probe_matches_the_shader: PROBE_COMP, Probe {
    scene, clipped_high, exposed, clipped_low, code, samples, curve,
});

pub struct ProbePass {
    pub pipeline: Pipeline,
    results: Buffer,
}

impl ProbePass {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let bindings = [&Side::BINDINGS[..], &[DescriptorType::STORAGE_BUFFER]].concat();
        let usage = Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        Ok(Self {
            pipeline: shaders::compute::<Push>(gpu, "probe", shaders::PROBE_COMP, &bindings)?,
            results: Buffer::new(gpu, "probe", size_of::<Probe>(), usage, MemoryLocation::GpuOnly)?,
        })
    }

    /// Sends one `Probe` to the host.
    pub fn record(&self, cmd: &mut Commands<'_>, side: &Side, encoding: [u32; 3], cursor: UVec2) -> Result<()> {
        cmd.buffer_barrier(&self.results, Use::TRANSFER_READ, Use::TRANSFER_WRITE);
        cmd.zero(&self.results, 0..size_of::<Probe>());
        cmd.buffer_barrier(&self.results, Use::TRANSFER_WRITE, Use::COMPUTE_WRITE);
        side.pointing_at(cursor).bind(cmd, &self.pipeline, &encoding, &[Binding::storage(&self.results)])?;
        cmd.dispatch(shaders::SAMPLE_GRID_GROUPS + UVec2::Y);
        cmd.buffer_barrier(&self.results, Use::COMPUTE_WRITE, Use::TRANSFER_READ);
        cmd.read_back(&self.results, size_of::<Probe>())
    }
}
