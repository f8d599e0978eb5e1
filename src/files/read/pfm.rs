//! Portable float maps: four words of text, then 32-bit floats in rows from the bottom.

use std::io::Read;

use anyhow::{Context, Result, bail, ensure};
use glam::{U64Vec2, UVec2};

use super::canvas::{Canvas, MOST_STREAMED, check_size};
use super::orientation::Orientation;
use super::space::Tags;
use super::transfer::Samples;
use super::{Input, ReadOptions, Source, guard};
use crate::files::picture::{About, Picture};

pub fn read(Source { input, length }: Source<'_>, options: &ReadOptions) -> Result<Picture> {
    let channels = if word(input)?.0 == "PF" { 3 } else { 1 };
    let mut side = || word(input)?.0.parse::<u64>().context("its size is not two whole numbers");
    let size = check_size(U64Vec2::new(side()?, side()?), MOST_STREAMED, options)?;
    // The sign gives the byte order. The magnitude is a unit, and is not applied.
    let (scale, ending) = word(input)?;
    let scale =
        scale.parse().ok().filter(|scale: &f32| scale.is_normal()).context("its scale is not a number other than 0")?;
    let float = if scale < 0.0 { f32::from_le_bytes } else { f32::from_be_bytes };

    let row_bytes = 4 * channels * size.x as usize;
    let end = input.stream_position()? + row_bytes as u64 * u64::from(size.y);
    guard::at_least(end, length)?;
    // The first float may begin with a line feed too, so only a spare byte shows a CRLF.
    if ending == b'\r' && length > end {
        input.seek_relative(1)?;
    }

    let tags = Tags { grey: channels == 1, ..Tags::default() };
    let canvas =
        Canvas::new(size, Orientation { flip_y: true, ..Default::default() }, About::new("PFM"), &tags, options)?;
    let mut row = vec![0; row_bytes];
    for y in 0..size.y {
        input.read_exact(&mut row)?;
        let samples: Vec<_> = row.as_chunks().0.iter().copied().map(float).collect();
        canvas.put(UVec2::new(0, y), &canvas.decoder.row(&samples, Samples::opaque(channels)));
    }
    Ok(canvas.finish())
}

/// The next word, past any comments, and the one byte of space that ends it.
fn word(input: &mut dyn Input) -> Result<(String, u8)> {
    let (mut word, mut in_comment) = (String::new(), false);
    for byte in input.take(4096).bytes() {
        match byte? {
            b'\n' if in_comment => in_comment = false,
            _ if in_comment => {}
            b'#' if word.is_empty() => in_comment = true,
            space if space.is_ascii_whitespace() && !word.is_empty() => return Ok((word, space)),
            space if space.is_ascii_whitespace() => {}
            byte => word.push(byte.into()),
        }
        ensure!(word.len() < 64, "its header is not text");
    }
    bail!("its header does not end")
}
