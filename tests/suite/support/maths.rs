//! Published formulas, in float64.

use glam::DVec3;

/// Unrounded sRGB code values.
pub fn srgb_codes(c: DVec3) -> DVec3 {
    255.0 * c.map(|x| if x <= 0.0031308 { 12.92 * x } else { 1.055 * x.powf(1.0 / 2.4) - 0.055 })
}

pub fn srgb_decode(codes: DVec3) -> DVec3 {
    (codes / 255.0).map(|v| if v <= 0.04045 { v / 12.92 } else { ((v + 0.055) / 1.055).powf(2.4) })
}

pub fn luminance(c: DVec3) -> f64 {
    c.dot(DVec3::new(0.2126, 0.7152, 0.0722))
}
