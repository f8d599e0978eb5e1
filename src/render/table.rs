//! A `.cube` table on the GPU.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use ash::vk::BufferUsageFlags;
use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use super::shaders::test_layout;
use crate::files::{self, Table, TableInput, TableOutput};
use crate::gpu::{Buffer, Gpu};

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
    /// What the file says of itself.
    pub note: (Option<TableInput>, Option<TableOutput>),
}

impl LoadedTable {
    /// With no path the table is empty: a shader's bindings must be valid even when it reads none of them.
    pub fn new(gpu: &Arc<Gpu>, path: Option<&Path>) -> Result<Self> {
        let Table { curves, cube, input, output } = path.map(files::read_cube).transpose()?.unwrap_or_default();
        let mut entries = vec![[0.0f32; 4]];
        let domains = [curves, cube].map(|grid| {
            grid.map_or_else(Domain::default, |grid| {
                let first = entries.len() as u32;
                entries.extend(grid.entries.iter().map(|entry| entry.extend(0.0).to_array()));
                Domain { low: grid.domain[0], size: grid.size, high: grid.domain[1], first }
            })
        });
        let bytes = [bytemuck::bytes_of(&domains), bytemuck::cast_slice(&entries)].concat();
        Ok(Self {
            buffer: Buffer::with_data(gpu, "colour table", &bytes, BufferUsageFlags::STORAGE_BUFFER)?,
            note: (input, output),
        })
    }
}
