//! PNG, through the `png` crate, with the colour space that its chunks give.

use std::io::{Cursor, SeekFrom};

use anyhow::{Context, Result};
use glam::UVec2;

use super::canvas::{Canvas, MOST_PIXELS, check_size};
use super::orientation::Orientation;
use super::space::{self, Tags};
use super::transfer::Samples;
use super::{Input, ReadOptions, Source, guard};
use crate::color::Primaries;
use crate::files::picture::{About, Picture};

/// No deflate stream shrinks its data by more.
const BEST_COMPRESSION: u64 = 1032;

pub fn read(Source { input, length }: Source<'_>, options: &ReadOptions) -> Result<Picture> {
    let has_profile = has_profile(input).unwrap_or(false);
    input.rewind()?;
    let mut decoder = png::Decoder::new(input);
    decoder.set_transformations(png::Transformations::EXPAND);
    let header = decoder.read_header_info()?;
    let size = check_size(UVec2::from(header.size()).as_u64vec2(), MOST_PIXELS, options)?;
    guard::at_least(header.raw_bytes() as u64 / BEST_COMPRESSION, length)?;

    let mut reader = decoder.read_info()?;
    let mut codes = guard::zeroed(reader.output_buffer_size().context("it is too large")?)?;
    let frame = reader.next_frame(&mut codes)?;
    // Exif may come after the pixels.
    reader.finish()?;

    let (info, count) = (reader.info(), frame.color_type.samples());
    let samples = Samples { alpha: count.is_multiple_of(2).then(|| count - 1), ..Samples::opaque(count) };
    let xy =
        info.chrm_chunk.map(|c| [c.red.0, c.red.1, c.green.0, c.green.1, c.blue.0, c.blue.1, c.white.0, c.white.1]);
    let exif = info.exif_metadata.as_deref();
    let tags = Tags {
        cicp: (info.coding_independent_code_points)
            .map(|points| (points.color_primaries, points.transfer_function, points.is_video_full_range_image)),
        icc: has_profile.then(|| info.icc_profile.as_deref().unwrap_or_default().into()),
        srgb_chunk: info.srgb.is_some(),
        chromaticities: xy.map(|xy| Primaries::new(xy.map(png::ScaledFloat::into_value))),
        power: info.gama_chunk.map(|gamma| f64::from(gamma.into_value()).recip()),
        exif_adobe_rgb: exif.is_some_and(|exif| space::exif_says_adobe_rgb(&mut Cursor::new(exif))),
        integer: true,
        bits: Some(frame.bit_depth as u8),
        grey: samples.grey,
        ..Tags::default()
    };
    let orientation = Orientation::from_exif(exif);
    let density = info.pixel_dims.map(|density| [density.xppu as f32, density.yppu as f32]);
    let about = About { pixel_aspect: orientation.pixel_aspect(density), ..About::new("PNG") };

    let canvas = Canvas::new(size, orientation, about, &tags, options)?;
    for (y, row) in (0..frame.height).zip(codes.chunks(frame.line_size)) {
        let light = if frame.bit_depth == png::BitDepth::Sixteen {
            canvas.decoder.row(&row.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect::<Vec<_>>(), samples)
        } else {
            canvas.decoder.row(row, samples)
        };
        canvas.put(UVec2::new(0, y), &light);
    }
    Ok(canvas.finish())
}

/// The crate drops a damaged profile without a word, so this looks for its chunk.
fn has_profile(input: &mut dyn Input) -> Result<bool> {
    input.seek(SeekFrom::Start(8))?;
    loop {
        let mut heading = [[0; 4]; 2];
        input.read_exact(heading.as_flattened_mut())?;
        match &heading[1] {
            b"iCCP" | b"IDAT" => return Ok(heading[1] == *b"iCCP"),
            _ => input.seek_relative(i64::from(u32::from_be_bytes(heading[0])) + 4)?,
        }
    }
}
