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
    pub fn drag(&mut self, pixels: Vec2, picture: UVec2, frame: UVec2) {
        self.pan = (self.pan - pixels / (fit(picture, frame) * self.zoom)).clamp(Vec2::splat(-0.5), Vec2::splat(0.5));
    }

    /// Keeps the point under `cursor` still.
    pub fn zoom_to(&mut self, zoom: f32, cursor: Vec2, picture: UVec2, frame: UVec2) {
        let growth = zoom / std::mem::replace(&mut self.zoom, zoom);
        self.drag((cursor - 0.5 * frame.as_vec2()) * (1.0 - growth), picture, frame);
    }
}

#[test]
fn zooming_keeps_the_point_under_the_cursor() {
    let (picture, frame, cursor) = (UVec2::new(400, 100), UVec2::new(800, 600), Vec2::new(600.0, 250.0));
    let mut framing = Framing::FIT;
    assert_eq!(framing.rect(picture, frame), Rect { corner: Vec2::new(0.0, 200.0), size: Vec2::new(800.0, 200.0) });
    framing.zoom_to(4.0, cursor, picture, frame);
    let rect = framing.rect(picture, frame);
    assert_eq!((cursor - rect.corner) / rect.size, Vec2::new(0.75, 0.25));
}
