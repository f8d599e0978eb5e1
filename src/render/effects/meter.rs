//! Metering: the histogram, the eye's adaptation, and the statistics that two operators need.
//! The results stay on the GPU, in one buffer that the tone-map pass reads.

use std::mem::offset_of;
use std::sync::Arc;

use anyhow::Result;
use ash::vk::BufferUsageFlags as Usage;
use glam::{UVec2, Vec2};
use gpu_allocator::MemoryLocation;

use crate::gpu::{Binding, Buffer, Commands, Gpu, Pipeline, Use};
use crate::render::scene::Hdr;
use crate::render::shaders::{self, shared};
use crate::settings::Metering;

pub const BINS: usize = 128;
const STATISTICS_GROUPS: usize = 128;
/// The groups of 16×8 that cover the grid in `shaders/effects/sample_grid.glsl`.
pub const SAMPLE_GRID_GROUPS: UVec2 = UVec2::new(10, 16);

shared! { block of ADAPT_COMP;
    pub struct Meter { pub gain: f32, pub metered: f32, pub adapted: f32, pub started: u32, log_average: f32, brightest: f32 }
}
shared! { block of ADAPT_COMP;
    struct State { meter: Meter, counts: [u32; BINS], offsets: [u32; BINS], tops: [u32; BINS], partial: [Vec2; STATISTICS_GROUPS] }
}
shared! { block of ADAPT_COMP; struct Push { corner: UVec2, size: UVec2, seconds: f32 } }

impl Meter {
    pub fn is_at_rest(&self) -> bool {
        self.adapted == self.metered
    }
}

/// The log2 luminance at which a bin of the histogram begins.
pub fn stops_of_bin(bin: usize) -> f32 {
    bin as f32 / 3.0 - 18.0
}

pub struct MeterPass {
    /// One for all frames in flight: the eye has one state, and barriers order the frames' turns at it.
    state: Buffer,
    histogram: Pipeline,
    adapt: Pipeline,
    statistics: Pipeline,
}

impl MeterPass {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let usage = Usage::STORAGE_BUFFER | Usage::UNIFORM_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        Ok(Self {
            state: Buffer::new(gpu, "meter", size_of::<State>(), usage, MemoryLocation::GpuOnly)?,
            histogram: shaders::compute("histogram", shaders::HISTOGRAM_COMP),
            adapt: shaders::compute("adapt", shaders::ADAPT_COMP),
            statistics: shaders::compute("statistics", shaders::STATISTICS_COMP),
        })
    }

    /// The `Meter`, which is in `Use::BUFFER_READ` between passes.
    pub fn results(&self) -> Binding {
        Binding::uniform(&self.state)
    }

    /// Adapts for some seconds or, given `None`, starts afresh and fully adapted.
    pub fn adapt(&self, cmd: &Commands<'_>, hdr: &Hdr, seconds: Option<f32>, metering: Metering) -> Result<()> {
        cmd.buffer_barrier(&self.state, Use::BUFFER_READ, Use::TRANSFER_WRITE);
        if seconds.is_none() {
            cmd.zero(&self.state, 0..offset_of!(Meter, log_average));
        }
        cmd.zero(&self.state, offset_of!(State, counts)..offset_of!(State, partial));
        cmd.buffer_barrier(&self.state, Use::TRANSFER_WRITE, Use::COMPUTE_WRITE);

        self.bind(cmd, &self.histogram, 0, hdr, 0.0)?;
        cmd.dispatch(SAMPLE_GRID_GROUPS);
        cmd.buffer_barrier(&self.state, Use::COMPUTE_WRITE, Use::COMPUTE_WRITE);

        self.bind(cmd, &self.adapt, (metering == Metering::Highlights).into(), hdr, seconds.unwrap_or(0.0))?;
        cmd.dispatch(UVec2::ONE);
        cmd.buffer_barrier(&self.state, Use::COMPUTE_WRITE, Use::BUFFER_READ);
        Ok(())
    }

    /// Sends the `Meter` and the histogram to the host, for the panel and to know when to rest.
    /// The exposure never passes through the host.
    pub fn read_back(&self, cmd: &mut Commands<'_>) {
        cmd.buffer_barrier(&self.state, Use::COMPUTE_WRITE, Use::TRANSFER_READ);
        cmd.read_back(&self.state, 0..offset_of!(State, offsets));
        cmd.buffer_barrier(&self.state, Use::TRANSFER_READ, Use::BUFFER_READ);
    }

    pub fn statistics(&self, cmd: &Commands<'_>, hdr: &Hdr) -> Result<()> {
        cmd.buffer_barrier(&self.state, Use::BUFFER_READ, Use::COMPUTE_WRITE);
        self.bind(cmd, &self.statistics, 0, hdr, 0.0)?;
        cmd.dispatch(UVec2::new(STATISTICS_GROUPS as u32, 1));
        cmd.buffer_barrier(&self.state, Use::COMPUTE_WRITE, Use::COMPUTE_WRITE);

        self.bind(cmd, &self.statistics, 1, hdr, 0.0)?;
        cmd.dispatch(UVec2::ONE);
        cmd.buffer_barrier(&self.state, Use::COMPUTE_WRITE, Use::BUFFER_READ);
        Ok(())
    }

    fn bind(&self, cmd: &Commands<'_>, pipeline: &Pipeline, constant: u32, hdr: &Hdr, seconds: f32) -> Result<()> {
        let push = Push { corner: hdr.corner, size: hdr.size, seconds };
        cmd.bind(pipeline, &constant, &push, &[Binding::image(&hdr.view), Binding::storage(&self.state)])
    }
}
