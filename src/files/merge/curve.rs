//! The camera's curve, after Debevec and Malik (1997), with pixels paired by rank as Grossberg and Nayar (2002) do.
//! Ranks do not mind a little movement, and one curve for all channels keeps greys grey.

use glam::Vec2;
use half::f16;

use super::Frame;
use crate::color;

const CODES: usize = 256;
/// About this many pixels of each frame are ranked.
const SAMPLES: u32 = 20_000;
const SMOOTHNESS: f64 = 10.0;

/// For each half float that a signal can be: log2 of its light, and its weight.
pub struct Curve(Vec<Vec2>);

/// Codes that may have clipped count for nothing.
fn hat(code: f64) -> f64 {
    (code - 2.0).min(250.0 - code).max(0.0)
}

fn srgb_stops(code: usize) -> f64 {
    color::srgb_decode((code as f64).max(0.5) / 255.0).log2()
}

impl Curve {
    /// `frames` are in order of exposure. The result takes the signal `grey` to the light `grey_light`.
    pub fn recover(frames: &[Frame], grey: f32, grey_light: f32) -> Self {
        // Least squares, for the curve's departure from sRGB. A row of `system` ends with its right-hand side.
        let mut system = vec![[0.0; CODES + 1]; CODES];
        let mut ask = |weight: f64, terms: &[(usize, f64)], result: f64| {
            for &(row, factor) in terms {
                terms.iter().for_each(|&(column, other)| system[row][column] += weight * factor * other);
                system[row][CODES] += weight * factor * result;
            }
        };
        let pairs: Vec<_> = frames.array_windows().flat_map(|[dark, bright]| ranked_pairs(dark, bright)).collect();
        // The darkest codes are mostly noise, which is the same at any exposure.
        let weight =
            |&(dark, bright, _): &(usize, usize, f64)| f64::from(dark >= 8) * hat(dark as f64) * hat(bright as f64);
        let total = pairs.iter().map(weight).sum::<f64>().max(1.0);
        for pair @ &(dark, bright, stops) in &pairs {
            ask(weight(pair) / total, &[(bright, 1.0), (dark, -1.0)], stops - srgb_stops(bright) + srgb_stops(dark));
        }
        (1..CODES - 1).for_each(|code| ask(SMOOTHNESS, &[(code - 1, 1.0), (code, -2.0), (code + 1, 1.0)], 0.0));
        // Where there is nothing to go by, it runs beside sRGB.
        (1..CODES).for_each(|code| ask(3e-3, &[(code - 1, 1.0), (code, -1.0)], 0.0));
        ask(1.0, &[(128, 1.0)], 0.0);

        let mut stops: Vec<_> =
            solve(system).iter().enumerate().map(|(code, change)| srgb_stops(code) + change).collect();
        (129..CODES).for_each(|code| stops[code] = stops[code].max(stops[code - 1]));
        (0..128).rev().for_each(|code| stops[code] = stops[code].min(stops[code + 1]));

        let at = |signal: f32| {
            let code = 255.0 * f64::from(signal.max(0.0)).min(1.0);
            let below = (code as usize).min(CODES - 2);
            // A half float holds a code only nearly, and a weight of nearly nothing would still count if it were alone.
            let weight = if hat(code) > 0.2 { hat(code) } else { 0.0 };
            Vec2::new((stops[below] + (code - below as f64) * (stops[below + 1] - stops[below])) as f32, weight as f32)
        };
        let offset = Vec2::X * (grey_light.log2() - at(grey).x);
        Self((0..=u16::MAX).map(|bits| at(f16::from_bits(bits).into()) + offset).collect())
    }

    pub fn at(&self, signal: f16) -> Vec2 {
        self.0[usize::from(signal.to_bits())]
    }
}

/// The codes of like rank in each channel, where both frames see the scene, and the stops between them.
fn ranked_pairs(dark: &Frame, bright: &Frame) -> Vec<(usize, usize, f64)> {
    let step = (dark.size.element_product() / SAMPLES).isqrt().max(1) as usize;
    let grid = (0..dark.size.y).step_by(step).flat_map(|y| (0..dark.size.x).step_by(step).map(move |x| (x, y)));
    let pixels: Vec<_> = grid.filter_map(|(x, y)| Some([dark.pixel(x, y)?, bright.pixel(x, y)?])).collect();
    let ranked = |frame: usize, channel: usize| {
        let mut codes: Vec<_> =
            pixels.iter().map(|pair| (255.0 * pair[frame][channel].to_f32()).round() as u8).collect();
        codes.sort_unstable();
        codes.into_iter().map(usize::from)
    };
    let pairs = (0..3).flat_map(|channel| ranked(0, channel).zip(ranked(1, channel)));
    pairs.map(|(low, high)| (low, high, f64::from(bright.stops - dark.stops))).collect()
}

/// Gauss-Jordan. The matrix is positive definite, so it needs no pivoting.
fn solve(mut system: Vec<[f64; CODES + 1]>) -> Vec<f64> {
    for index in 0..CODES {
        let pivot = system[index].map(|value| value / system[index][index]);
        for row in &mut system {
            let factor = row[index];
            row.iter_mut().zip(&pivot).skip(index).for_each(|(value, pivot)| *value -= factor * pivot);
        }
        system[index] = pivot;
    }
    system.iter().map(|row| row[CODES]).collect()
}
