//! Radiance pictures (Greg Ward's RGBE and XYZE): a text header, then rows of shared-exponent pixels.

use std::io::{BufRead, Read};

use anyhow::{Context, Result, bail, ensure};
use glam::{U64Vec2, UVec2};

use super::canvas::{Canvas, MOST_STREAMED, check_size};
use super::orientation::Orientation;
use super::space::Tags;
use super::{Input, ReadOptions, Source, guard};
use crate::color::Primaries;
use crate::files::picture::{About, Picture};

const LONGEST_HEADER: u64 = 1 << 20;

pub fn read(Source { input, length }: Source<'_>, options: &ReadOptions) -> Result<Picture> {
    let mut header = input.take(LONGEST_HEADER);
    let (mut about, tags) = read_header(&mut header)?;
    let (stored, orientation) = parse_resolution(&line(&mut header)?)?;
    // PIXASPECT is height over width.
    about.pixel_aspect = about.pixel_aspect.recip();
    let stored = check_size(stored, MOST_STREAMED, options)?;
    guard::at_least(4 * u64::from(stored.y), length)?;

    let canvas = Canvas::new(stored, orientation, about, &tags, options)?;
    // A mantissa is a fraction of 256, and the exponent is biased by 128.
    let scales: [f32; 256] = std::array::from_fn(|e| if e == 0 { 0.0 } else { 2f64.powi(e as i32 - 136) as f32 });
    let mut row = vec![[0; 4]; stored.x as usize];
    for y in 0..stored.y {
        read_row(input, &mut row).with_context(|| format!("in row {y}"))?;
        let pixels =
            row.iter().map(|&[r, g, b, e]| [r, g, b].map(|mantissa| f32::from(mantissa) * scales[usize::from(e)]));
        canvas.put(UVec2::new(0, y), &canvas.decoder.light(pixels));
    }
    Ok(canvas.finish())
}

fn line(header: &mut impl BufRead) -> Result<String> {
    let mut bytes = Vec::new();
    header.read_until(b'\n', &mut bytes)?;
    ensure!(bytes.ends_with(b"\n"), "its header does not end");
    Ok(String::from_utf8_lossy(&bytes).trim().to_owned())
}

/// `EXPOSURE` and `COLORCORR` tell what was once done to the values, which are shown as they are.
fn read_header(header: &mut impl BufRead) -> Result<(About, Tags)> {
    let (mut about, mut primaries, mut xyz) = (About::new("Radiance"), None, false);
    loop {
        let line = line(header)?;
        let numbers =
            |text: &str| text.split_whitespace().map(str::parse).collect::<Result<Vec<f32>, _>>().unwrap_or_default();
        match line.split_once('=').map(|(key, value)| (key.trim(), value.trim())) {
            None if line.is_empty() => break,
            Some(("FORMAT", "32-bit_rle_rgbe")) => xyz = false,
            Some(("FORMAT", "32-bit_rle_xyze")) => xyz = true,
            Some(("FORMAT", other)) => bail!("its FORMAT, {other:.40}, is neither RGBE nor XYZE"),
            Some(("PRIMARIES", text)) => {
                // Any but eight numbers are no colour space, which the user is then told.
                primaries = Some(Primaries::new(numbers(text).try_into().unwrap_or([f32::NAN; 8])));
            }
            Some(("PIXASPECT", text)) => {
                about.pixel_aspect *= numbers(text).first().filter(|&&aspect| aspect > 0.0).unwrap_or(&1.0)
            }
            _ => {}
        }
    }
    Ok((about, Tags { chromaticities: if xyz { Some(Primaries::XYZ) } else { primaries }, ..Tags::default() }))
}

/// "-Y 32 +X 48" is 32 rows that go down, each of 48 pixels that go right.
fn parse_resolution(line: &str) -> Result<(U64Vec2, Orientation)> {
    let parse = || {
        let [rows_axis, rows, pixels_axis, pixels] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            return None;
        };
        let (transpose, x, y) = match (rows_axis, pixels_axis) {
            ("-Y" | "+Y", "+X" | "-X") => (false, pixels_axis, rows_axis),
            ("+X" | "-X", "-Y" | "+Y") => (true, rows_axis, pixels_axis),
            _ => return None,
        };
        Some((
            U64Vec2::new(pixels.parse().ok()?, rows.parse().ok()?),
            Orientation { transpose, flip_x: x == "-X", flip_y: y == "+Y" },
        ))
    };
    parse().with_context(|| {
        format!("expected a size such as \"-Y 480 +X 640\", not \"{:.40}\"", line.escape_debug().to_string())
    })
}

fn bytes<const N: usize>(input: &mut dyn Input) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn read_row(input: &mut dyn Input, row: &mut [[u8; 4]]) -> Result<()> {
    match bytes(input)? {
        [2, 2, high @ 0..128, low] if (8..0x8000).contains(&row.len()) => {
            ensure!(usize::from(u16::from_be_bytes([high, low])) == row.len(), "its length is not the picture's");
            (0..4).try_for_each(|channel| read_channel_runs(input, row, channel))
        }
        first => read_pixel_runs(input, row, first),
    }
}

/// The usual encoding: each channel in turn, as repeats and literal stretches.
fn read_channel_runs(input: &mut dyn Input, mut row: &mut [[u8; 4]], channel: usize) -> Result<()> {
    let mut values = [0; 128];
    while !row.is_empty() {
        let [code] = bytes(input)?;
        let count = usize::from(if code > 128 { code - 128 } else { code });
        let run = row.split_off_mut(..count).filter(|_| count > 0).context("a run is empty or too long")?;
        if code > 128 {
            values[..count].fill(bytes::<1>(input)?[0]);
        } else {
            input.read_exact(&mut values[..count])?;
        }
        run.iter_mut().zip(&values).for_each(|(pixel, &value)| pixel[channel] = value);
    }
    Ok(())
}

/// Plain pixels, among which (1, 1, 1, n) repeats the last one: the encoding before 1991.
/// Markers that follow each other are the bytes of one count, lowest first.
fn read_pixel_runs(input: &mut dyn Input, row: &mut [[u8; 4]], mut pixel: [u8; 4]) -> Result<()> {
    let (mut x, mut shift) = (0, 0);
    loop {
        if let [1, 1, 1, count] = pixel {
            ensure!(x > 0 && shift <= 16, "a run has no pixel to repeat");
            let (last, count) = (row[x - 1], usize::from(count) << shift);
            row.get_mut(x..x + count).context("a run is too long")?.fill(last);
            (x, shift) = (x + count, shift + 8);
        } else {
            row[x] = pixel;
            (x, shift) = (x + 1, 0);
        }
        if x == row.len() {
            return Ok(());
        }
        pixel = bytes(input)?;
    }
}
