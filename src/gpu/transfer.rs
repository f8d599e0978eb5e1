//! Copies between the host and images, and between mip levels.

use std::ops::Range;

use anyhow::Result;
use ash::vk::{self, ImageLayout as Layout};
use gpu_allocator::MemoryLocation;

use super::{Buffer, Commands, Frames, Image, Use, View};

impl Commands<'_> {
    /// Writes tightly packed `texels` to some rows of an image that is in `Use::TRANSFER_WRITE`.
    pub fn upload(&self, target: &View, rows: Range<u32>, texels: &[u8]) -> Result<()> {
        let staging = Buffer::with_data(self.gpu, "staging", texels, vk::BufferUsageFlags::TRANSFER_SRC)?;
        let (regions, layout) = ([band(target, rows)], Layout::TRANSFER_DST_OPTIMAL);
        unsafe { self.gpu.device.cmd_copy_buffer_to_image(self.raw, *staging.raw, target.image, layout, &regions) };
        Ok(())
    }

    /// Zeroes some bytes of a buffer that is in `Use::TRANSFER_WRITE`.
    pub fn zero(&self, buffer: &Buffer, bytes: Range<usize>) {
        unsafe { self.gpu.device.cmd_fill_buffer(self.raw, *buffer.raw, bytes.start as u64, bytes.len() as u64, 0) };
    }

    /// The start of a buffer in `Use::TRANSFER_READ` becomes these bytes of `Frames::read_back`, when this
    /// frame has finished. Nothing waits for that.
    pub fn read_back(&mut self, source: &Buffer, bytes: Range<usize>) {
        let region = vk::BufferCopy { src_offset: 0, dst_offset: bytes.start as u64, size: bytes.len() as u64 };
        unsafe { self.gpu.device.cmd_copy_buffer(self.raw, *source.raw, *self.slot.mailbox.raw, &[region]) };
        self.buffer_barrier(&self.slot.mailbox, Use::TRANSFER_WRITE, Use::HOST_READ);
        self.slot.posted = self.slot.posted.max(bytes.end);
    }

    /// Fills each mip level from the one above it. The image goes from `TRANSFER_WRITE` to `TRANSFER_READ`.
    /// A blit filters an sRGB image in linear light, so the small levels keep their brightness.
    pub fn generate_mips(&self, image: &Image) {
        let corners = |view: &View| {
            [vk::Offset3D::default(), vk::Offset3D { x: view.size.x as i32, y: view.size.y as i32, z: 1 }]
        };
        self.barrier(&image.levels[0], Use::TRANSFER_WRITE, Use::TRANSFER_READ);
        for [large, small] in image.levels.array_windows() {
            let blit = vk::ImageBlit::default()
                .src_subresource(large.layers())
                .src_offsets(corners(large))
                .dst_subresource(small.layers())
                .dst_offsets(corners(small));
            let (raw, from, to) = (image.image, Layout::TRANSFER_SRC_OPTIMAL, Layout::TRANSFER_DST_OPTIMAL);
            unsafe { self.gpu.device.cmd_blit_image(self.raw, raw, from, raw, to, &[blit], vk::Filter::LINEAR) };
            self.barrier(small, Use::TRANSFER_WRITE, Use::TRANSFER_READ);
        }
    }
}

/// Reads an image back as bands of rows from the top, so that the host never holds a second copy of all of it.
/// The image is in `state` before and after.
pub fn download(
    frames: &mut Frames,
    source: View,
    state: Use,
    texel_bytes: usize,
) -> Result<impl Iterator<Item = Result<Vec<u8>>>> {
    const BAND_BYTES: usize = 2 << 20;
    let (row_bytes, height) = (source.size.x as usize * texel_bytes, source.size.y);
    let band_rows = (BAND_BYTES / row_bytes).clamp(1, height as usize);
    let usage = vk::BufferUsageFlags::TRANSFER_DST;
    let buffer = Buffer::new(&frames.gpu, "read-back", band_rows * row_bytes, usage, MemoryLocation::GpuToCpu)?;

    Ok((0..height).step_by(band_rows).map(move |top| {
        let rows = top..height.min(top + band_rows as u32);
        frames.submit(|cmd| {
            cmd.barrier(&source, state, Use::TRANSFER_READ);
            let (regions, layout) = ([band(&source, rows.clone())], Layout::TRANSFER_SRC_OPTIMAL);
            unsafe { cmd.gpu.device.cmd_copy_image_to_buffer(cmd.raw, source.image, layout, *buffer.raw, &regions) };
            cmd.barrier(&source, Use::TRANSFER_READ, state);
            // The fence says that the copy has finished; only this makes it visible to the host.
            cmd.buffer_barrier(&buffer, Use::TRANSFER_WRITE, Use::HOST_READ);
            Ok(())
        })?;
        frames.finish()?;
        Ok(buffer.bytes()?[..rows.len() * row_bytes].to_vec())
    }))
}

fn band(view: &View, rows: Range<u32>) -> vk::BufferImageCopy {
    vk::BufferImageCopy::default()
        .image_subresource(view.layers())
        .image_offset(vk::Offset3D { x: 0, y: rows.start as i32, z: 0 })
        .image_extent(vk::Extent3D { width: view.size.x, height: rows.end - rows.start, depth: 1 })
}
