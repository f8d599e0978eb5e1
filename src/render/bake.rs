//! The grade and the operator, run on a list of colours in place of a picture.

use anyhow::Result;
use ash::vk::{BufferUsageFlags, DescriptorType};
use glam::{UVec2, Vec3, Vec4};
use gpu_allocator::MemoryLocation;

use super::shaders;
use super::transform::{Push, Transform};
use crate::gpu::{Binding, Buffer, Frames, Use};

pub fn bake(frames: &mut Frames, transform: &Transform, colors: &[Vec3]) -> Result<Vec<Vec3>> {
    let gpu = &frames.gpu.clone();
    let bindings = [&Transform::BINDINGS[..], &[DescriptorType::STORAGE_BUFFER]].concat();
    let pipeline = shaders::compute::<Push>(gpu, "bake", shaders::BAKE_COMP, &bindings)?;

    let padded: Vec<_> = colors.iter().map(|color| color.extend(0.0)).collect();
    let mut buffer = Buffer::new(
        gpu,
        "baked colours",
        size_of_val(&padded[..]),
        BufferUsageFlags::STORAGE_BUFFER,
        MemoryLocation::GpuToCpu,
    )?;
    buffer.bytes_mut()?.copy_from_slice(bytemuck::cast_slice(&padded));

    frames.submit(|cmd| {
        cmd.pass("bake", |cmd| {
            transform.bind(cmd, &pipeline, &[colors.len() as u32], &[Binding::storage(&buffer)])?;
            cmd.dispatch(UVec2::new(colors.len().div_ceil(64) as u32, 1));
            cmd.buffer_barrier(&buffer, Use::COMPUTE_WRITE, Use::HOST_READ);
            Ok(())
        })
    })?;
    frames.finish()?;
    Ok(bytemuck::pod_collect_to_vec(buffer.bytes()?).into_iter().map(Vec4::truncate).collect())
}
