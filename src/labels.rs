//! Words drawn on the picture itself, in the window and in files.

use egui::{Align2, Color32, FontId, Painter, Pos2, vec2};

const MARGIN: f32 = 8.0;

/// White text on a dark plate, whose `anchor` corner is a margin away from `at`.
pub fn plate(painter: &Painter, at: Pos2, anchor: Align2, text: &str) {
    let padding = vec2(7.0, 3.0);
    let galley = painter.layout_no_wrap(text.into(), FontId::proportional(15.0), Color32::WHITE);
    let plate = anchor.anchor_size(at - anchor.to_sign() * MARGIN, galley.size() + 2.0 * padding);
    painter.rect_filled(plate, 4.0, Color32::from_black_alpha(235));
    painter.galley(plate.min + padding, galley, Color32::WHITE);
}
