//! The texture of the walls.

use std::path::Path;

use anyhow::{Context, Result};
use image::{ImageReader, RgbaImage};

const WOOD: &[u8] = include_bytes!("../../assets/wood.png");

/// The sRGB texels of the file, or of the built-in wood.
pub fn load_texture(path: Option<&Path>) -> Result<RgbaImage> {
    let Some(path) = path else { return Ok(image::load_from_memory(WOOD)?.into_rgba8()) };
    let load = || anyhow::Ok(ImageReader::open(path)?.with_guessed_format()?.decode()?.into_rgba8());
    load().with_context(|| format!("cannot read the texture {}", path.display()))
}
