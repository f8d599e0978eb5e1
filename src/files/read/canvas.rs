//! Where every reader puts its rows. Limits, colour, reduction and orientation happen here, once.

use std::sync::{Mutex, PoisonError};

use anyhow::{Result, ensure};
use glam::{U64Vec2, UVec2, Vec3, Vec4};
use half::f16;
use half::slice::HalfFloatSliceExt;

use super::orientation::Orientation;
use super::reducer::Reducer;
use super::repair::{Findings, Repairer};
use super::space::{self, Tags};
use super::transfer::{Decoder, Transfer};
use super::{ReadOptions, exr_layers, guard};
use crate::color::{MID_GREY, Primaries};
use crate::files::Texel;
use crate::files::picture::{About, Picture, Repairs};

/// The most that is kept, or decoded in one piece: a 16384×8192 panorama.
pub const MOST_PIXELS: u64 = 1 << 27;
/// The most in a format that is read a few rows at a time, and so can be reduced on the way.
pub const MOST_STREAMED: u64 = 1 << 29;
const MOST_REDUCTION: u32 = 8;

/// Starts black. Several threads may fill it at once.
pub struct Canvas {
    pub decoder: Decoder,
    repairer: Repairer,
    orientation: Orientation,
    texel: Texel,
    /// The bits of the largest half float that may be kept as it is, if the file needs no conversion.
    plain_up_to: Option<u16>,
    reducer: Option<Mutex<Reducer>>,
    filled: Mutex<(Picture, Findings)>,
}

pub fn check_size(size: U64Vec2, most_pixels: u64, options: &ReadOptions) -> Result<UVec2> {
    let (U64Vec2 { x, y }, side) = (size, options.largest_side.saturating_mul(MOST_REDUCTION));
    ensure!(x > 0 && y > 0, "its size, {x}x{y}, has no pixels");
    ensure!(x.saturating_mul(y) <= most_pixels, "{x}x{y} is too large: the limit is {most_pixels} pixels");
    ensure!(x.max(y) <= side.into(), "{x}x{y} is too large: the limit is {side} pixels a side");
    Ok(size.as_uvec2())
}

impl Canvas {
    pub fn new(
        stored: UVec2,
        orientation: Orientation,
        mut about: About,
        tags: &Tags,
        options: &ReadOptions,
    ) -> Result<Self> {
        let aspect = about.pixel_aspect;
        ensure!((0.01..=100.0).contains(&aspect), "its pixel aspect ratio, {aspect}, is not from 0.01 to 100");
        exr_layers::find(&about.layers, options.layer.as_deref())?;

        about.stored_size = orientation.size(stored);
        check_size(about.shown_size(about.stored_size).as_u64vec2(), MOST_STREAMED, options)?;
        let reduced = |factor: u32| about.stored_size.map(|side| side.div_ceil(factor));
        let fits = |size: UVec2| {
            size.max_element() <= options.largest_side && size.as_u64vec2().element_product() <= MOST_PIXELS
        };
        let factor =
            (1..MOST_REDUCTION).find(|&factor| fits(about.shown_size(reduced(factor)))).unwrap_or(MOST_REDUCTION);
        let (size, UVec2 { x, y }) = (reduced(factor), about.stored_size);
        if factor > 1 {
            about
                .notes
                .push(format!("{x}x{y} is too large to keep, so it is reduced by {factor}, to {}x{}", size.x, size.y));
        }

        let (mut space, warning) = space::decide(tags, options.input_space);
        about.warnings.extend(warning);
        (about.primaries, about.told_by, about.grey) = (space.primaries, space.told_by.clone(), tags.grey);
        about.curve = format!("{}{}", space.transfer, if space.narrow { ", narrow range" } else { "" });
        about.absolute = matches!(space.transfer, Transfer::Pq | Transfer::Hlg);

        if options.as_frame {
            space.primaries = Primaries::REC_709;
            about.stored_grey = space.transfer.signal_of(MID_GREY);
            space.transfer = if about.stored_grey.is_some() { Transfer::LINEAR } else { space.transfer };
        }

        let texel = options.texel;
        let texels = guard::zeroed(size.x as usize * size.y as usize * texel.bytes())?;
        let is_linear = matches!(space.transfer, Transfer::Power(1.0)) && tags.bits.is_none();
        let is_plain = is_linear && space.primaries.to_rec_709()?.is_none() && texel == Texel::Rgba16f && factor == 1;
        Ok(Self {
            plain_up_to: is_plain.then(|| f16::from_f32(options.ceiling).to_bits()),
            repairer: Repairer::new(space.primaries, options.ceiling)?,
            decoder: Decoder::new(space, tags.bits, options.paper_white),
            orientation,
            texel,
            reducer: (factor > 1).then(|| Mutex::new(Reducer::new(stored, factor))),
            filled: Mutex::new((
                Picture { size, texel, texels, about, repairs: Repairs::default() },
                Findings::default(),
            )),
        })
    }

    /// Takes light from the `decoder` that runs right from `start`, in the file's own primaries and orientation.
    pub fn put(&self, start: UVec2, light: &[Vec3]) {
        let mut findings = Findings::default();
        let pixels: Vec<Vec4> = light.iter().map(|&c| self.repairer.repair(c, &mut findings)).collect();
        match self
            .reducer
            .as_ref()
            .map(|reducer| reducer.lock().unwrap_or_else(PoisonError::into_inner).add(start, &pixels))
        {
            None => self.store(start, &pixels, &findings),
            Some(Some((y, row))) => self.store(UVec2::new(0, y), &row, &findings),
            Some(None) => self.store(start, &[], &findings),
        }
    }

    /// The short way, for the commonest file: a row of half floats from each channel, which the buffer holds as
    /// they are. False, with nothing done, if any would have to change.
    pub fn put_halves(&self, start: UVec2, channels: [&[u8]; 3]) -> bool {
        let halves = channels.map(|bytes| bytes.as_chunks().0.iter().map(|&half| u16::from_ne_bytes(half)));
        // By its bits, a negative half or a NaN is larger than any other.
        let holds = |top: u16| halves.iter().all(|channel| channel.clone().fold(0, u16::max) <= top);
        let is_plain = self.plain_up_to.is_some_and(holds);
        if is_plain {
            let [r, g, b] = halves;
            let texels: Vec<_> = r.zip(g).zip(b).map(|((r, g), b)| [r, g, b, f16::ONE.to_bits()]).collect();
            self.place(start, bytemuck::cast_slice(&texels), &Findings::default());
        }
        is_plain
    }

    fn store(&self, start: UVec2, pixels: &[Vec4], findings: &Findings) {
        let mut halves = Vec::new();
        let bytes: &[u8] = if self.texel == Texel::Rgba16f {
            halves.resize(4 * pixels.len(), f16::ZERO);
            halves.convert_from_f32_slice(bytemuck::cast_slice(pixels));
            bytemuck::cast_slice(&halves)
        } else {
            bytemuck::cast_slice(pixels)
        };
        self.place(start, bytes, findings);
    }

    fn place(&self, start: UVec2, bytes: &[u8], findings: &Findings) {
        let (picture, all_findings) = &mut *self.filled.lock().unwrap_or_else(PoisonError::into_inner);
        all_findings.add(findings);
        let in_order = !self.orientation.transpose && !self.orientation.flip_x;
        let run_bytes = if in_order { bytes.len().max(1) } else { self.texel.bytes() };
        for (x, run) in (start.x..).zip(bytes.chunks(run_bytes)) {
            let at = self.orientation.place(start.with_x(x), picture.size);
            let offset = (at.y as usize * picture.size.x as usize + at.x as usize) * self.texel.bytes();
            picture.texels[offset..][..run.len()].copy_from_slice(run);
        }
    }

    pub fn finish(mut self) -> Picture {
        if let Some(mut reducer) = self.reducer.take().and_then(|reducer| reducer.into_inner().ok()) {
            while let Some((y, row)) = reducer.rest() {
                self.store(UVec2::new(0, y), &row, &Findings::default());
            }
        }
        let (mut picture, Findings { repairs, any_negative, wide }) =
            self.filled.into_inner().unwrap_or_else(PoisonError::into_inner);
        let Repairs { nan, negative, too_large } = repairs;
        let copies = if picture.about.grey { 3 } else { 1 };
        picture.repairs = Repairs { nan: nan / copies, negative: negative / copies, too_large: too_large / copies };
        picture.about.wide = wide;
        // What is left below zero is only rounding. A float's sign is the top bit of its last byte.
        if any_negative && !wide {
            let floats = picture.texels.chunks_mut(self.texel.bytes() / 4);
            floats.filter(|float| float[float.len() - 1] >= 0x80).for_each(|float| float.fill(0));
        }
        picture
    }
}
