//! TIFF, through the `tiff` crate, a strip or a tile at a time.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use anyhow::{Context, Result, anyhow, bail, ensure};
use glam::{U64Vec2, UVec2};
use tiff::TiffError;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::canvas::{Canvas, MOST_PIXELS, check_size};
use super::ifd::Directory;
use super::orientation::Orientation;
use super::space::{self, Tags};
use super::transfer::Samples;
use super::{Input, ReadOptions, Source, guard, logluv};
use crate::color::Primaries;
use crate::files::converter::Foreign;
use crate::files::picture::{About, Picture};

/// How the pixels are stored.
#[derive(Clone, Copy, PartialEq)]
enum Coding {
    Plain,
    /// Only as JPEG has it.
    YCbCr,
    LogLuv,
}

struct Layout {
    size: UVec2,
    bits: u8,
    planar: bool,
    samples: Samples,
    coding: Coding,
}

pub fn read(Source { mut input, .. }: Source<'_>, options: &ReadOptions) -> Result<Picture> {
    let first = Directory::first(&mut input).context("the file is cut short")?;
    let is_thumbnail = first.number(&mut input, Tag::NewSubfileType.to_u16()).is_some_and(|kind| kind & 1 == 1);
    let second = is_thumbnail.then(|| first.next(&mut input)).flatten();
    let tags = second.as_ref().unwrap_or(&first);

    let is_float = tags.number(&mut input, Tag::SampleFormat.to_u16()) == Some(3);
    // Some programs scale a palette's codes by 256. oiiotool divides by 257 and rounds down, which loses one.
    let palette = tags.numbers(&mut input, Tag::ColorMap.to_u16());
    let is_one_short = palette.is_some_and(|entries| entries.iter().all(|entry| entry % 256 == 0));
    let mend = if is_one_short { "--dup --minc 0.00392157 --add " } else { "" };
    let foreign = |form: &str| {
        let (page, depth) = (u8::from(second.is_some()), if is_float { "float" } else { "uint16" });
        let plainly = format!("{mend}--eraseattrib tiff:.* -d {depth} --compression zip");
        Foreign::for_oiiotool(
            format!("a TIFF file with {form}"),
            format!("--no-autopremult in.tif --subimage {page} {plainly} -o out.tif"),
        )
    };
    let layout = layout(tags, input, options, &foreign)?;
    let canvas = canvas(tags, input, &layout, is_float, options)?;
    // The crate's errors give their own text again as their cause.
    paint(&canvas, tags, second.is_some(), input, &layout).map_err(|error| match error.downcast() {
        Ok(TiffError::IoError(cause)) => cause.into(),
        Ok(TiffError::UnsupportedError(cause)) => foreign(&format!("a rare layout ({cause})")).into(),
        Ok(other) => anyhow!("{other}"),
        Err(ours) => ours,
    })?;
    Ok(canvas.finish())
}

fn layout(
    tags: &Directory,
    mut input: &mut dyn Input,
    options: &ReadOptions,
    foreign: &dyn Fn(&str) -> Foreign,
) -> Result<Layout> {
    let extras = tags.numbers(&mut input, Tag::ExtraSamples.to_u16()).unwrap_or_default();
    let mut number = |tag: Tag, default| tags.number(&mut input, tag.to_u16()).unwrap_or(default);
    let size = check_size(U64Vec2::new(number(Tag::ImageWidth, 0), number(Tag::ImageLength, 0)), MOST_PIXELS, options)?;
    let (count, bits) = (usize::from(number(Tag::SamplesPerPixel, 1) as u16), number(Tag::BitsPerSample, 1));
    let colors = count.checked_sub(extras.len()).filter(|&colors| colors > 0).context("it has no colour channel")?;

    // oiiotool would misread these without a word.
    let kind = number(Tag::PhotometricInterpretation, 1);
    let lacks_depth = number(Tag::BitsPerSample, 0) == 0;
    ensure!(
        !lacks_depth && (extras.is_empty() || ![0, 3, 5].contains(&kind)),
        "it is a TIFF file with {}\n  Convert it, with ImageMagick: magick in.tif -colorspace sRGB out.png",
        if lacks_depth { "1-bit samples" } else { "alpha beside a palette, inks or inverted grey" }
    );
    ensure!(number(Tag::FillOrder, 1) == 1, foreign("its bits in reverse order"));
    let coding = match (kind, number(Tag::Compression, 1)) {
        (32844 | 32845, 34676) => Coding::LogLuv,
        (32845, _) => {
            bail!("it is a 24-bit LogLuv TIFF file\n  Convert it, with pfstools: pfsin in.tif | pfsout out.exr")
        }
        (_, 50000) => bail!(foreign("Zstandard compression")),
        (0..=2, _) => Coding::Plain,
        (6, 7) if bits == 8 && count == 3 => Coding::YCbCr,
        (3, _) => bail!(foreign("a palette")),
        (5, _) => bail!(Foreign { is_rough: true, ..foreign("CMYK colours") }),
        (6, _) => bail!(foreign("YCbCr colours")),
        (8..=10, _) => bail!(Foreign { is_rough: true, ..foreign("Lab colours") }),
        (other, _) => bail!(foreign(&format!("colours of kind {other}"))),
    };
    ensure!(coding == Coding::LogLuv || [8, 16, 32, 64].contains(&bits), foreign(&format!("{bits}-bit samples")));
    const STRAIGHT_ALPHA: u64 = 2;
    let alpha = extras.iter().position(|&kind| kind == STRAIGHT_ALPHA).map(|index| colors + index);
    let (planar, samples) = (number(Tag::PlanarConfiguration, 1) == 2, Samples { count, grey: colors < 3, alpha });
    Ok(Layout { size, bits: bits as u8, planar, samples, coding })
}

fn canvas(
    tags: &Directory,
    mut input: &mut dyn Input,
    layout: &Layout,
    is_float: bool,
    options: &ReadOptions,
) -> Result<Canvas> {
    let (grey, is_logluv) = (layout.samples.grey, layout.coding == Coding::LogLuv);
    let is_unsigned = matches!(tags.number(&mut input, Tag::SampleFormat.to_u16()), None | Some(1)) && !is_logluv;
    let profile = Tag::IccProfile.to_u16();
    let color = Tags {
        icc: tags.locate(profile).filter(|_| !is_logluv).map(|_| tags.bytes(&mut input, profile).unwrap_or_default()),
        chromaticities: (is_logluv && !grey).then_some(Primaries::XYZ),
        exif_adobe_rgb: !is_float && space::exif_says_adobe_rgb(&mut input),
        integer: !is_float && !is_logluv,
        bits: Some(layout.bits).filter(|&bits| is_unsigned && bits <= 16),
        grey,
        ..Tags::default()
    };
    let orientation = Orientation::from_tag(tags.number(&mut input, Tag::Orientation.to_u16()).unwrap_or(1) as u8);
    let [x, y] = [Tag::XResolution, Tag::YResolution].map(|tag| tags.ratio(&mut input, tag.to_u16()));
    let pixel_aspect = orientation.pixel_aspect(x.zip(y).map(Into::into));
    let about = About { pixel_aspect, ..About::new(if is_logluv { "TIFF (LogLuv)" } else { "TIFF" }) };
    Canvas::new(layout.size, orientation, about, &color, options)
}

fn paint(canvas: &Canvas, tags: &Directory, second: bool, mut input: &mut dyn Input, layout: &Layout) -> Result<()> {
    let &Layout { size, bits, planar, samples, coding } = layout;
    let mut list = |tiles: Tag, strips: Tag| {
        tags.numbers(&mut input, tiles.to_u16()).or_else(|| tags.numbers(&mut input, strips.to_u16()))
    };
    let places = list(Tag::TileOffsets, Tag::StripOffsets).zip(list(Tag::TileByteCounts, Tag::StripByteCounts));
    let (offsets, lengths) = places.context("it does not say where its pixels are")?;

    input.rewind()?;
    let disguised = coding == Coding::LogLuv || (samples.count > 3 && !samples.grey);
    let patch = tags.locate(Tag::PhotometricInterpretation.to_u16()).filter(|_| disguised);
    let mut decoder = Decoder::new(AsGrey {
        input,
        value: patch.map_or(0..0, |(at, size, _)| at..at.saturating_add(size)),
        big_endian: tags.big_endian,
    })?;
    if second {
        decoder.next_image()?;
    }
    ensure!(UVec2::from(decoder.dimensions()?) == size, "it has two sizes");

    // One strip may be the whole picture, which is beyond the crate's own limits.
    let stored = UVec2::from(decoder.chunk_dimensions()).max(UVec2::ONE);
    let chunk = stored.min(size);
    ensure!(stored.x <= size.x.max(1 << 14), "its tiles are too wide");
    guard::reserve(stored.x as usize * chunk.y as usize * samples.count * usize::from(bits / 8))?;
    let mut decoder = decoder.with_limits(Limits::unlimited());

    // The channels are either interleaved in one chunk, or a chunk each.
    let (planes, stride) = if planar { (samples.count, 1) } else { (1, samples.count) };
    // Rows keep the padding of a tile at the edge. Asked to cut it off, the crate fails on some LZW data.
    let row_length = stored.x as usize * stride;
    let mut planes: Vec<_> = (0..planes).map(|_| DecodingResult::U8(Vec::new())).collect();

    let grid = UVec2::new(size.x.div_ceil(chunk.x), size.y.div_ceil(chunk.y));
    for index in 0..grid.element_product() {
        let corner = UVec2::new(index % grid.x, index / grid.x) * chunk;
        let UVec2 { x: width, y: height } = chunk.min(size - corner);
        if coding == Coding::LogLuv {
            let (&offset, &length) =
                offsets.get(index as usize).zip(lengths.get(index as usize)).context("a strip is missing")?;
            let mut data = Vec::new();
            decoder.goto_offset_u64(offset)?;
            decoder.inner().take(length).read_to_end(&mut data)?;
            let mut rest = &data[..];
            for y in 0..height {
                let row = logluv::row(&mut rest, stored.x as usize, samples.grey)?;
                canvas.put(corner + UVec2::new(0, y), &canvas.decoder.light(row.into_iter().take(width as usize)));
            }
            continue;
        }
        for (number, plane) in (0..).zip(&mut planes) {
            decoder.read_chunk_to_buffer(
                plane,
                index + number * grid.element_product(),
                row_length * usize::from(bits / 8),
            )?;
            if let (Coding::YCbCr, DecodingResult::U8(codes)) = (coding, plane) {
                codes.as_chunks_mut().0.iter_mut().for_each(|pixel| *pixel = ycbcr_to_rgb(*pixel));
            }
        }
        for y in 0..height {
            let start = y as usize * row_length;
            let mut rows: Vec<_> =
                planes.iter().map(|plane| values(plane, start..start + width as usize * stride)).collect();
            let interleaved =
                |rows: &[Vec<f32>]| (0..width as usize).flat_map(|x| rows.iter().map(move |row| row[x])).collect();
            let row = if planar { interleaved(&rows) } else { rows.swap_remove(0) };
            canvas.put(corner + UVec2::new(0, y), &canvas.decoder.row(&row, samples));
        }
    }
    Ok(())
}

/// Shows the crate a file whose colours are "grey", for then it hands over every channel as it is. Told that they
/// are RGB, it drops the extra ones before it has undone the predictor; told of LogLuv, it will not open the file.
struct AsGrey<'a> {
    input: &'a mut dyn Input,
    /// Where the value of the tag for the kind of colour lies.
    value: Range<u64>,
    big_endian: bool,
}

impl Read for AsGrey<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let start = if self.value.is_empty() { 0 } else { self.input.stream_position()? };
        let count = self.input.read(bytes)?;
        for at in self.value.clone().filter(|at| (start..start + count as u64).contains(at)) {
            let is_lowest = at == if self.big_endian { self.value.end - 1 } else { self.value.start };
            bytes[(at - start) as usize] = is_lowest.into();
        }
        Ok(count)
    }
}

impl Seek for AsGrey<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.input.seek(to)
    }
}

/// As JFIF defines it.
fn ycbcr_to_rgb(codes: [u8; 3]) -> [u8; 3] {
    let [y, cb, cr] = [f32::from(codes[0]), f32::from(codes[1]) - 128.0, f32::from(codes[2]) - 128.0];
    [y + 1.402 * cr, y - 0.344136 * cb - 0.714136 * cr, y + 1.772 * cb].map(|code| code.round() as u8)
}

/// Codes of up to 16 bits as they are, and all else as a signal that runs to 1.
fn values(chunk: &DecodingResult, range: Range<usize>) -> Vec<f32> {
    macro_rules! scaled {
        ($samples:ident, $top:expr) => {
            $samples[range].iter().map(|&sample| (sample as f64 / $top as f64) as f32).collect()
        };
    }
    match chunk {
        DecodingResult::F16(samples) => samples[range].iter().map(|sample| sample.to_f32()).collect(),
        DecodingResult::F32(samples) => samples[range].to_vec(),
        DecodingResult::F64(samples) => samples[range].iter().map(|&sample| sample as f32).collect(),
        DecodingResult::U8(samples) => scaled!(samples, 1),
        DecodingResult::U16(samples) => scaled!(samples, 1),
        DecodingResult::U32(samples) => scaled!(samples, u32::MAX),
        DecodingResult::U64(samples) => scaled!(samples, u64::MAX),
        DecodingResult::I8(samples) => scaled!(samples, i8::MAX),
        DecodingResult::I16(samples) => scaled!(samples, i16::MAX),
        DecodingResult::I32(samples) => scaled!(samples, i32::MAX),
        DecodingResult::I64(samples) => scaled!(samples, i64::MAX),
    }
}
