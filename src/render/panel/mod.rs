//! The panel's passes: its measurements, and its picture. The measurements reach the host a frame or two
//! late, and nothing else that is drawn depends on them.

mod overlay;

use std::sync::Arc;

use anyhow::Result;
use ash::vk::BufferUsageFlags as Usage;
use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec3};
use gpu_allocator::MemoryLocation;

use super::effects::{BINS, Meter, SAMPLE_GRID_GROUPS};
use super::shaders::{self, shared};
use super::tonemap::Inputs;
use super::{Frame, Measure};
use crate::gpu::{Binding, Buffer, Commands, Gpu, Pipeline, Use};
use crate::settings::BufferFormat;
pub use overlay::Overlay;

shared! { block of PROBE_COMP;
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
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Readings {
    pub meter: Meter,
    pub histogram: [u32; BINS],
    /// For the operator, and for the one that it is compared with.
    pub probes: [Probe; 2],
}

impl Readings {
    /// What was not sent is zero.
    pub fn from_bytes(sent: &[u8]) -> Self {
        let mut readings = Self::zeroed();
        bytemuck::bytes_of_mut(&mut readings).iter_mut().zip(sent).for_each(|(byte, sent)| *byte = *sent);
        readings
    }
}

pub struct PanelPasses {
    pub probe: Pipeline,
    results: Buffer,
}

impl PanelPasses {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let usage = Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let results = Buffer::new(gpu, "probe", size_of::<Probe>(), usage, MemoryLocation::GpuOnly)?;
        Ok(Self { probe: shaders::compute("probe", shaders::PROBE_COMP), results })
    }

    pub fn record(
        &self,
        cmd: &mut Commands<'_>,
        frame: &Frame<'_>,
        ui: Option<&mut Overlay>,
        size: UVec2,
        sides: &mut [Inputs],
    ) -> Result<()> {
        if let Measure::Everything { cursor } = frame.measure {
            let last = if frame.settings.scene.buffer == BufferFormat::None { UVec2::ZERO } else { size - 1 };
            let mut each = sides.iter().enumerate();
            cmd.pass("probe", |cmd| {
                each.try_for_each(|(index, side)| self.probe(cmd, index, side.clone(), cursor.min(last)))
            })?;
        }
        if let Some(ui) = ui {
            let image = Binding::image(&cmd.pass("overlay", |cmd| ui.record(cmd, size))?);
            sides.iter_mut().for_each(|side| (side.overlay, side.choices.overlay) = (image, true.into()));
        }
        Ok(())
    }

    fn probe(&self, cmd: &mut Commands<'_>, index: usize, mut side: Inputs, cursor: UVec2) -> Result<()> {
        side.parameters.cursor = cursor.as_vec2();
        cmd.buffer_barrier(&self.results, Use::TRANSFER_READ, Use::TRANSFER_WRITE);
        cmd.zero(&self.results, 0..size_of::<Probe>());
        cmd.buffer_barrier(&self.results, Use::TRANSFER_WRITE, Use::COMPUTE_WRITE);
        side.bind(cmd, &self.probe, Some(Binding::storage(&self.results)))?;
        cmd.dispatch(SAMPLE_GRID_GROUPS + UVec2::Y);
        cmd.buffer_barrier(&self.results, Use::COMPUTE_WRITE, Use::TRANSFER_READ);
        let start = std::mem::offset_of!(Readings, probes) + index * size_of::<Probe>();
        cmd.read_back(&self.results, start..start + size_of::<Probe>());
        Ok(())
    }
}
