//! The grade and the operator, run on a list of colours in place of a picture.

use anyhow::Result;
use ash::vk::BufferUsageFlags as Usage;
use glam::{UVec2, Vec3, Vec4};
use gpu_allocator::MemoryLocation;

use super::Inputs;
use crate::gpu::{Binding, Buffer, Frames, Use};
use crate::render::shaders;

const GROUP: usize = 64;

pub fn bake(frames: &mut Frames, inputs: &Inputs, colors: &[Vec3]) -> Result<Vec<Vec3>> {
    let pipeline = shaders::compute("bake", shaders::BAKE_COMP);
    let mut padded: Vec<_> = colors.iter().map(|color| color.extend(0.0)).collect();
    padded.resize(colors.len().next_multiple_of(GROUP), Vec4::ZERO);
    let bytes: &[u8] = bytemuck::cast_slice(&padded);
    let mut buffer = Buffer::new(&frames.gpu, "baked", bytes.len(), Usage::STORAGE_BUFFER, MemoryLocation::GpuToCpu)?;
    buffer.bytes_mut()?.copy_from_slice(bytes);

    frames.submit(|cmd| {
        cmd.pass("bake", |cmd| {
            inputs.bind(cmd, &pipeline, Some(Binding::storage(&buffer)))?;
            cmd.dispatch(UVec2::new((padded.len() / GROUP) as u32, 1));
            cmd.buffer_barrier(&buffer, Use::COMPUTE_WRITE, Use::HOST_READ);
            Ok(())
        })
    })?;
    frames.finish()?;
    Ok(bytemuck::pod_collect_to_vec(buffer.bytes()?).into_iter().take(colors.len()).map(Vec4::truncate).collect())
}
