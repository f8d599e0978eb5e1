//! TIFF, through the `tiff` crate, a strip or a tile at a time. Floats are linear and integers are sRGB.

use std::ops::Range;

use anyhow::{Result, bail, ensure};
use glam::UVec2;
use tiff::ColorType;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::canvas::{Canvas, check_size};
use super::orientation::Orientation;
use super::transfer::Transfer;
use super::{ReadOptions, Source, guard};
use crate::files::picture::{About, Picture};

pub fn read(Source { input, .. }: Source<'_>, options: &ReadOptions) -> Result<Picture> {
    let mut decoder = Decoder::new(input)?;
    let size = check_size(UVec2::from(decoder.dimensions()?).as_u64vec2(), options)?;
    let (colors, bits) = match decoder.colortype()? {
        ColorType::RGB(bits) | ColorType::RGBA(bits) => (3, bits),
        ColorType::Gray(bits) | ColorType::GrayA(bits) | ColorType::Multiband { bit_depth: bits, num_samples: 2 } => {
            (1, bits)
        }
        other => bail!("its colours are {other:?}\n  Convert it to RGB or grey first."),
    };
    ensure!([8, 16, 32, 64].contains(&bits), "it has {bits} bits a sample\n  Convert it to 8, 16 or 32 first.");
    let planar = decoder.find_tag_unsigned::<u16>(Tag::PlanarConfiguration)? == Some(2);
    let samples = decoder.find_tag_unsigned::<u16>(Tag::SamplesPerPixel)?.unwrap_or(1);
    let orientation = Orientation::from_tag(decoder.find_tag_unsigned(Tag::Orientation).ok().flatten().unwrap_or(1));
    let canvas = Canvas::new(size, orientation, About { grey: colors == 1, ..About::new("TIFF") }, options)?;

    // One strip may be the whole picture, which is beyond the crate's own limits.
    let chunk = UVec2::from(decoder.chunk_dimensions()).clamp(UVec2::ONE, size);
    guard::reserve(chunk.x as usize * chunk.y as usize * usize::from(samples) * usize::from(bits / 8))?;
    let mut decoder = decoder.with_limits(Limits::unlimited());

    let table = Transfer::Srgb.table(bits.min(16));
    let grid = UVec2::new(size.x.div_ceil(chunk.x), size.y.div_ceil(chunk.y));
    for index in 0..grid.element_product() {
        let corner = UVec2::new(index % grid.x, index / grid.x) * chunk;
        let UVec2 { x: width, y: height } = chunk.min(size - corner);
        // The channels are either interleaved in one chunk, or a chunk each.
        let planes = (0..if planar { colors } else { 1 })
            .map(|plane| decoder.read_chunk(index + plane * grid.element_product()));
        let planes = planes.collect::<Result<Vec<_>, _>>()?;
        let stride = if planar { 1 } else { usize::from(decoder.colortype()?.num_samples()) };

        let row_length = width as usize * stride;
        for y in 0..height {
            let row = y as usize * row_length..(y as usize + 1) * row_length;
            let rows = planes.iter().map(|plane| linear(plane, row.clone(), &table)).collect::<Result<Vec<_>>>()?;
            let sample = |x: usize, color: usize| if planar { rows[color][x] } else { rows[0][x * stride + color] };
            let pixels = (0..width as usize).map(|x| [0, 1, 2].map(|color| sample(x, color % colors as usize)));
            canvas.put(corner + UVec2::new(0, y), pixels);
        }
    }
    Ok(canvas.finish())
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
            bail!("it has 64-bit integers\n  Convert it to float first.")
        }
    })
}
