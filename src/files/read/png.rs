//! PNG, through the `png` crate, with the colour space that its chunks give.

use anyhow::{Context, Result, bail};
use glam::UVec2;

use super::canvas::{Canvas, check_size};
use super::orientation::Orientation;
use super::transfer::{self, Transfer};
use super::{ReadOptions, Source, guard};
use crate::color::Primaries;
use crate::files::picture::{About, Picture};

/// No deflate stream shrinks its data by more.
const BEST_COMPRESSION: u64 = 1032;

pub fn read(Source { input, length }: Source<'_>, options: &ReadOptions) -> Result<Picture> {
    let mut decoder = png::Decoder::new(input);
    decoder.set_transformations(png::Transformations::EXPAND);
    let header = decoder.read_header_info()?;
    let size = check_size(UVec2::from(header.size()).as_u64vec2(), options)?;
    guard::at_least(header.raw_bytes() as u64 / BEST_COMPRESSION, length)?;

    let mut reader = decoder.read_info()?;
    let mut codes = guard::zeroed(reader.output_buffer_size().context("it is too large")?)?;
    let frame = reader.next_frame(&mut codes)?;
    // Exif may come after the pixels.
    reader.finish()?;

    let (primaries, transfer) = color_space(reader.info(), options)?;
    let orientation = Orientation::from_exif(reader.info().exif_metadata.as_deref());
    let canvas = Canvas::new(
        size,
        orientation,
        About { primaries, absolute: matches!(transfer, Transfer::Pq { .. }), ..About::new("PNG") },
        options,
    )?;
    let table = transfer.table(frame.bit_depth as u8);
    for (y, row) in (0..frame.height).zip(codes.chunks(frame.line_size)) {
        let samples: Vec<_> = match frame.bit_depth {
            png::BitDepth::Sixteen => {
                row.as_chunks().0.iter().map(|&code| table[usize::from(u16::from_be_bytes(code))]).collect()
            }
            _ => row.iter().map(|&code| table[usize::from(code)]).collect(),
        };
        canvas.put(UVec2::new(0, y), transfer::colors(&samples, frame.color_type.samples()));
    }
    Ok(canvas.finish())
}

/// cICP outranks an ICC profile (which is taken to be sRGB) and the sRGB chunk, and they outrank gAMA and cHRM.
fn color_space(info: &png::Info<'_>, options: &ReadOptions) -> Result<(Primaries, Transfer)> {
    if let Some(points) = info.coding_independent_code_points {
        // The numbers are those of ITU-T H.273.
        let primaries = match points.color_primaries {
            1 => Primaries::REC_709,
            9 => Primaries::REC_2020,
            12 => Primaries::DISPLAY_P3,
            other => bail!("its cICP primaries, number {other}, are not supported"),
        };
        let transfer = match points.transfer_function {
            1 | 6 | 14 | 15 => Transfer::Power(2.4),
            4 => Transfer::Power(2.2),
            8 => Transfer::Power(1.0),
            13 => Transfer::Srgb,
            16 => Transfer::Pq { paper_white: options.paper_white.into() },
            other => bail!("its cICP transfer curve, number {other}, is not supported"),
        };
        anyhow::ensure!(points.is_video_full_range_image, "its cICP chunk says narrow range, which is not supported");
        return Ok((primaries, transfer));
    }
    if info.srgb.is_some() || info.icc_profile.is_some() {
        return Ok((Primaries::REC_709, Transfer::Srgb));
    }
    let xy =
        info.chrm_chunk.map(|c| [c.red.0, c.red.1, c.green.0, c.green.1, c.blue.0, c.blue.1, c.white.0, c.white.1]);
    let primaries = xy.map_or(Primaries::REC_709, |xy| Primaries::new(xy.map(png::ScaledFloat::into_value)));
    // Programs write a gamma of 1/2.2 for sRGB.
    let power = info.gama_chunk.map(|gamma| f64::from(gamma.into_value()).recip());
    Ok((
        primaries,
        power.filter(|power| power.is_finite() && (power - 2.2).abs() > 0.05).map_or(Transfer::Srgb, Transfer::Power),
    ))
}
