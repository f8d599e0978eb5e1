//! A `.cube` table on the GPU.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::BufferUsageFlags;
use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use super::shaders::test_layout;
use crate::files::{self, Table};
use crate::gpu::{Buffer, Gpu};
use crate::settings::Grade;

/// The twin of the struct in `shaders/include/table.glsl`. The buffer is two of these, then the entries.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Domain {
    low: Vec3,
    size: u32,
    high: Vec3,
    first: u32,
}

test_layout!(domain_matches_the_shader: BAKE_COMP, Domain { low, size, high, first });

pub struct LoadedTable {
    pub buffer: Buffer,
}

impl LoadedTable {
    /// Notes in `grade` what the file says of itself.
    /// With no file the table is empty: a shader's bindings must be valid even when it reads none of them.
    pub fn new(gpu: &Arc<Gpu>, grade: &mut Grade) -> Result<Self> {
        let Table { curves, cube, input, output } =
            grade.lut.as_deref().map(files::read_cube).transpose()?.unwrap_or_default();
        let mut entries = vec![[0.0f32; 4]];
        let domains = [curves, cube].map(|grid| {
            grid.map_or_else(Domain::default, |grid| {
                let first = entries.len() as u32;
                entries.extend(grid.entries.iter().map(|entry| entry.extend(0.0).to_array()));
                Domain { low: grid.domain[0], size: grid.size, high: grid.domain[1], first }
            })
        });
        let bytes = [bytemuck::bytes_of(&domains), bytemuck::cast_slice(&entries)].concat();
        let buffer = Buffer::with_data(gpu, "colour table", &bytes, BufferUsageFlags::STORAGE_BUFFER)?;
        grade.lut_note = (input, output);
        Ok(Self { buffer })
    }
}
