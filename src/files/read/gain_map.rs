//! A gain map: a second picture in a JPEG file, which says how much brighter each pixel is in HDR.

use glam::{UVec2, Vec3};

use super::gain_numbers::{Curve, Numbers};
use super::jpeg::Codes;

/// The steps of the table between two codes, as the map is enlarged before it is decoded.
const STEPS: f32 = 16.0;

pub struct GainMap {
    pub form: &'static str,
    codes: Codes,
    gains: Vec<Vec3>,
    base_offset: Vec3,
    hdr_offset: Vec3,
}

impl GainMap {
    /// The whole gain is applied, whatever the display, as tone mapping follows.
    pub fn new(codes: Codes, numbers: &Numbers) -> Self {
        let gain = |m: f32| match numbers.curve {
            Curve::Stops { least, most, gamma } => {
                let eased = Vec3::new(m.powf(gamma.x.recip()), m.powf(gamma.y.recip()), m.powf(gamma.z.recip()));
                (least + (most - least) * eased).exp2()
            }
            // The map has Rec.709's camera curve.
            Curve::Apple { headroom } => {
                let share = if m < 0.081 { m / 4.5 } else { ((m + 0.099) / 1.099).powf(1.0 / 0.45) };
                Vec3::splat(1.0 + (headroom - 1.0) * share)
            }
        };
        let gains = (0..=255 * STEPS as u32).map(|step| gain(step as f32 / (255.0 * STEPS))).collect();
        Self { form: numbers.form, codes, gains, base_offset: numbers.base_offset, hdr_offset: numbers.hdr_offset }
    }

    /// To one row of a base picture of this size, in its own linear primaries. The map is enlarged bilinearly.
    pub fn apply(&self, light: &mut [Vec3], y: u32, base: UVec2) {
        let Codes { size, channels, ref rows } = self.codes;
        let between = |pixel: u32, base: u32, map: u32| {
            let at = ((pixel as f32 + 0.5) * map as f32 / base as f32 - 0.5).clamp(0.0, (map - 1) as f32);
            (at as usize, (at as usize + 1).min(map as usize - 1), at - at as usize as f32)
        };
        let row = |y: usize| {
            let codes = rows[y * channels * size.x as usize..].chunks(channels).take(size.x as usize);
            codes.map(|pixel| Vec3::from([0, 1, 2].map(|i| f32::from(pixel[i % channels]))))
        };
        let (above, below, share) = between(y, base.y, size.y);
        let line: Vec<_> = row(above).zip(row(below)).map(|(above, below)| above.lerp(below, share) * STEPS).collect();
        for (x, c) in (0..).zip(light) {
            let (left, right, share) = between(x, base.x, size.x);
            let [r, g, b] =
                (line[left].lerp(line[right], share) + 0.5).to_array().map(|step| self.gains[step as usize]);
            *c = ((*c + self.base_offset) * Vec3::new(r.x, g.y, b.z) - self.hdr_offset).max(Vec3::ZERO);
        }
    }
}
