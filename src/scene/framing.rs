//! Where a picture lies in the frame.

use glam::{UVec2, Vec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Framing {
    /// At 1 the whole picture just fits.
    pub zoom: f32,
    /// The point of the picture at the frame's centre, from its own centre, as shares of its sides.
    pub pan: Vec2,
}

/// In pixels of the frame, from its top left. It may reach beyond the frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub corner: Vec2,
    pub size: Vec2,
}

impl Rect {
    pub fn whole(size: UVec2) -> Self {
        Self { corner: Vec2::ZERO, size: size.as_vec2() }
    }

    /// The corner and size of the part inside a frame.
    pub fn within(self, frame: UVec2) -> (UVec2, UVec2) {
        let corner = self.corner.as_uvec2().min(frame - 1);
        (corner, (self.corner + self.size).as_uvec2().clamp(corner + 1, frame) - corner)
    }
}

/// The largest size of this shape that fits the frame.
pub fn fit(picture: UVec2, frame: UVec2) -> Vec2 {
    picture.as_vec2() * (frame.as_vec2() / picture.as_vec2()).min_element()
}

impl Framing {
    pub const FIT: Self = Self { zoom: 1.0, pan: Vec2::ZERO };

    /// On whole pixels, so that a picture at 1:1 stays sharp.
    pub fn rect(self, picture: UVec2, frame: UVec2) -> Rect {
        let size = (fit(picture, frame) * self.zoom).round().max(Vec2::ONE);
        Rect { corner: (0.5 * frame.as_vec2() - (0.5 + self.pan) * size).floor(), size }
    }

    /// Moves the picture by some pixels. Its edge stops at the frame's centre.
    pub fn dragged(self, pixels: Vec2, picture: UVec2, frame: UVec2) -> Self {
        let pan = self.pan - pixels / (fit(picture, frame) * self.zoom);
        Self { pan: pan.clamp(Vec2::splat(-0.5), Vec2::splat(0.5)), ..self }
    }

    /// Keeps the point under `cursor` still.
    pub fn zoomed(self, zoom: f32, cursor: Vec2, picture: UVec2, frame: UVec2) -> Self {
        Self { zoom, ..self }.dragged((cursor - 0.5 * frame.as_vec2()) * (1.0 - zoom / self.zoom), picture, frame)
    }
}

#[test]
fn zooming_keeps_the_point_under_the_cursor() {
    let (picture, frame, cursor) = (UVec2::new(400, 100), UVec2::new(800, 600), Vec2::new(600.0, 250.0));
    let framing = Framing::FIT;
    assert_eq!(framing.rect(picture, frame), Rect { corner: Vec2::new(0.0, 200.0), size: Vec2::new(800.0, 200.0) });
    let rect = framing.zoomed(4.0, cursor, picture, frame).rect(picture, frame);
    assert_eq!((cursor - rect.corner) / rect.size, Vec2::new(0.75, 0.25));
}
