//! The panel: egui's input and output, and the order of the panel's parts.

mod plot;
mod readouts;
mod sections;
mod widgets;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use egui::{Ui, vec2};
use glam::Vec2;
use winit::event::WindowEvent;
use winit::window::Window;

use super::controls::Action;
use crate::gpu::Gpu;
use crate::labels;
use crate::render::{Frame, Overlay, Readings};
use crate::settings::{Operator, Settings, Signal};

const WIDTH: f32 = 276.0;
const MARGIN: f32 = 8.0;
const PADDING: f32 = 10.0;

/// What the panel shows besides the settings.
pub struct Status<'a> {
    pub readings: &'a Readings,
    /// The pixel that the readings are of, and its side of the divider.
    pub pointed: Option<(glam::UVec2, usize)>,
    /// The name and layers of the file, if one is shown.
    pub file: Option<(String, &'a [String])>,
    pub signals: &'a [Signal],
    pub own_operators: &'a [Operator],
    /// What the compiler says of one that is in use.
    pub shader_fault: Option<String>,
    pub device: &'a str,
    pub can_capture: bool,
}

pub struct Panel {
    pub visible: bool,
    pub overlay: Overlay,
    /// The outcome of the last thing that the user asked for, and when to stop showing it.
    notice: Option<(String, Instant)>,
    input: egui_winit::State,
    pub pass_times: readouts::PassTimes,
}

impl Panel {
    pub fn new(gpu: &Arc<Gpu>, window: &Window, visible: bool) -> Result<Self> {
        let overlay = Overlay::new(gpu)?;
        widgets::set_style(&overlay.context);
        let scale = Some(window.scale_factor() as f32);
        let input = egui_winit::State::new(overlay.context.clone(), egui::ViewportId::ROOT, window, scale, None, None);
        Ok(Self { visible, overlay, notice: None, input, pass_times: Default::default() })
    }

    /// True if the panel would now look different.
    pub fn handle(&mut self, window: &Window, event: &WindowEvent) -> bool {
        let repaint = self.input.on_window_event(window, event).repaint;
        if !self.visible {
            self.input.egui_input_mut().events.clear();
        }
        repaint && self.visible
    }

    /// Whether a click at this pixel is the panel's. egui's own answer is a frame old.
    pub fn covers(&self, cursor: Option<Vec2>) -> bool {
        let context = &self.overlay.context;
        let layer = cursor.and_then(|at| context.layer_id_at(egui::pos2(at.x, at.y) / context.pixels_per_point()));
        self.visible && layer.is_some_and(|layer| layer.order != egui::Order::Background)
    }

    /// While it is visible, the first column in which a divider and its grip are clear of it.
    pub fn edge(&self) -> Option<f32> {
        self.visible.then(|| (MARGIN + WIDTH + 2.0 * PADDING + 16.0) * self.overlay.context.pixels_per_point())
    }

    /// A message shows even while the panel is hidden.
    pub fn is_drawn(&self) -> bool {
        self.visible || self.notice.is_some()
    }

    pub fn has_keyboard(&self) -> bool {
        let context = &self.overlay.context;
        self.visible && (context.egui_wants_keyboard_input() || egui::Popup::is_any_open(context))
    }

    pub fn copy(&mut self, text: String) {
        self.input.set_clipboard_text(text);
        self.tell("Copied.");
    }

    /// Shows a message for about as long as it takes to read.
    pub fn tell(&mut self, text: &str) {
        self.notice = Some((text.into(), Instant::now() + Duration::from_millis(1500 + 50 * text.len() as u64)));
    }

    /// Lays out the panel and the labels, and lets the user change `settings`.
    /// Returns any button that was pressed, and how soon the panel wants to be drawn again.
    pub fn lay_out(
        &mut self,
        window: &Window,
        settings: &mut Settings,
        frame: &Frame<'_>,
        status: &Status<'_>,
    ) -> (Option<Action>, Duration) {
        self.notice.take_if(|(_, until)| *until <= Instant::now());
        let mut action = None;
        let input = self.take_input(window);
        let output = self.overlay.lay_out(input, |ui| {
            if self.visible {
                let height = ui.ctx().content_rect().height() - 2.0 * (MARGIN + PADDING);
                egui::Area::new("panel".into()).fixed_pos([MARGIN; 2]).constrain(false).fade_in(false).show(
                    ui.ctx(),
                    |ui| {
                        widgets::backdrop(PADDING).show(ui, |ui| {
                            ui.set_max_size(vec2(WIDTH, height.max(0.0)));
                            action = action.or(contents(ui, settings, status, &self.pass_times));
                        });
                    },
                );
            }
            let beside =
                ui.ctx().content_rect().with_min_x(if self.visible { MARGIN + WIDTH + 2.0 * PADDING } else { 0.0 });
            labels::draw(&ui.painter_at(beside), &Frame { settings, ..*frame });
            if let Some((text, until)) = &self.notice {
                widgets::toast(ui.ctx(), text);
                ui.ctx().request_repaint_after(until.duration_since(Instant::now()));
            }
        });
        self.input.handle_platform_output(window, output.platform_output);
        let viewport = output.viewport_output.get(&egui::ViewportId::ROOT);
        (action, viewport.map_or(Duration::MAX, |viewport| viewport.repaint_delay))
    }

    /// A slider misses a click that begins and ends in one frame, so what follows a press waits for the next.
    /// egui always asks for another frame after one with input.
    fn take_input(&mut self, window: &Window) -> egui::RawInput {
        let mut input = self.input.take_egui_input(window);
        let is_press = |event: &egui::Event| matches!(event, egui::Event::PointerButton { pressed: true, .. });
        if let Some(press) = input.events.iter().position(is_press) {
            self.input.egui_input_mut().events = input.events.split_off(press + 1);
        }
        input
    }
}

fn contents(
    ui: &mut Ui,
    settings: &mut Settings,
    status: &Status<'_>,
    pass_times: &readouts::PassTimes,
) -> Option<Action> {
    let mut action = None;
    ui.horizontal(|ui| {
        if ui.button("Copy as command line").on_hover_text("The flags that give this picture").clicked() {
            action = Some(Action::Copy);
        }
        if status.can_capture && ui.button("Capture").on_hover_text("Capture a frame with RenderDoc").clicked() {
            action = Some(Action::Capture);
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| ui.weak("F1 hides"));
    });
    ui.separator();

    egui::ScrollArea::vertical().auto_shrink([false, true]).show(ui, |ui| {
        sections::operators(ui, settings, status);
        plot::show(ui, settings, status.readings);
        readouts::curves(ui, settings, status.readings);
        sections::essentials(ui, settings);
        ui.separator();
        readouts::pixel(ui, settings, status);
        ui.separator();
        sections::details(ui, settings, status);
        ui.collapsing("GPU time", |ui| pass_times.show(ui));
        ui.collapsing("Keys", readouts::keys);
        ui.add(egui::Label::new(egui::RichText::new(status.device).weak()).truncate());
    });
    action
}
