//! TIFF, through the `tiff` crate, a strip or a tile at a time. Floats are linear and integers are sRGB.

use std::ops::Range;

use anyhow::{Result, anyhow, bail, ensure};
use glam::UVec2;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use super::canvas::{Canvas, check_size};
use super::orientation::Orientation;
use super::transfer::Transfer;
use super::{ReadOptions, Source, guard};
use crate::files::picture::{About, Picture};

const CONVERT: &str = "\n  Convert it to PNG or, if it holds floats, to EXR: oiiotool in.tif -o out.png";

pub fn read(source: Source<'_>, options: &ReadOptions) -> Result<Picture> {
    // The crate's errors give their own text again as their cause.
    read_first_picture(source, options).map_err(|error| match error.downcast() {
        Ok(TiffError::IoError(cause)) => cause.into(),
        Ok(TiffError::UnsupportedError(cause)) => anyhow!("{cause}{CONVERT}"),
        Ok(other) => anyhow!("{other}"),
        Err(ours) => ours,
    })
}

fn read_first_picture(Source { input, .. }: Source<'_>, options: &ReadOptions) -> Result<Picture> {
    const JPEG: u16 = 7;
    let mut decoder = Decoder::new(input)?;
    let is_thumbnail = decoder.find_tag_unsigned::<u32>(Tag::NewSubfileType)?.is_some_and(|kind| kind & 1 == 1);
    if is_thumbnail && decoder.more_images() {
        decoder.next_image()?;
    }
    let size = check_size(UVec2::from(decoder.dimensions()?).as_u64vec2(), options)?;
    let kind = decoder.colortype()?;
    let (colors, bits) = match kind {
        ColorType::Gray(bits) | ColorType::GrayA(bits) | ColorType::Multiband { bit_depth: bits, num_samples: 2 } => {
            (1, bits)
        }
        ColorType::RGB(bits) | ColorType::RGBA(bits) | ColorType::Multiband { bit_depth: bits, .. } => (3, bits),
        ColorType::YCbCr(8) if decoder.find_tag_unsigned(Tag::Compression)? == Some(JPEG) => (3, 8),
        _ => bail!("its colours are neither RGB nor grey{CONVERT}"),
    };
    ensure!([8, 16, 32, 64].contains(&bits), "it has {bits}-bit samples{CONVERT}");
    let planar = decoder.find_tag_unsigned::<u16>(Tag::PlanarConfiguration)? == Some(2);
    let samples = decoder.find_tag_unsigned::<u16>(Tag::SamplesPerPixel)?.unwrap_or(1);
    let orientation = Orientation::from_tag(decoder.find_tag_unsigned(Tag::Orientation).ok().flatten().unwrap_or(1));
    let canvas = Canvas::new(size, orientation, About { grey: colors == 1, ..About::new("TIFF") }, options)?;

    // One strip may be the whole picture, which is beyond the crate's own limits.
    let stored = UVec2::from(decoder.chunk_dimensions()).max(UVec2::ONE);
    let chunk = stored.min(size);
    ensure!(stored.x <= size.x.max(1 << 14), "its tiles are too wide");
    guard::reserve(stored.x as usize * chunk.y as usize * usize::from(samples) * usize::from(bits / 8))?;
    let mut decoder = decoder.with_limits(Limits::unlimited());

    // The channels are either interleaved in one chunk, or a chunk each.
    let (planes, stride) = if planar { (colors, 1) } else { (1, usize::from(kind.num_samples())) };
    // Rows keep the padding of a tile at the edge. Asked to cut it off, the crate fails on some LZW data.
    let row_length = stored.x as usize * stride;
    let mut planes: Vec<_> = (0..planes).map(|_| DecodingResult::U8(Vec::new())).collect();

    let table = Transfer::Srgb.table(bits.min(16));
    let grid = UVec2::new(size.x.div_ceil(chunk.x), size.y.div_ceil(chunk.y));
    for index in 0..grid.element_product() {
        let corner = UVec2::new(index % grid.x, index / grid.x) * chunk;
        let UVec2 { x: width, y: height } = chunk.min(size - corner);
        for (number, plane) in (0..).zip(&mut planes) {
            decoder.read_chunk_to_buffer(
                plane,
                index + number * grid.element_product(),
                row_length * usize::from(bits / 8),
            )?;
            if let (ColorType::YCbCr(_), DecodingResult::U8(codes)) = (kind, plane) {
                codes.as_chunks_mut().0.iter_mut().for_each(|pixel| *pixel = ycbcr_to_rgb(*pixel));
            }
        }
        for y in 0..height {
            let start = y as usize * row_length;
            let row = start..start + width as usize * stride;
            let rows = planes.iter().map(|plane| linear(plane, row.clone(), &table)).collect::<Result<Vec<_>>>()?;
            let sample = |x: usize, color: usize| if planar { rows[color][x] } else { rows[0][x * stride + color] };
            let pixels = (0..width as usize).map(|x| [0, 1, 2].map(|color| sample(x, color % colors as usize)));
            canvas.put(corner + UVec2::new(0, y), pixels);
        }
    }
    Ok(canvas.finish())
}

/// As JFIF defines it.
fn ycbcr_to_rgb(codes: [u8; 3]) -> [u8; 3] {
    let [y, cb, cr] = [f32::from(codes[0]), f32::from(codes[1]) - 128.0, f32::from(codes[2]) - 128.0];
    [y + 1.402 * cr, y - 0.344136 * cb - 0.714136 * cr, y + 1.772 * cb].map(|code| code.round() as u8)
}

fn linear(chunk: &DecodingResult, range: Range<usize>, table: &[f32]) -> Result<Vec<f32>> {
    fn convert<T: Copy>(samples: &[T], convert: impl Fn(T) -> f32) -> Vec<f32> {
        samples.iter().copied().map(convert).collect()
    }
    let signal = |code: f64, top: f64| Transfer::Srgb.decode(code / top);
    Ok(match chunk {
        DecodingResult::F16(samples) => convert(&samples[range], f32::from),
        DecodingResult::F32(samples) => samples[range].to_vec(),
        DecodingResult::F64(samples) => convert(&samples[range], |sample| sample as f32),
        DecodingResult::U8(samples) => convert(&samples[range], |code| table[usize::from(code)]),
        DecodingResult::U16(samples) => convert(&samples[range], |code| table[usize::from(code)]),
        DecodingResult::U32(samples) => convert(&samples[range], |code| signal(code.into(), u32::MAX.into())),
        DecodingResult::I8(samples) => convert(&samples[range], |code| signal(code.into(), i8::MAX.into())),
        DecodingResult::I16(samples) => convert(&samples[range], |code| signal(code.into(), i16::MAX.into())),
        DecodingResult::I32(samples) => convert(&samples[range], |code| signal(code.into(), i32::MAX.into())),
        DecodingResult::U64(_) | DecodingResult::I64(_) => {
            bail!("it has 64-bit integers{CONVERT}")
        }
    })
}
