//! GPU timestamps around the passes of one frame.

use std::sync::Arc;

use anyhow::Result;
use ash::vk;

use super::Gpu;
use super::owned::Owned;

const MOST_PASSES: u32 = 32;

/// The name of each pass and its time in milliseconds, in the order in which they ran.
pub type Timings = Vec<(&'static str, f64)>;

pub struct Timer {
    pool: Owned<vk::QueryPool>,
    /// Pass i is between timestamps 2i and 2i + 1.
    passes: Vec<&'static str>,
    valid_bits: u32,
}

impl Timer {
    /// `None` if the queue has no timestamps.
    pub fn new(gpu: &Arc<Gpu>, name: &str) -> Result<Option<Self>> {
        let valid_bits = gpu.adapter.families[gpu.family as usize].timestamp_valid_bits;
        if valid_bits == 0 {
            return Ok(None);
        }
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(2 * MOST_PASSES);
        let pool = Owned::new(gpu, name, unsafe { gpu.device.create_query_pool(&info, None) })?;
        Ok(Some(Self { pool, passes: Vec::new(), valid_bits }))
    }

    pub fn reset(&mut self, gpu: &Gpu, commands: vk::CommandBuffer) {
        self.passes.clear();
        unsafe { gpu.device.cmd_reset_query_pool(commands, *self.pool, 0, 2 * MOST_PASSES) };
    }

    /// Returns the query to `stamp` at the pass's end, or `None` if the pool is full.
    pub fn start(&mut self, gpu: &Gpu, commands: vk::CommandBuffer, name: &'static str) -> Option<u32> {
        let pass = Some(self.passes.len() as u32).filter(|&pass| pass < MOST_PASSES)?;
        self.passes.push(name);
        self.stamp(gpu, commands, 2 * pass);
        Some(2 * pass + 1)
    }

    pub fn stamp(&self, gpu: &Gpu, commands: vk::CommandBuffer, query: u32) {
        unsafe { gpu.device.cmd_write_timestamp2(commands, vk::PipelineStageFlags2::ALL_COMMANDS, *self.pool, query) };
    }

    /// Only once the frame has finished.
    pub fn read(&self, gpu: &Gpu) -> Result<Timings> {
        let mut stamps = vec![0u64; 2 * self.passes.len()];
        if !stamps.is_empty() {
            let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
            unsafe { gpu.device.get_query_pool_results(*self.pool, 0, &mut stamps, flags) }?;
        }
        let tick_ms = f64::from(gpu.adapter.properties.limits.timestamp_period) / 1e6;
        let times = stamps.chunks(2).map(|pair| ticks(pair[0], pair[1], self.valid_bits) as f64 * tick_ms);
        Ok(self.passes.iter().copied().zip(times).collect())
    }
}

/// The counter may be as short as 36 bits, and wraps.
fn ticks(start: u64, end: u64, valid_bits: u32) -> u64 {
    end.wrapping_sub(start) & (u64::MAX >> (64 - valid_bits))
}

#[test]
fn a_short_counter_may_wrap_within_a_pass() {
    assert_eq!(ticks((1 << 36) - 3, 4, 36), 7);
    assert_eq!(ticks(10, 25, 64), 15);
}
