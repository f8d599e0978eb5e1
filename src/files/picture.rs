//! A decoded picture: linear Rec.709, finite, and ready to copy to the GPU. A wider colour has a negative channel.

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
    pub format: String,
    /// In the file, which a very large picture is reduced from.
    pub stored_size: UVec2,
    pub primaries: Primaries,
    pub curve: String,
    /// What told the primaries and the curve.
    pub told_by: String,
    /// A pixel's width over its height.
    pub pixel_aspect: f32,
    /// Every layer's name. The one that was read comes first.
    pub layers: Vec<String>,
    /// One stored value stands for all three channels.
    pub grey: bool,
    /// It holds nits, so its values here depend on paper white.
    pub absolute: bool,
    /// Some pixel lies beyond Rec.709. If not, no channel is negative.
    pub wide: bool,
    /// Only of a frame of a bracket: log2 of its exposure and, if it holds a signal and not light, that of mid grey.
    pub exposure_stops: Option<f32>,
    pub stored_grey: Option<f32>,
    /// More rows for `--info`.
    pub more: Vec<(&'static str, String)>,
    /// What had to be assumed, and what was chosen for the user.
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
}

impl About {
    pub const ONLY_LAYER: &str = "default";

    pub fn new(format: &str) -> Self {
        Self {
            format: format.into(),
            stored_size: UVec2::ZERO,
            curve: String::new(),
            told_by: String::new(),
            wide: false,
            exposure_stops: None,
            stored_grey: None,
            more: Vec::new(),
            warnings: Vec::new(),
            notes: Vec::new(),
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
    /// Even in ACES AP1, which holds all of Rec.2020.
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
    /// Says all that the user should know of how it was read.
    pub fn report(&self, path: &Path) {
        let path = path.display();
        self.about.notes.iter().for_each(|note| log::info!("{path}: {note}"));
        self.about.warnings.iter().for_each(|warning| log::warn!("{path}: {warning}"));
        if self.repairs != Repairs::default() {
            let cure = self.repairs.too_large > 0 && self.texel != Texel::Rgba32f;
            log::warn!("{path}: {}{}", self.repairs, if cure { "; --buffer rgba32f holds more" } else { "" });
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
            let y = f64::from(color::luminance(pixel.into())).max(0.0);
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
