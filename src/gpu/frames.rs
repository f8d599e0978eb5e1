//! Two frames in flight: the host records one while the GPU runs the other.

use std::sync::Arc;

use anyhow::{Context, Result};
use ash::vk;
use gpu_allocator::MemoryLocation;

use super::device::{Retired, lock};
use super::owned::Owned;
use super::timer::{Timer, Timings};
use super::{Buffer, Commands, Gpu, Use};

pub const IN_FLIGHT: usize = 2;

/// All GPU work goes through one of these, which is how it knows when retired resources are idle.
pub struct Frames {
    pub gpu: Arc<Gpu>,
    /// If the frames are timed, those of each one that finishes. Whoever asked for them takes them.
    pub timings: Timings,
    /// The newest bytes from `Commands::read_back` whose frame has finished.
    pub read_back: Vec<u8>,
    /// The oldest first.
    slots: Vec<Slot>,
}

/// What one frame in flight has to itself.
pub(super) struct Slot {
    pub commands: vk::CommandBuffer,
    pub timer: Option<Timer>,
    pub uniforms: Buffer,
    pub mailbox: Buffer,
    /// How many bytes of the mailbox this frame fills.
    pub posted: usize,
    /// Signalled when the swapchain image that this frame acquired may be drawn to.
    pub acquired: Owned<vk::Semaphore>,
    pool: Owned<vk::CommandPool>,
    finished: Owned<vk::Fence>,
    running: bool,
    /// What was dropped before this frame was submitted.
    retired: Vec<Retired>,
}

impl Frames {
    pub fn new(gpu: &Arc<Gpu>, timed: bool) -> Result<Self> {
        let slots = (0..IN_FLIGHT).map(|i| Slot::new(gpu, &format!("frame {i}"), timed)).collect::<Result<_>>()?;
        Ok(Self { gpu: gpu.clone(), timings: Vec::new(), read_back: Vec::new(), slots })
    }

    /// Records a frame and submits it. This waits for the frame before last, and for nothing newer.
    pub fn submit<T>(&mut self, record: impl FnOnce(&mut Commands<'_>) -> Result<T>) -> Result<T> {
        self.wait(0)?;
        let (gpu, slot) = (&self.gpu, &mut self.slots[0]);
        let device = &gpu.device;

        let info = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        unsafe { device.reset_command_pool(*slot.pool, vk::CommandPoolResetFlags::empty()) }?;
        unsafe { device.begin_command_buffer(slot.commands, &info) }?;
        if let Some(timer) = &mut slot.timer {
            timer.reset(gpu, slot.commands);
        }
        slot.mailbox.bytes_mut()?.fill(0);
        slot.posted = 0;
        let mut cmd = Commands::new(gpu, slot);
        let result = record(&mut cmd)?;
        let rendered = cmd.rendered;
        unsafe { device.end_command_buffer(slot.commands) }?;

        let at_output =
            |semaphore| vk::SemaphoreSubmitInfo::default().semaphore(semaphore).stage_mask(Use::PRESENT.stage);
        let (wait, signal) = (rendered.map(|_| at_output(*slot.acquired)), rendered.map(at_output));
        let commands = [vk::CommandBufferSubmitInfo::default().command_buffer(slot.commands)];
        let submit = vk::SubmitInfo2::default()
            .wait_semaphore_infos(wait.as_slice())
            .command_buffer_infos(&commands)
            .signal_semaphore_infos(signal.as_slice());
        unsafe { device.queue_submit2(gpu.queue, &[submit], *slot.finished) }.context("submitting a frame")?;

        // A fence also covers all earlier work on its queue, so it outlasts every use of these.
        slot.retired.append(&mut lock(&gpu.retired));
        slot.running = true;
        self.slots.rotate_left(1);
        Ok(result)
    }

    /// Waits for every frame submitted so far, and destroys all that has been retired.
    pub fn finish(&mut self) -> Result<()> {
        (0..IN_FLIGHT).try_for_each(|age| self.wait(age))?;
        self.gpu.destroy_retired();
        Ok(())
    }

    fn wait(&mut self, index: usize) -> Result<()> {
        let (gpu, slot) = (&self.gpu, &mut self.slots[index]);
        if slot.running {
            unsafe { gpu.device.wait_for_fences(&[*slot.finished], true, u64::MAX) }.context("waiting for a frame")?;
            unsafe { gpu.device.reset_fences(&[*slot.finished]) }?;
            slot.running = false;
            slot.retired.drain(..).for_each(|destroy| destroy(gpu));
            if slot.posted > 0 {
                self.read_back = slot.mailbox.bytes()?[..slot.posted].to_vec();
            }
            if let Some(timer) = &slot.timer {
                self.timings.extend(timer.read(gpu)?);
            }
        }
        Ok(())
    }
}

impl Drop for Frames {
    fn drop(&mut self) {
        // The device destroys these after its last wait.
        for slot in &mut self.slots {
            lock(&self.gpu.retired).append(&mut slot.retired);
        }
    }
}

impl Slot {
    fn new(gpu: &Arc<Gpu>, name: &str, timed: bool) -> Result<Self> {
        let device = &gpu.device;
        let info = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(gpu.family);
        let pool = Owned::new(gpu, name, unsafe { device.create_command_pool(&info, None) })?;
        let info = vk::CommandBufferAllocateInfo::default().command_pool(*pool).command_buffer_count(1);
        let commands = unsafe { device.allocate_command_buffers(&info) }?[0];
        gpu.name(commands, name);

        let named = |what| format!("{name} {what}");
        let buffer = |what, usage, location| Buffer::new(gpu, &named(what), 8192, usage, location);
        Ok(Self {
            commands,
            timer: if timed { Timer::new(gpu, &named("timestamps"))? } else { None },
            uniforms: buffer("uniforms", vk::BufferUsageFlags::UNIFORM_BUFFER, MemoryLocation::CpuToGpu)?,
            mailbox: buffer("read-back", vk::BufferUsageFlags::TRANSFER_DST, MemoryLocation::GpuToCpu)?,
            posted: 0,
            acquired: Owned::new(gpu, &named("acquired"), unsafe {
                device.create_semaphore(&Default::default(), None)
            })?,
            pool,
            finished: Owned::new(gpu, &named("finished"), unsafe { device.create_fence(&Default::default(), None) })?,
            running: false,
            retired: Vec::new(),
        })
    }
}
