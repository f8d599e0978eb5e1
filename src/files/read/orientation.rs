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
