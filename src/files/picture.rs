//! A decoded picture: linear Rec.709, finite and not negative, ready to copy to the GPU.

use std::fmt;
use std::path::Path;

use glam::{UVec2, vec2};

use super::Texel;
use crate::color::{self, Primaries};

pub struct Picture {
    pub size: UVec2,
    /// `Rgba16f` or `Rgba32f`.
    pub texel: Texel,
    /// Rows from the top.
    pub texels: Vec<u8>,
    pub about: About,
    pub repairs: Repairs,
}

/// What a file says of itself.
#[derive(Clone, Debug)]
pub struct About {
    pub format: &'static str,
    pub primaries: Primaries,
    /// A pixel's width over its height.
    pub pixel_aspect: f32,
    /// Every layer's name. The one that was read comes first.
    pub layers: Vec<String>,
    /// One stored value stands for all three channels.
    pub grey: bool,
    /// It holds nits, so its values here depend on paper white.
    pub absolute: bool,
}

impl About {
    pub const ONLY_LAYER: &str = "default";

    pub fn new(format: &'static str) -> Self {
        Self {
            format,
            primaries: Primaries::REC_709,
            pixel_aspect: 1.0,
            layers: vec![Self::ONLY_LAYER.into()],
            grey: false,
            absolute: false,
        }
    }

    /// The size in square pixels. One side is stretched, so that no detail is lost.
    pub fn shown_size(&self, size: UVec2) -> UVec2 {
        (size.as_vec2() * vec2(self.pixel_aspect.max(1.0), self.pixel_aspect.recip().max(1.0))).round().as_uvec2()
    }
}

/// How many values were changed to fit the buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Repairs {
    pub nan: u64,
    pub negative: u64,
    pub too_large: u64,
}

impl fmt::Display for Repairs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [
            (self.nan, "NaN became 0"),
            (self.negative, "negative became 0"),
            (self.too_large, "stopped at the buffer's maximum"),
        ];
        let parts: Vec<_> =
            counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}")).collect();
        write!(f, "of its values, {}", parts.join(", "))
    }
}

pub struct Luminance {
    pub min: f64,
    pub max: f64,
    /// exp(mean ln(1e-6 + Y))
    pub log_average: f64,
    /// From the darkest pixel that is not black to the brightest.
    pub stops: f64,
}

impl Picture {
    pub fn warn_of_repairs(&self, path: &Path) {
        if self.repairs != Repairs::default() {
            log::warn!("{}: {}", path.display(), self.repairs);
        }
    }

    pub fn pixels(&self) -> impl Iterator<Item = [f32; 3]> {
        self.texels.chunks(self.texel.bytes()).map(|texel| self.texel.rgb(texel))
    }

    /// Leaves out the pixels of an `Rgba32f` picture that were infinite.
    pub fn luminance(&self) -> Luminance {
        let (mut min, mut darkest, mut max, mut log_sum, mut count) =
            (f64::INFINITY, f64::INFINITY, 0.0f64, 0.0, 0.0f64);
        for pixel in self.pixels().filter(|pixel| !pixel.contains(&f32::MAX)) {
            let y = f64::from(color::luminance(pixel.into()));
            (min, max) = (min.min(y), max.max(y));
            if y > 0.0 {
                darkest = darkest.min(y);
            }
            log_sum += (1e-6 + y).ln();
            count += 1.0;
        }
        let log_average = if max > 0.0 { (log_sum / count).exp() } else { 0.0 };
        Luminance { min: min.min(max), max, log_average, stops: (max / darkest).log2().max(0.0) }
    }
}
