//! Pictures as the tests see them, read by other code than the program's.

use std::path::Path;

use glam::DVec3;

/// Linear values from an EXR file, and code values from any other.
#[derive(Clone, PartialEq)]
pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<DVec3>,
}

impl Picture {
    pub fn from_fn(width: usize, height: usize, mut pixel: impl FnMut(usize, usize) -> DVec3) -> Self {
        Self { width, height, pixels: (0..width * height).map(|i| pixel(i % width, i / width)).collect() }
    }

    pub fn flat(width: usize, height: usize, value: f64) -> Self {
        Self::from_fn(width, height, |_, _| DVec3::splat(value))
    }

    pub fn load(path: &Path) -> Self {
        if path.extension().is_some_and(|extension| extension == "exr") {
            let create = |size: exr::math::Vec2<usize>, _: &_| Self::from_fn(size.0, size.1, |_, _| DVec3::ZERO);
            let set = |picture: &mut Self, at: exr::math::Vec2<usize>, (r, g, b, _): (f32, f32, f32, f32)| {
                picture.pixels[at.1 * picture.width + at.0] = glam::vec3(r, g, b).as_dvec3();
            };
            return exr::prelude::read_first_rgba_layer_from_file(path, create, set)
                .unwrap()
                .layer_data
                .channel_data
                .pixels;
        }
        let image = image::open(path).unwrap();
        // Sixteen bits give fractions of a code.
        let image = image.into_rgb16();
        Self::from_fn(image.width() as usize, image.height() as usize, |x, y| {
            image[(x as u32, y as u32)].0.map(|code| f64::from(code) / 257.0).into()
        })
    }

    pub fn size(&self) -> (usize, usize) {
        (self.width, self.height)
    }

    pub fn at(&self, x: usize, y: usize) -> DVec3 {
        assert!(x < self.width);
        self.pixels[y * self.width + x]
    }

    pub fn crop(&self, left: usize, top: usize, width: usize, height: usize) -> Self {
        Self::from_fn(width, height, |x, y| self.at(left + x, top + y))
    }

    pub fn map(&self, function: impl Fn(DVec3) -> DVec3) -> Self {
        Self { pixels: self.pixels.iter().copied().map(function).collect(), ..*self }
    }

    pub fn samples(&self) -> impl Iterator<Item = f64> {
        self.pixels.iter().flat_map(DVec3::to_array)
    }

    /// NaN if any sample is.
    pub fn max(&self) -> f64 {
        self.samples().map(f64::abs).max_by(f64::total_cmp).unwrap()
    }

    pub fn mean(&self) -> f64 {
        self.samples().sum::<f64>() / (3 * self.pixels.len()) as f64
    }

    /// The value that this share of the samples does not exceed.
    pub fn quantile(&self, share: f64) -> f64 {
        let mut samples: Vec<_> = self.samples().collect();
        samples.sort_by(f64::total_cmp);
        samples[((samples.len() - 1) as f64 * share) as usize]
    }

    #[track_caller]
    pub fn zip(&self, other: &Self, function: impl Fn(DVec3, DVec3) -> DVec3) -> Self {
        assert_eq!(self.size(), other.size());
        Self::from_fn(self.width, self.height, |x, y| function(self.at(x, y), other.at(x, y)))
    }

    #[track_caller]
    pub fn difference(&self, other: &Self) -> Self {
        self.zip(other, |a, b| (a - b).abs())
    }

    /// For the codes that two pipelines gave.
    pub fn looks_like(&self, other: &Self) -> bool {
        self.size() == other.size() && self.difference(other).max() <= super::tolerance::CODE
    }

    /// |ours − theirs| / (theirs + 0.001)
    #[track_caller]
    pub fn relative_error(&self, theirs: &Self) -> Self {
        self.zip(theirs, |ours, theirs| (ours - theirs).abs() / (theirs + 0.001))
    }
}
