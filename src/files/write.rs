//! Writing PNG, JPEG and OpenEXR from bands of rows, as they arrive.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use glam::UVec2;

use super::write_exr::write_exr;
use super::{Texel, atomic};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileKind {
    Png,
    Jpeg,
    Exr,
}

/// A picture file to write. Its extension gives its kind.
#[derive(Clone, Debug)]
pub struct Destination {
    pub path: PathBuf,
    pub kind: FileKind,
}

impl Destination {
    pub fn new(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref().to_owned();
        let kind = match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "png" => FileKind::Png,
            "jpg" | "jpeg" => FileKind::Jpeg,
            "exr" => FileKind::Exr,
            _ => bail!("the name must end in .png, .jpg or .exr"),
        };
        Ok(Self { path, kind })
    }

    /// Each band is some whole rows, from the top. EXR takes any texel, and JPEG takes
    /// sRGB codes as `Rgba8`. PNG takes those, or an HDR10 signal as `Rgba32f`.
    pub fn write(&self, size: UVec2, texel: Texel, bands: impl Iterator<Item = Result<Vec<u8>>>) -> Result<()> {
        atomic::replace(&self.path, |file| match self.kind {
            FileKind::Png => write_png(file, size, texel, bands),
            FileKind::Jpeg => write_jpeg(file, size, bands),
            FileKind::Exr => write_exr(file, size, texel, bands),
        })
    }
}

fn without_alpha(rgba: &[u8]) -> Vec<u8> {
    let rgb: Vec<[u8; 3]> = rgba.as_chunks().0.iter().map(|&[r, g, b, _]| [r, g, b]).collect();
    rgb.into_flattened()
}

fn sixteen_bits(rgba32f: &[u8]) -> Vec<u8> {
    let signals = rgba32f.chunks(16).flat_map(|texel| Texel::Rgba32f.rgb(texel));
    signals.flat_map(|signal| ((signal * 65535.0).round() as u16).to_be_bytes()).collect()
}

fn write_png(file: impl Write, size: UVec2, texel: Texel, bands: impl Iterator<Item = Result<Vec<u8>>>) -> Result<()> {
    let hdr10 = texel == Texel::Rgba32f;
    let mut encoder = png::Encoder::new(file, size.x, size.y);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    if hdr10 {
        encoder.set_depth(png::BitDepth::Sixteen);
    } else {
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    }
    let mut writer = encoder.write_header()?;
    if hdr10 {
        // In the numbers of ITU-T H.273: Rec.2020 primaries, PQ, RGB, full range.
        writer.write_chunk(png::chunk::cICP, &[9, 16, 0, 1])?;
    }

    let mut stream = writer.stream_writer_with_size(1 << 18)?;
    for band in bands {
        stream.write_all(&if hdr10 { sixteen_bits(&band?) } else { without_alpha(&band?) })?;
    }
    stream.finish()?;
    Ok(writer.finish()?)
}

fn write_jpeg(file: impl Write, size: UVec2, bands: impl Iterator<Item = Result<Vec<u8>>>) -> Result<()> {
    let mut rgb = Vec::new();
    for band in bands {
        rgb.extend(without_alpha(&band?));
    }
    ensure!(rgb.len() == 3 * size.x as usize * size.y as usize, "the picture ended early");
    let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(file, 95);
    Ok(encoder.encode(&rgb, size.x, size.y, image::ExtendedColorType::Rgb8)?)
}
