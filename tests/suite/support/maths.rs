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

/// SMPTE ST 2084.
pub fn pq(nits: f64) -> f64 {
    let y = (nits / 10000.0).powf(0.1593017578125);
    ((0.8359375 + 18.8515625 * y) / (1.0 + 18.6875 * y)).powf(78.84375)
}

pub fn to_rec_2020(c: DVec3) -> DVec3 {
    let rows = [
        [0.627403896, 0.329283038, 0.043313066],
        [0.069097289, 0.919540395, 0.011362316],
        [0.016391439, 0.088013308, 0.895595253],
    ];
    rows.map(|row| c.dot(row.into())).into()
}
