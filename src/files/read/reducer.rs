//! Averages squares of pixels as they arrive, in any order, so that a huge picture is never held whole.

use std::collections::HashMap;

use glam::{UVec2, Vec4};

pub struct Reducer {
    /// The picture's size before it is reduced.
    stored: UVec2,
    factor: u32,
    /// The rows that have been begun: their sums, and how many pixels they have had.
    open: HashMap<u32, (Vec<Vec4>, u32)>,
}

impl Reducer {
    pub fn new(stored: UVec2, factor: u32) -> Self {
        Self { stored, factor, open: HashMap::new() }
    }

    /// Takes pixels that run right from `start`. Returns a reduced row and its number, if they complete one.
    pub fn add(&mut self, start: UVec2, pixels: &[Vec4]) -> Option<(u32, Vec<Vec4>)> {
        let (row, width) = (start.y / self.factor, self.stored.x.div_ceil(self.factor) as usize);
        let whole = self.stored.x * self.span(row, self.stored.y);
        let (sums, count) = self.open.entry(row).or_insert_with(|| (vec![Vec4::ZERO; width], 0));
        // Scaled first, as a sum of the largest floats would be infinite.
        let share = 0.5 / (self.factor * self.factor) as f32;
        (start.x..).zip(pixels).for_each(|(x, &pixel)| sums[(x / self.factor) as usize] += pixel * share);
        *count += pixels.len() as u32;
        if *count >= whole { self.close(row) } else { None }
    }

    /// The rows that were never completed, as happens round an OpenEXR file's data window.
    pub fn rest(&mut self) -> Option<(u32, Vec<Vec4>)> {
        self.close(*self.open.keys().next()?)
    }

    fn close(&mut self, row: u32) -> Option<(u32, Vec<Vec4>)> {
        let (mut sums, _) = self.open.remove(&row)?;
        for (x, sum) in (0..).zip(&mut sums) {
            let area = self.span(x, self.stored.x) * self.span(row, self.stored.y);
            *sum =
                (*sum * ((2 * self.factor * self.factor) as f32 / area as f32)).clamp(Vec4::MIN, Vec4::MAX).with_w(1.0);
        }
        Some((row, sums))
    }

    /// The last square along a side may be cut short.
    fn span(&self, index: u32, side: u32) -> u32 {
        self.factor.min(side - index * self.factor)
    }
}
