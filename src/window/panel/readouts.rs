//! The parts of the panel that only tell.

use egui::{Grid, Ui};
use glam::Vec3;

use super::Status;
use super::plot::{self, CLIPPED_HIGH, CLIPPED_LOW};
use super::widgets::{FIRST, SECOND, row};
use crate::color;
use crate::console::significant;
use crate::gpu::Timings;
use crate::render::Readings;
use crate::settings::{BufferFormat, Settings, Signal};
use crate::window::controls::KEYS;

/// What each operator makes of the picture's typical light, which is why one looks darker than another.
pub fn curves(ui: &mut Ui, settings: &Settings, readings: &Readings) {
    let probes = || readings.probes.iter().zip([FIRST, SECOND]).take(settings.operators().count());
    let stops = plot::exposed_stops(readings.meter.metered, settings, readings);
    row(ui, "Metered light", |ui| {
        if readings.meter.started == 0 || !stops.is_finite() {
            ui.weak("none");
            return;
        }
        let hdr = settings.display.is_hdr();
        ui.label(format!("{stops:+.1} gives {}", if hdr { "nits" } else { "code" }));
        for (probe, color) in probes() {
            let light = plot::curve_at(probe, stops);
            let nits = || significant((light * settings.display.paper_white).into(), 2);
            ui.colored_label(color, if hdr { nits() } else { format!("{:.0}", 255.0 * plot::signal(light, settings)) });
        }
    });
    for (probe, color) in probes() {
        row(ui, egui::RichText::new("Clipped").color(color), |ui| {
            if settings.scene.buffer == BufferFormat::None {
                ui.weak("not known with no buffer");
                return;
            }
            let percent = |count: u32| 100.0 * count as f32 / probe.samples.max(1.0);
            ui.colored_label(CLIPPED_LOW, format!("{:.1}% black", percent(probe.clipped_low)));
            ui.colored_label(CLIPPED_HIGH, format!("{:.1}% bright", percent(probe.clipped_high)));
        });
    }
}

pub fn pixel(ui: &mut Ui, settings: &Settings, status: &Status<'_>) {
    let triple = |c: Vec3, digits| {
        c.to_array().map(|x| if digits == 0 { format!("{x:.0}") } else { significant(x.into(), digits) }).join("  ")
    };
    let buffered = settings.scene.buffer != BufferFormat::None;
    let lines = status.pointed.filter(|_| buffered).map(|(at, side)| {
        let probe = &status.readings.probes[side];
        let stops = |c: Vec3| match color::luminance(c) {
            y if y > 0.0 => format!("{:+.1}", (y / color::MID_GREY).log2()),
            _ => "black".into(),
        };
        let code_digits = if settings.display.signal == Signal::Scrgb { 3 } else { 0 };
        [
            format!("{}, {}", at.x, at.y),
            triple(probe.scene, 3),
            format!("{}, or {} exposed", stops(probe.scene), stops(probe.exposed)),
            triple(probe.code, code_digits),
        ]
    });
    let hint = if buffered { "point at the picture" } else { "not known with no buffer" };
    let lines = lines.unwrap_or_else(|| [hint, "", "", ""].map(String::from));
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for (name, line) in ["Pixel", "Scene light", "Stops", "Output code"].into_iter().zip(lines) {
            row(ui, name, |ui| _ = ui.add(egui::Label::new(egui::RichText::new(line).weak()).truncate()));
        }
    });
}

pub fn keys(ui: &mut Ui) {
    for (keys, effect) in KEYS {
        row(ui, egui::RichText::new(*keys).strong(), |ui| _ = ui.weak(*effect));
    }
}

/// The last time that each pass took, and whether it ran in the last frame.
#[derive(Default)]
pub struct PassTimes(Vec<(&'static str, f64, bool)>);

impl PassTimes {
    pub fn update(&mut self, timings: Timings) {
        self.0.iter_mut().for_each(|(_, _, ran)| *ran &= timings.is_empty());
        let mut next = 0;
        for (name, ms) in timings {
            // A new pass goes after the one that ran before it.
            let index = self.0.iter().position(|pass| pass.0 == name).unwrap_or_else(|| {
                self.0.insert(next, (name, ms, true));
                next
            });
            (self.0[index], next) = ((name, ms, true), index + 1);
        }
    }

    pub fn show(&self, ui: &mut Ui) {
        if self.0.is_empty() {
            ui.weak("This device has no timestamps.");
        }
        Grid::new("pass times").min_col_width(70.0).show(ui, |ui| {
            for &(name, ms, ran) in &self.0 {
                ui.label(name);
                ui.monospace(format!("{ms:7.2} ms"));
                ui.weak(if ran { "" } else { "skipped" });
                ui.end_row();
            }
        });
    }
}
