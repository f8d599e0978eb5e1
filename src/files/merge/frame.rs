//! One frame of a bracket.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use glam::{IVec2, UVec2};
use half::f16;

use crate::files::{About, Picture, ReadOptions, Texel, read_picture};

pub struct Frame {
    pub path: PathBuf,
    pub about: About,
    pub size: UVec2,
    /// Its exposure.
    pub stops: f32,
    /// From a pixel of the middle frame to the same point in this one.
    pub shift: IVec2,
    pub largest: f32,
    /// Three half floats a pixel, upright and in the file's own primaries: its signal, or else linear light.
    texels: Vec<u8>,
}

impl Frame {
    pub fn read(path: &Path, stops: Option<f32>, options: &ReadOptions) -> Result<Self> {
        let options =
            ReadOptions { as_frame: true, texel: Texel::Rgba16f, ceiling: f16::MAX.into(), ..options.clone() };
        let Picture { size, mut texels, about, .. } = read_picture(path, &options)?;
        let stops = stops.or(about.exposure_stops).with_context(|| {
            format!(
                "{} has no exposure time in its Exif\n  Give each frame's exposure, as in --stops -2,0,2.",
                path.display()
            )
        })?;

        // Positive half floats are in the order of their bits.
        let (halves, mut largest): (&mut [i16], _) = (bytemuck::cast_slice_mut(&mut texels), 0);
        for index in 0..halves.len() / 4 {
            let pixel = [halves[4 * index], halves[4 * index + 1], halves[4 * index + 2]];
            halves[3 * index..][..3].copy_from_slice(&pixel);
            largest = largest.max(pixel[0]).max(pixel[1]).max(pixel[2]);
        }
        texels.truncate(texels.len() / 4 * 3);
        texels.shrink_to_fit();
        Ok(Self {
            path: path.into(),
            about,
            size,
            stops,
            shift: IVec2::ZERO,
            largest: f16::from_bits(largest as u16).into(),
            texels,
        })
    }

    pub fn pixels(&self) -> &[[f16; 3]] {
        bytemuck::cast_slice(&self.texels)
    }

    /// What this frame has of the middle frame's row, and the column there at which it begins.
    pub fn row(&self, y: u32) -> (usize, &[[f16; 3]]) {
        let (width, IVec2 { x, y }) = (self.size.x as usize, self.shift + IVec2::new(0, y as i32));
        let row =
            usize::try_from(y).ok().and_then(|y| self.pixels().get(y * width..(y + 1) * width)).unwrap_or_default();
        (((-x).max(0) as usize).min(width), row.get(x.max(0) as usize..).unwrap_or_default())
    }

    pub fn pixel(&self, x: u32, y: u32) -> Option<[f16; 3]> {
        let (start, row) = self.row(y);
        row.get((x as usize).checked_sub(start)?).copied()
    }
}
