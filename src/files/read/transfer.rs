//! From the values that a file stores to linear light, still in its own primaries.

use std::fmt;
use std::sync::Arc;

use glam::Vec3;
use moxcms::TransformF32Executor;

use super::space::Space;
use crate::color;

pub type Curve = Box<dyn Fn(f32) -> f32 + Send + Sync>;

pub enum Transfer {
    Srgb,
    /// Light is the signal to this power.
    Power(f64),
    Pq,
    /// As a display of 1000 nits shows it.
    Hlg,
    /// A profile's curve for each channel.
    Curves([Curve; 3]),
    /// A profile's table, from RGB to ProPhoto. moxcms resamples it, which loses least with ProPhoto's own curve.
    Table(Arc<TransformF32Executor>),
}

impl Transfer {
    pub const LINEAR: Self = Self::Power(1.0);

    /// `None` for all but the plain curves that a camera's own may lie behind.
    pub fn signal_of(&self, light: f32) -> Option<f32> {
        let is_plain =
            matches!(self, Self::Srgb | Self::Curves(_)) || matches!(self, Self::Power(power) if *power != 1.0);
        let mut signals = (0..4096).map(|step| f64::from(step) / 4096.0).filter(|_| is_plain);
        signals.find(|&signal| self.decode(1, signal) >= light.into()).map(|signal| signal as f32)
    }

    /// The part that acts on each channel alone. Floats may lie outside 0 to 1, and the curve goes on there.
    fn decode(&self, channel: usize, signal: f64) -> f64 {
        let v = signal.abs();
        signal.signum()
            * match self {
                Self::Srgb => color::srgb_decode(v),
                Self::Power(power) => v.powf(*power),
                Self::Pq => color::pq_decode(v.min(1.0)),
                // ITU-R BT.2100.
                Self::Hlg if v <= 0.5 => v * v / 3.0,
                Self::Hlg => (((v - 0.55991073) / 0.17883277).exp() + 0.28466892) / 12.0,
                Self::Curves(curves) => {
                    let at = |v: f64| f64::from(curves[channel](v as f32));
                    if v <= 1.0 { at(v) } else { at(1.0) * v.powf((at(0.9) / at(1.0)).log(0.9)) }
                }
                Self::Table(_) => v,
            }
    }
}

impl fmt::Display for Transfer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Srgb => "sRGB",
            Self::Power(1.0) => "linear",
            Self::Power(power) => return write!(f, "power {power:.2}"),
            Self::Pq => "PQ",
            Self::Hlg => "HLG",
            Self::Curves(_) => "the profile's",
            Self::Table(_) => "the profile's table",
        })
    }
}

/// Where the colour and the alpha are in a pixel's samples.
#[derive(Clone, Copy)]
pub struct Samples {
    pub count: usize,
    pub grey: bool,
    /// Straight alpha. Any other is left alone, as the light has been multiplied by it already.
    pub alpha: Option<usize>,
}

impl Samples {
    pub fn opaque(count: usize) -> Self {
        Self { count, grey: count < 3, alpha: None }
    }
}

pub struct Decoder {
    transfer: Transfer,
    /// For each channel, the light of each code. Without them, a sample is a signal that runs to 1.
    tables: Option<[Vec<f32>; 3]>,
    paper_white: f32,
    luminance: Vec3,
}

impl Decoder {
    /// `bits` is at most 16.
    pub fn new(Space { primaries, transfer, narrow, .. }: Space, bits: Option<u8>, paper_white: f32) -> Self {
        let tables = bits.map(|bits| {
            let (top, step) = ((1u32 << bits) - 1, f64::from(bits).exp2() / 256.0);
            let (black, range) = if narrow { (16.0 * step, 219.0 * step) } else { (0.0, top.into()) };
            let signals = (0..=top).map(|code| (f64::from(code) - black).max(0.0) / range);
            [0, 1, 2].map(|channel| signals.clone().map(|signal| transfer.decode(channel, signal) as f32).collect())
        });
        Self { transfer, tables, paper_white, luminance: primaries.to_xyz().row(1).as_vec3() }
    }

    /// The light of each pixel in a row, over black.
    pub fn row<T: Copy + Into<f32>>(&self, row: &[T], samples: Samples) -> Vec<Vec3> {
        let step = usize::from(!samples.grey);
        let stored = row.chunks_exact(samples.count).map(|pixel| [0, step, 2 * step].map(|i| pixel[i].into()));
        let mut light = self.light(stored);
        if let Some(alpha) = samples.alpha {
            let opaque = self.tables.as_ref().map_or(1.0, |tables| (tables[0].len() - 1) as f32);
            for (c, pixel) in light.iter_mut().zip(row.chunks_exact(samples.count)) {
                *c *= (pixel[alpha].into() / opaque).clamp(0.0, 1.0);
            }
        }
        light
    }

    pub fn light(&self, stored: impl Iterator<Item = [f32; 3]>) -> Vec<Vec3> {
        let mut light: Vec<Vec3> = match (&self.tables, &self.transfer) {
            (Some([r, g, b]), _) => {
                stored.map(|c| Vec3::new(r[c[0] as usize], g[c[1] as usize], b[c[2] as usize])).collect()
            }
            (None, Transfer::Power(1.0)) => stored.map(Vec3::from).collect(),
            (None, transfer) => {
                stored.map(|c| [0, 1, 2].map(|i| transfer.decode(i, c[i].into()) as f32).into()).collect()
            }
        };
        match &self.transfer {
            Transfer::Pq => light.iter_mut().for_each(|c| *c /= self.paper_white),
            Transfer::Hlg => light
                .iter_mut()
                .for_each(|c| *c *= c.dot(self.luminance).max(0.0).powf(0.2) * 1000.0 / self.paper_white),
            Transfer::Table(table) => {
                let signals: Vec<f32> =
                    light.iter().flat_map(|c| c.max(Vec3::ZERO).min(Vec3::ONE).to_array()).collect();
                // It fails only for lengths that differ, or are not whole pixels.
                _ = table.transform(&signals, bytemuck::cast_slice_mut(&mut light));
                light.iter_mut().for_each(|c| *c = c.max(Vec3::ZERO).powf(461.0 / 256.0));
            }
            _ => {}
        }
        light
    }
}
