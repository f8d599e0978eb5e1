//! The eight ways in which stored rows can lie on the picture.

use glam::{UVec2, Vec2Swizzles};

/// The flips apply to the picture, after any transposing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Orientation {
    pub transpose: bool,
    pub flip_x: bool,
    pub flip_y: bool,
}

impl Orientation {
    /// From the Orientation tag of TIFF and Exif, in which 1 is upright.
    pub fn from_tag(value: u8) -> Self {
        Self {
            transpose: matches!(value, 5..=8),
            flip_x: matches!(value, 2 | 3 | 6 | 7),
            flip_y: matches!(value, 3 | 4 | 7 | 8),
        }
    }

    pub fn from_exif(chunk: Option<&[u8]>) -> Self {
        let tag = chunk.and_then(image::metadata::Orientation::from_exif_chunk);
        Self::from_tag(tag.map_or(1, image::metadata::Orientation::to_exif))
    }

    /// A pixel's width over its height in the picture, from the stored pixels to a unit across and down.
    /// Densities that are nearly equal were rounded apart, and ones far apart are a slip.
    pub fn pixel_aspect(self, density: Option<[f32; 2]>) -> f32 {
        let aspect = density.map_or(1.0, |[x, y]| if self.transpose { x / y } else { y / x });
        if (0.1..=10.0).contains(&aspect) && (aspect - 1.0).abs() > 0.002 { aspect } else { 1.0 }
    }

    /// The picture's size, from the stored size.
    pub fn size(self, stored: UVec2) -> UVec2 {
        if self.transpose { stored.yx() } else { stored }
    }

    /// Where a stored pixel lies in a picture of this size.
    pub fn place(self, stored: UVec2, size: UVec2) -> UVec2 {
        let at = self.size(stored);
        UVec2::select([self.flip_x, self.flip_y].into(), size - 1 - at, at)
    }
}
