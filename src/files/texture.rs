//! The texture of the walls.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use image::{ImageFormat, ImageReader, RgbaImage};

const WOOD: &[u8] = include_bytes!("../../assets/wood.png");

/// The sRGB texels of the file, or of the built-in wood.
pub fn load_texture(path: Option<&Path>) -> Result<RgbaImage> {
    let Some(path) = path else { return Ok(image::load_from_memory(WOOD)?.into_rgba8()) };
    let load = || {
        let reader = ImageReader::open(path)?.with_guessed_format()?;
        ensure!(matches!(reader.format(), Some(ImageFormat::Png | ImageFormat::Jpeg)), "it is not a PNG or JPEG file");
        Ok(reader.decode()?.into_rgba8())
    };
    load().with_context(|| format!("cannot read the texture {}", path.display()))
}
