//! Where every reader puts its rows. Limits, colour conversion, repairs and orientation happen here, once.

use std::sync::{Mutex, PoisonError};

use anyhow::{Result, ensure};
use glam::{Mat3, U64Vec2, UVec2, Vec3, Vec4, Vec4Swizzles};
use half::f16;
use half::slice::HalfFloatSliceExt;

use super::orientation::Orientation;
use super::{ReadOptions, exr_layers, guard};
use crate::files::Texel;
use crate::files::picture::{About, Picture, Repairs};

/// A 16384×8192 panorama.
const MOST_PIXELS: u64 = 1 << 27;

/// Starts black. Several threads may fill it at once.
pub struct Canvas {
    picture: Mutex<Picture>,
    orientation: Orientation,
    to_rec_709: Option<Mat3>,
    texel: Texel,
    ceiling: f32,
}

pub fn check_size(size: U64Vec2, options: &ReadOptions) -> Result<UVec2> {
    let (U64Vec2 { x, y }, side) = (size, options.largest_side);
    ensure!(x > 0 && y > 0, "its size, {x}x{y}, has no pixels");
    ensure!(x.saturating_mul(y) <= MOST_PIXELS, "{x}x{y} is too large: the limit is {MOST_PIXELS} pixels");
    ensure!(x.max(y) <= side.into(), "{x}x{y} is too large: the limit is {side} pixels a side");
    Ok(size.as_uvec2())
}

impl Canvas {
    pub fn new(stored: UVec2, orientation: Orientation, about: About, options: &ReadOptions) -> Result<Self> {
        let size = check_size(orientation.size(stored).as_u64vec2(), options)?;
        let aspect = about.pixel_aspect;
        ensure!((0.01..=100.0).contains(&aspect), "its pixel aspect ratio, {aspect}, is not from 0.01 to 100");
        check_size(about.shown_size(size).as_u64vec2(), options)?;
        exr_layers::find(&about.layers, options.layer.as_deref())?;

        let (texel, to_rec_709) = (options.texel, about.primaries.to_rec_709()?);
        let texels = guard::zeroed(size.x as usize * size.y as usize * texel.bytes())?;
        let picture = Picture { size, texel, texels, about, repairs: Repairs::default() };
        Ok(Self { picture: Mutex::new(picture), orientation, to_rec_709, texel, ceiling: options.ceiling })
    }

    /// Takes linear pixels that run right from `start`, in the file's own primaries and orientation.
    pub fn put(&self, start: UVec2, pixels: impl Iterator<Item = [f32; 3]>) {
        let mut repairs = Repairs::default();
        let floats: Vec<Vec4> = pixels.map(|pixel| self.repair(Vec3::from(pixel).extend(1.0), &mut repairs)).collect();
        let mut halves = Vec::new();
        let bytes: &[u8] = if self.texel == Texel::Rgba16f {
            halves.resize(4 * floats.len(), f16::ZERO);
            halves.convert_from_f32_slice(bytemuck::cast_slice(&floats));
            bytemuck::cast_slice(&halves)
        } else {
            bytemuck::cast_slice(&floats)
        };

        let picture = &mut *self.picture.lock().unwrap_or_else(PoisonError::into_inner);
        picture.repairs.nan += repairs.nan;
        picture.repairs.negative += repairs.negative;
        picture.repairs.too_large += repairs.too_large;
        let in_order = !self.orientation.transpose && !self.orientation.flip_x;
        let run_bytes = if in_order { bytes.len().max(1) } else { self.texel.bytes() };
        for (x, run) in (start.x..).zip(bytes.chunks(run_bytes)) {
            let at = self.orientation.place(start.with_x(x), picture.size);
            let offset = (at.y as usize * picture.size.x as usize + at.x as usize) * self.texel.bytes();
            picture.texels[offset..][..run.len()].copy_from_slice(run);
        }
    }

    pub fn finish(self) -> Picture {
        let mut picture = self.picture.into_inner().unwrap_or_else(PoisonError::into_inner);
        if picture.about.grey {
            let Repairs { nan, negative, too_large } = picture.repairs;
            picture.repairs = Repairs { nan: nan / 3, negative: negative / 3, too_large: too_large / 3 };
        }
        picture
    }

    fn repair(&self, mut c: Vec4, repairs: &mut Repairs) -> Vec4 {
        let ceiling = Vec4::splat(self.ceiling);
        if self.to_rec_709.is_none() && (c.cmpge(Vec4::ZERO) & c.cmple(ceiling)).all() {
            return c;
        }
        let count = |lanes: u32| u64::from(lanes.count_ones());
        repairs.nan += count(c.is_nan_mask().bitmask());
        c = Vec4::select(c.is_nan_mask(), Vec4::ZERO, c);
        let mut rounding = 0.0;
        if let Some(matrix) = self.to_rec_709 {
            // Negatives are real colours until this is done, and infinity minus infinity would be NaN.
            c = (matrix * c.xyz().clamp(Vec3::splat(-1e34), Vec3::splat(1e34))).extend(1.0);
            // A channel that was 0 before it was stored in other primaries comes back a little either side of it.
            rounding = 1e-3 * c.xyz().max_element().max(0.0);
        }
        repairs.negative += count(c.cmplt(Vec4::splat(-rounding)).bitmask());
        repairs.too_large += count(c.cmpgt(ceiling).bitmask());
        c.clamp(Vec4::ZERO, ceiling)
    }
}
