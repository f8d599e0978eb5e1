//! The operator's curve over the scene's histogram: where the light is, and what becomes of it.

use egui::{Align2, Color32, FontId, Painter, Rangef, Rect, Sense, Stroke, Ui, pos2, vec2};

use super::widgets::{FIRST, SECOND};
use crate::color;
use crate::labels::signed;
use crate::render::{Probe, Readings, stops_of_bin};
use crate::settings::{BufferFormat, Gamma, Settings};

/// The plot runs this many stops each way from mid grey, as the probe's curve does.
const REACH: f32 = 10.0;
const AXIS: Color32 = Color32::from_gray(150);
pub const CLIPPED_LOW: Color32 = Color32::from_rgb(120, 140, 255);
pub const CLIPPED_HIGH: Color32 = Color32::from_rgb(255, 110, 100);

/// From a log2 luminance in the scene to stops from mid grey at the operator.
pub fn exposed_stops(scene_log2: f32, settings: &Settings, readings: &Readings) -> f32 {
    let gain = if settings.effects.auto_exposure { readings.meter.gain } else { 1.0 };
    scene_log2 + (gain * settings.tone.multiplier() / color::MID_GREY).log2()
}

/// Display light for a grey.
pub fn curve_at(probe: &Probe, stops: f32) -> f32 {
    let last = probe.curve.len() - 1;
    let position = (0.5 + 0.5 * stops / REACH).clamp(0.0, 1.0) * last as f32;
    let below = (position as usize).min(last - 1);
    egui::lerp(probe.curve[below]..=probe.curve[below + 1], position - below as f32)
}

/// Display light on a scale whose equal steps look equal, from 0 to 1.
pub fn signal(light: f32, settings: &Settings) -> f32 {
    let (light, white) = (f64::from(light), f64::from(settings.display.paper_white));
    (match settings.tone.gamma {
        _ if settings.display.is_hdr() => {
            color::pq_encode(light * white) / color::pq_encode(f64::from(settings.display.headroom()) * white)
        }
        Gamma::Srgb => color::srgb_encode(light),
        Gamma::Power22 => light.powf(1.0 / 2.2),
    }) as f32
}

pub fn show(ui: &mut Ui, settings: &Settings, readings: &Readings) {
    let (response, painter) = ui.allocate_painter(vec2(ui.available_width(), 132.0), Sense::hover());
    let area = response.rect.with_max_y(response.rect.bottom() - 28.0);
    let x_of = |stops: f32| area.center().x + 0.5 * area.width() * stops / REACH;
    let y_of = |light: f32| area.bottom() - 1.0 - (area.height() - 3.0) * signal(light, settings);
    let small = FontId::proportional(11.0);
    painter.rect_filled(area, 3.0, Color32::from_rgb(13, 14, 17));

    for stops in (-8..=8).step_by(4) {
        let x = x_of(stops as f32);
        painter.vline(x, area.y_range(), Stroke::new(1.0, Color32::from_gray(if stops == 0 { 64 } else { 34 })));
        painter.text(pos2(x, area.bottom() + 1.0), Align2::CENTER_TOP, signed(stops), small.clone(), AXIS);
    }
    painter.text(
        response.rect.center_bottom(),
        Align2::CENTER_BOTTOM,
        "light in, in stops from mid grey",
        small.clone(),
        AXIS,
    );

    let inside = painter.with_clip_rect(area.intersect(painter.clip_rect()));
    histogram(&inside, area, readings, |bin| x_of(exposed_stops(stops_of_bin(bin), settings, readings)));
    let top = if settings.display.is_hdr() {
        format!("out, to {:.0} nits", settings.display.peak_nits)
    } else {
        "out, to code 255".into()
    };
    inside.text(area.min + vec2(4.0, 2.0), Align2::LEFT_TOP, top, small, AXIS);

    let metered = (readings.meter.started == 1)
        .then(|| exposed_stops(readings.meter.metered, settings, readings).clamp(-REACH, REACH));
    if let Some(x) = metered.map(x_of) {
        inside.extend(egui::Shape::dashed_line(
            &[pos2(x, area.bottom()), pos2(x, area.top() + 16.0)],
            Stroke::new(1.0, Color32::WHITE),
            3.0,
            3.0,
        ));
    }
    let sides: Vec<_> = readings.probes.iter().zip([FIRST, SECOND]).take(settings.operators().count()).collect();
    for (probe, color) in sides.into_iter().rev() {
        let step = area.width() / (probe.curve.len() - 1) as f32;
        let points = probe.curve.iter().enumerate().map(|(i, &light)| pos2(area.left() + step * i as f32, y_of(light)));
        inside.line(points.collect(), Stroke::new(1.8, color));
        if let Some(stops) = metered {
            inside.circle_filled(pos2(x_of(stops), y_of(curve_at(probe, stops))), 3.2, color);
        }
    }

    // Each clipped share is a bar, up the side at which it is lost.
    let probe = &readings.probes[0];
    if settings.scene.buffer == BufferFormat::None {
        return;
    }
    for (count, x, color) in
        [(probe.clipped_low, area.left(), CLIPPED_LOW), (probe.clipped_high, area.right(), CLIPPED_HIGH)]
    {
        let height = area.height() * (count as f32 / probe.samples.max(1.0)).sqrt();
        inside.rect_filled(
            Rect::from_x_y_ranges(x - 4.0..=x + 4.0, area.bottom() - height..=area.bottom()),
            0.0,
            color,
        );
    }
}

/// Heights are square roots, so that a small bright window still shows beside a large dark wall.
fn histogram(painter: &Painter, area: Rect, readings: &Readings, x_of_bin: impl Fn(usize) -> f32) {
    let tallest = readings.histogram.iter().copied().fold(1, u32::max) as f32;
    for (bin, &count) in readings.histogram.iter().enumerate().filter(|(_, count)| **count > 0) {
        let across = Rangef::new(x_of_bin(bin), x_of_bin(bin + 1));
        let height = 0.8 * area.height() * (count as f32 / tallest).sqrt();
        if across.min.is_finite() {
            painter.rect_filled(
                Rect::from_x_y_ranges(across, area.bottom() - height..=area.bottom()),
                0.0,
                Color32::from_rgb(72, 78, 94),
            );
        }
    }
}
