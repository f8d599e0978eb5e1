//! What is drawn on the picture itself, in the window and in files: names, the divider and legends.

use std::sync::Arc;

use anyhow::Result;
use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Stroke, pos2, vec2};
use glam::UVec2;

use crate::gpu::Gpu;
use crate::render::{Frame, Overlay, Subject};
use crate::settings::{Operator, SceneKind, Settings, ViewMode};

const MARGIN: f32 = 8.0;
const NAME_FONT: FontId = FontId::proportional(15.0);
const PLATE: Color32 = Color32::from_black_alpha(245);

/// The twin of `PALETTE` in `shaders/tonemap/views.glsl`.
const FALSE_COLOURS: [[u16; 3]; 9] = [
    [40, 10, 70],
    [50, 50, 190],
    [20, 130, 220],
    [30, 180, 150],
    [130, 130, 130],
    [190, 220, 60],
    [250, 170, 30],
    [230, 50, 40],
    [255, 220, 240],
];

/// Whether `draw` would draw anything.
pub fn needed(frame: &Frame<'_>) -> bool {
    let comparing = &frame.settings.comparing;
    comparing.compare.is_some()
        || matches!(comparing.view, ViewMode::FalseColour | ViewMode::Clipping | ViewMode::Gamut)
        || shows_chart(frame)
}

/// The labels of a frame that goes to a file, if it has any.
pub fn for_file(gpu: &Arc<Gpu>, frame: &Frame<'_>, size: UVec2) -> Result<Option<Overlay>> {
    if !needed(frame) {
        return Ok(None);
    }
    let mut overlay = Overlay::new(gpu)?;
    overlay.lay_out_still(size, |ui| draw(ui.painter(), frame));
    Ok(Some(overlay))
}

fn shows_chart(frame: &Frame<'_>) -> bool {
    matches!(frame.subject, Subject::Scene) && frame.settings.scene.kind == SceneKind::Chart
}

pub fn draw(painter: &Painter, frame: &Frame<'_>) {
    let area = painter.ctx().content_rect();
    if shows_chart(frame) {
        for stops in (-6..=6).step_by(if area.height() < 300.0 { 6 } else { 2 }) {
            let at = area.lerp_inside(vec2(15.0 / 16.0, 0.5 - stops as f32 / 20.0));
            plate(painter, at, Align2::CENTER_CENTER, &signed(stops));
        }
    }
    divider(painter, area, frame.settings);
    match frame.settings.comparing.view {
        ViewMode::FalseColour => {
            let bands = (0..17).map(|band: usize| {
                let [r, g, b] =
                    [0, 1, 2].map(|i| ((FALSE_COLOURS[band / 2][i] + FALSE_COLOURS[band.div_ceil(2)][i]) / 2) as u8);
                (
                    Color32::from_rgb(r, g, b),
                    if band.is_multiple_of(2) { signed(band as i32 - 8) } else { String::new() },
                )
            });
            legend(painter, area, "Stops from mid grey, after exposure", 17.0, &bands.collect::<Vec<_>>());
        }
        ViewMode::Clipping => legend(
            painter,
            area,
            "Clipped",
            80.0,
            &[(Color32::BLUE, "shadows".into()), (Color32::RED, "highlights".into())],
        ),
        ViewMode::Gamut => legend(
            painter,
            area,
            "Beyond",
            80.0,
            &[(Color32::GREEN, "Rec.709".into()), (Color32::MAGENTA, "P3".into())],
        ),
        ViewMode::Final | ViewMode::Bloom => {}
    }
}

/// White text on a dark plate, whose `anchor` corner is a margin away from `at`, if there is room.
pub fn plate(painter: &Painter, at: Pos2, anchor: Align2, text: &str) {
    let padding = vec2(7.0, 3.0);
    let galley = painter.layout(text.into(), NAME_FONT, Color32::WHITE, painter.clip_rect().width() - 3.0 * MARGIN);
    let plate = anchor.anchor_size(at - anchor.to_sign() * MARGIN, galley.size() + 2.0 * padding);
    let room = painter.clip_rect().shrink(0.5 * MARGIN);
    let plate =
        plate.translate(vec2((room.left() - plate.left()).max(0.0) + (room.right() - plate.right()).min(0.0), 0.0));
    painter.rect_filled(plate, 4.0, PLATE);
    painter.galley(plate.min + padding, galley, Color32::WHITE);
}

pub fn signed(stops: i32) -> String {
    if stops == 0 { "0".into() } else { format!("{stops:+}") }
}

fn divider(painter: &Painter, area: Rect, settings: &Settings) {
    let Some(second) = settings.comparing.compare.as_ref().map(Operator::name) else { return };
    let scale = painter.pixels_per_point();
    let x = settings.comparing.split((area.width() * scale).round() as u32) as f32 / scale;
    painter.rect_filled(Rect::from_x_y_ranges(x - 1.0..=x + 1.0, area.y_range()), 0.0, Color32::WHITE);

    let grip = pos2(x, area.center().y);
    painter.circle(grip, 11.0, PLATE, Stroke::new(1.5, Color32::WHITE));
    for side in [-1.0, 1.0] {
        let arrow = [vec2(3.0, -3.5), vec2(6.5, 0.0), vec2(3.0, 3.5)].map(|point| grip + point * vec2(side, 1.0));
        painter.line(arrow.into(), Stroke::new(1.5, Color32::WHITE));
    }
    let first = settings.operator_name();
    // Where a name would be cut off, by an edge or by the panel, both go on the side that has room.
    let room = painter.clip_rect();
    let needs = |name: &str| painter.layout_no_wrap(name.into(), NAME_FONT, Color32::WHITE).size().x + 3.0 * MARGIN;
    if x - needs(&first) >= room.left() && x + needs(&second) <= room.right() {
        plate(painter, pos2(x, 0.0), Align2::RIGHT_TOP, &first);
        plate(painter, pos2(x, 0.0), Align2::LEFT_TOP, &second);
    } else {
        let anchor = if x < room.center().x { Align2::LEFT_TOP } else { Align2::RIGHT_TOP };
        plate(painter, pos2(x.max(room.left()), 0.0), anchor, &format!("{first} | {second}"));
    }
}

/// A row of swatches with their names, at the bottom right.
fn legend(painter: &Painter, area: Rect, title: &str, swatch_width: f32, swatches: &[(Color32, String)]) {
    let width = swatch_width.min((area.width() - 4.0 * MARGIN) / swatches.len() as f32).max(1.0);
    let inner =
        Align2::RIGHT_BOTTOM.anchor_size(area.max - vec2(2.0, 1.5) * MARGIN, vec2(width * swatches.len() as f32, 46.0));
    painter.rect_filled(inner.expand2(vec2(MARGIN, 0.5 * MARGIN)), 4.0, PLATE);
    let font = FontId::proportional(12.0);
    painter.text(inner.center_top(), Align2::CENTER_TOP, title, font.clone(), Color32::WHITE);
    for (index, (color, name)) in swatches.iter().enumerate() {
        let swatch = Rect::from_min_size(inner.min + vec2(width * index as f32, 18.0), vec2(width, 12.0));
        painter.rect_filled(swatch, 0.0, *color);
        painter.text(swatch.center_bottom() + vec2(0.0, 2.0), Align2::CENTER_TOP, name, font.clone(), Color32::WHITE);
    }
}
