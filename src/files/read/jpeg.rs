//! JPEG, through the `image` crate, as sRGB.

use std::io::Cursor;

use anyhow::{Result, ensure};
use glam::UVec2;
use image::ImageDecoder;

use super::canvas::{Canvas, check_size};
use super::orientation::Orientation;
use super::transfer::{self, Transfer};
use super::{ReadOptions, Source, guard};
use crate::files::picture::{About, Picture};

pub fn read(Source { input, length }: Source<'_>, options: &ReadOptions) -> Result<Picture> {
    let mut file = guard::zeroed(usize::try_from(length)?)?;
    input.read_exact(&mut file)?;
    let mut decoder = image::codecs::jpeg::JpegDecoder::new(Cursor::new(&file))?;
    let size = check_size(UVec2::from(decoder.dimensions()).as_u64vec2(), options)?;
    check_whole(&file)?;
    // Each 8×8 block takes at least a bit.
    guard::at_least(size.as_u64vec2().element_product() / 512, length)?;

    let orientation = Orientation::from_exif(decoder.exif_metadata()?.as_deref());
    let canvas = Canvas::new(size, orientation, About::new("JPEG"), options)?;
    let channels = usize::from(decoder.color_type().channel_count());
    let mut codes = guard::zeroed(usize::try_from(decoder.total_bytes())?)?;
    // A progressive file is held as 16-bit coefficients.
    guard::reserve(2 * codes.len())?;
    decoder.read_image(&mut codes)?;

    let table = Transfer::Srgb.table(8);
    for (y, row) in (0..).zip(codes.chunks(channels * size.x as usize)) {
        let samples: Vec<_> = row.iter().map(|&code| table[usize::from(code)]).collect();
        canvas.put(UVec2::new(0, y), transfer::colors(&samples, channels));
    }
    Ok(canvas.finish())
}

/// The decoder would paint a missing part grey.
pub fn check_whole(file: &[u8]) -> Result<()> {
    ensure!(reaches_its_end(file), "the file is cut short");
    Ok(())
}

/// Whether an end marker follows the picture. Segments are skipped whole, as a thumbnail has an end too.
fn reaches_its_end(mut rest: &[u8]) -> bool {
    loop {
        rest = match *rest {
            [0xff, 0xd9, ..] => return true,
            [0xff, 0xc0..=0xcf | 0xda..=0xfe, high, low, ..] => {
                rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or(&[])
            }
            [_, ..] => &rest[1..],
            [] => return false,
        };
    }
}
