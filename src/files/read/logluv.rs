//! Greg Ward's LogLuv and LogL pixels in a TIFF file, with their run-length coding.

use anyhow::{Context, Result};

/// Takes one row off the front of `data`, and gives CIE XYZ or, if it is `grey`, Y three times.
pub fn row(data: &mut &[u8], width: usize, grey: bool) -> Result<Vec<[f32; 3]>> {
    let mut pixels = vec![0u32; width];
    // Each byte of the pixels is coded by itself, the highest first.
    for shift in [24, 16, 8, 0].into_iter().take(if grey { 2 } else { 4 }) {
        let mut rest = &mut pixels[..];
        while !rest.is_empty() {
            let mut take = |count| data.split_off(..count).context("a row is cut short");
            let code = usize::from(take(1)?[0]);
            let (count, bytes) = if code >= 128 { (code - 126, take(1)?) } else { (code, take(code)?) };
            let run = rest.split_off_mut(..count).context("a run is too long")?;
            run.iter_mut().zip(bytes.iter().cycle()).for_each(|(pixel, &byte)| *pixel |= u32::from(byte) << shift);
        }
    }
    Ok(pixels.into_iter().map(|pixel| decode(pixel, grey)).collect())
}

/// A sign, 15 bits of log luminance, and CIE 1976 u' and v'.
fn decode(pixel: u32, grey: bool) -> [f32; 3] {
    let [_, _, u, v] = pixel.to_be_bytes().map(|code| (f32::from(code) + 0.5) / 410.0);
    let y = match (pixel >> 16) as i16 {
        ..=0 => 0.0,
        code => ((f32::from(code) + 0.5) / 256.0 - 64.0).exp2(),
    };
    if grey { [y; 3] } else { [y * 9.0 * u / (4.0 * v), y, y * (12.0 - 3.0 * u - 20.0 * v) / (4.0 * v)] }
}
