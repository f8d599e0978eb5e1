//! JPEG, through the `image` crate.

use std::io::Cursor;

use anyhow::Result;
use glam::UVec2;
use image::ImageDecoder;

use super::canvas::{Canvas, MOST_PIXELS, check_size};
use super::gain_map::GainMap;
use super::jpeg_segments::Segments;
use super::orientation::Orientation;
use super::space::{self, Tags};
use super::transfer::Samples;
use super::{ReadOptions, Source, exr_layers, gain_numbers, guard};
use crate::files::picture::{About, Picture};

pub struct Codes {
    pub size: UVec2,
    pub channels: usize,
    pub rows: Vec<u8>,
}

pub fn read(Source { input, length }: Source<'_>, options: &ReadOptions) -> Result<Picture> {
    let mut file = guard::zeroed(usize::try_from(length)?)?;
    input.read_exact(&mut file)?;
    let Codes { size, channels, rows } = decode(&file, options)?;
    let segments = Segments::of(&file)?;

    let mut about = About::new("JPEG");
    let mut map = guard::contained(|| if options.as_frame { Ok(None) } else { gain_map(&file, &segments, options) })
        .inspect_err(|error| {
            about.warnings.push(format!("its gain map cannot be used ({error:#}), so the base picture is shown"))
        })
        .unwrap_or_default();
    if let Some(GainMap { form, .. }) = map {
        about.format = format!("JPEG with a gain map ({form})");
        about.layers.push("base".into());
        if exr_layers::find(&about.layers, options.layer.as_deref())? == 1 {
            about.layers.reverse();
            map = None;
        }
    }

    let samples = Samples::opaque(channels);
    let tags = Tags {
        icc: segments.icc(),
        exif_adobe_rgb: segments.exif().is_some_and(|exif| space::exif_says_adobe_rgb(&mut Cursor::new(exif))),
        integer: true,
        bits: Some(8),
        grey: samples.grey,
        ..Tags::default()
    };
    let canvas = Canvas::new(size, Orientation::from_exif(segments.exif()), about, &tags, options)?;
    for (y, row) in (0..).zip(rows.chunks(channels * size.x as usize)) {
        let mut light = canvas.decoder.row(row, samples);
        if let Some(map) = &map {
            map.apply(&mut light, y, size);
        }
        canvas.put(UVec2::new(0, y), &light);
    }
    Ok(canvas.finish())
}

fn gain_map(file: &[u8], segments: &Segments<'_>, options: &ReadOptions) -> Result<Option<GainMap>> {
    let Some((picture, numbers)) = gain_numbers::find(file, segments)? else { return Ok(None) };
    Ok(Some(GainMap::new(decode(picture, options)?, &numbers)))
}

fn decode(file: &[u8], options: &ReadOptions) -> Result<Codes> {
    let decoder = image::codecs::jpeg::JpegDecoder::new(Cursor::new(file))?;
    let size = check_size(UVec2::from(decoder.dimensions()).as_u64vec2(), MOST_PIXELS, options)?;
    Segments::of(file)?;
    // Each 8×8 block takes at least a bit.
    guard::at_least(size.as_u64vec2().element_product() / 512, file.len() as u64)?;
    let channels = usize::from(decoder.color_type().channel_count());
    let mut rows = guard::zeroed(usize::try_from(decoder.total_bytes())?)?;
    // A progressive file is held as 16-bit coefficients.
    guard::reserve(2 * rows.len())?;
    decoder.read_image(&mut rows)?;
    Ok(Codes { size, channels, rows })
}
