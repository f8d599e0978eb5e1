//! Writing OpenEXR: 32-bit float RGB, in losslessly compressed blocks of 16 rows.

use std::io::{Seek, Write};

use anyhow::{Context, Result};
use exr::block::chunk::{Chunk, CompressedBlock, CompressedScanLineBlock};
use exr::block::writer::ChunksWriter;
use exr::meta::attribute::{ChannelDescription, LineOrder, SampleType};
use exr::meta::{BlockDescription, header::Header};
use glam::UVec2;

use super::Texel;
use super::parallel::in_parallel;

const BLOCK_ROWS: usize = 16;
/// Enough to keep a few cores busy.
const BLOCKS_AT_ONCE: usize = 4;

pub fn write_exr(
    file: impl Write + Seek,
    size: UVec2,
    texel: Texel,
    mut bands: impl Iterator<Item = Result<Vec<u8>>>,
) -> Result<()> {
    let (width, height) = (size.x as usize, size.y as usize);
    let channels = ["B", "G", "R"].map(|name| ChannelDescription::named(name, SampleType::F32));
    let mut header = Header::new("".into(), (width, height), channels.into_iter().collect()).with_encoding(
        exr::compression::Compression::ZIP16,
        BlockDescription::ScanLines,
        LineOrder::Increasing,
    );
    header.own_attributes.layer_name = None;

    let (row_bytes, mut waiting) = (width * texel.bytes(), Vec::new());
    let mut write_from = |top: usize, chunks: &mut dyn FnMut(usize, Chunk) -> exr::error::UnitResult| {
        let bytes = (BLOCKS_AT_ONCE * BLOCK_ROWS).min(height - top) * row_bytes;
        while waiting.len() < bytes {
            waiting.extend_from_slice(&bands.next().context("the picture ended early")??);
        }
        let blocks: Vec<_> = waiting[..bytes].chunks(BLOCK_ROWS * row_bytes).collect();
        let blocks = in_parallel(blocks.len(), usize::MAX, |index| compress(&planar(blocks[index], width, texel)))?;
        for (index, compressed_pixels_le) in (top / BLOCK_ROWS..).zip(blocks) {
            let block = CompressedScanLineBlock { y_coordinate: (index * BLOCK_ROWS) as i32, compressed_pixels_le };
            chunks(index, Chunk { layer_index: 0, compressed_block: CompressedBlock::ScanLine(block) })?;
        }
        waiting.drain(..bytes);
        anyhow::Ok(())
    };

    // The exr crate's callback cannot return our error, so it is carried round.
    let mut result = Ok(());
    let written = exr::block::write(file, [header].into_iter().collect(), true, |_, chunks| {
        let mut tops = (0..height).step_by(BLOCKS_AT_ONCE * BLOCK_ROWS);
        result = tops.try_for_each(|top| write_from(top, &mut |index, chunk| chunks.write_chunk(index, chunk)));
        Ok(())
    });
    result.and(written.map_err(Into::into))
}

/// Each row's blue, then its green, then its red.
fn planar(rows: &[u8], width: usize, texel: Texel) -> Vec<[u8; 4]> {
    let mut samples = Vec::with_capacity(3 * rows.len() / texel.bytes());
    for row in rows.chunks(width * texel.bytes()) {
        let pixels: Vec<_> = row.chunks(texel.bytes()).map(|bytes| texel.rgb(bytes)).collect();
        [2, 1, 0]
            .into_iter()
            .for_each(|channel| samples.extend(pixels.iter().map(|pixel| pixel[channel].to_le_bytes())));
    }
    samples
}

/// OpenEXR's ZIP: even bytes and then odd ones, as differences, deflated. The crate's own has no quick level, and
/// a search for repeats finds few among floats.
fn compress(samples: &[[u8; 4]]) -> Vec<u8> {
    let pairs: Vec<[u8; 2]> =
        samples.iter().map(|it| [it[0], it[2]]).chain(samples.iter().map(|it| [it[1], it[3]])).collect();
    let sorted = pairs.as_flattened();
    let differences = sorted.iter().zip(&sorted[1..]).map(|(before, byte)| byte.wrapping_sub(*before) ^ 0x80);
    let deflated =
        miniz_oxide::deflate::compress_to_vec_zlib(&[sorted[0]].into_iter().chain(differences).collect::<Vec<_>>(), 1);
    // A block that would not shrink is stored as it is.
    if deflated.len() < sorted.len() { deflated } else { samples.as_flattened().into() }
}
