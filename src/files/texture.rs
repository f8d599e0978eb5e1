//! The texture of the walls.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};
use image::{ImageFormat, ImageReader, RgbaImage};

use super::read::jpeg_segments::Segments;
use super::regular::check_regular;

const WOOD: &[u8] = include_bytes!("../../assets/wood.png");

/// The sRGB texels of the file, or of the built-in wood.
pub fn load_texture(path: Option<&Path>) -> Result<RgbaImage> {
    let Some(path) = path else { return Ok(image::load_from_memory(WOOD)?.into_rgba8()) };
    let load = || {
        check_regular(path)?;
        let reader = ImageReader::open(path)?.with_guessed_format()?;
        match reader.format() {
            Some(ImageFormat::Png) => {}
            Some(ImageFormat::Jpeg) => _ = Segments::of(&fs::read(path)?)?,
            _ => bail!("it is not a PNG or JPEG file"),
        }
        Ok(reader.decode()?.into_rgba8())
    };
    load().with_context(|| format!("cannot read the texture {}", path.display()))
}
