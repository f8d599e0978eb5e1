//! Greg Ward's alignment by median-threshold bitmaps (2003): which half of a picture is the lighter does not
//! depend on its exposure.

use glam::{IVec2, ivec2};
use half::f16;

use super::Frame;
use crate::color;

/// Codes this near to the threshold are noise, and have no say.
const NOISE: i16 = 2;
/// Of a large picture, only about this many rows are compared.
const ROWS: usize = 512;

struct Grey {
    width: usize,
    codes: Vec<u8>,
}

/// From a pixel of `dark` to the same point in `bright`.
pub fn shift(dark: &Frame, bright: &Frame) -> IVec2 {
    // Each halving doubles the reach: four of them reach 31 pixels.
    let doublings = dark.size.min_element().ilog2();
    let halvings = doublings.saturating_sub(5).max(4).min(doublings.saturating_sub(4));
    let top = dark.about.stored_grey.map_or(dark.largest.max(bright.largest), |_| 1.0);
    if dark.size.min_element() < 16 {
        IVec2::ZERO
    } else {
        refine([dark, bright].map(|frame| Grey::of(frame, top)), halvings)
    }
}

fn refine(pair: [Grey; 2], halvings: u32) -> IVec2 {
    let guess = if halvings == 0 { IVec2::ZERO } else { 2 * refine(pair.each_ref().map(Grey::halved), halvings - 1) };
    let (width, height) = (pair[0].width, pair[0].codes.len() / pair[0].width);

    // The median will not do if either frame has clipped there. The nearest percentile that has not does.
    let percentiles = pair.each_ref().map(Grey::percentiles);
    let margin = |percent: usize| percentiles[0][percent].min(255 - percentiles[1][percent]).min(16);
    let percent = (2..99).max_by_key(|&percent| (margin(percent), 50 - percent.abs_diff(50))).unwrap_or(50);
    let sides = |grey: &Grey, threshold: u8| {
        let side: [i8; 256] = std::array::from_fn(|code| code as i16 - i16::from(threshold))
            .map(|gap| if gap.abs() > NOISE { gap.signum() as i8 } else { 0 });
        grey.codes.iter().map(|&code| side[usize::from(code)]).collect::<Vec<_>>()
    };
    let [dark, bright] = [0, 1].map(|index| sides(&pair[index], percentiles[index][percent]));

    // Every candidate is judged on the same pixels.
    let border = (guess.abs() + 1).as_usizevec2();
    let length = width.saturating_sub(2 * border.x);
    let disagreements = |shift: IVec2| -> usize {
        let rows = (border.y..height.saturating_sub(border.y)).step_by(height.div_ceil(ROWS)).filter(|_| length > 0);
        let row = |y: usize| {
            let moved =
                (y * width + border.x).wrapping_add_signed(shift.y as isize * width as isize + shift.x as isize);
            dark[y * width + border.x..][..length].iter().zip(&bright[moved..]).filter(|&(a, b)| a * b < 0).count()
        };
        rows.map(row).sum()
    };
    // Of equals, the first counts, which is no change.
    let steps = [0, -1, 1].into_iter().flat_map(|y| [0, -1, 1].map(|x| guess + ivec2(x, y)));
    steps.min_by_key(|&shift| disagreements(shift)).unwrap_or(guess)
}

impl Grey {
    fn of(frame: &Frame, top: f32) -> Self {
        let code = |bits: u16| {
            let value = f64::from(f16::from_bits(bits).to_f32() / top);
            (255.0 * if frame.about.stored_grey.is_some() { value } else { color::srgb_encode(value) }).round() as u8
        };
        let table: Vec<u8> = (0..=u16::MAX).map(code).collect();
        let grey = |[r, g, b]: &[f16; 3]| {
            let code = |half: &f16| u16::from(table[usize::from(half.to_bits())]);
            ((54 * code(r) + 183 * code(g) + 19 * code(b)) >> 8) as u8
        };
        Self { width: frame.size.x as usize, codes: frame.pixels().iter().map(grey).collect() }
    }

    fn halved(&self) -> Self {
        let mut codes = Vec::with_capacity(self.codes.len() / 4);
        for (above, below) in self.codes.chunks_exact(2 * self.width).map(|rows| rows.split_at(self.width)) {
            let mean = |(&[a, b], &[c, d]): (&[u8; 2], &[u8; 2])| {
                ((u16::from(a) + u16::from(b) + u16::from(c) + u16::from(d) + 2) / 4) as u8
            };
            codes.extend(above.as_chunks().0.iter().zip(below.as_chunks().0).map(mean));
        }
        Self { width: self.width / 2, codes }
    }

    fn percentiles(&self) -> [u8; 100] {
        let mut codes: Vec<u8> = self.codes.iter().copied().step_by((self.codes.len() / 100_000) | 1).collect();
        codes.sort_unstable();
        std::array::from_fn(|percent| codes[codes.len() * percent / 100])
    }
}
