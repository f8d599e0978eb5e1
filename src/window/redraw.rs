//! One frame of the window, and the decision to draw another or to rest.

use std::time::{Duration, Instant};

use anyhow::Result;
use glam::UVec2;
use winit::event_loop::{ActiveEventLoop, ControlFlow};

use super::panel::Status;
use super::viewer::Viewer;
use crate::gpu::{self, RenderDoc};
use crate::labels;
use crate::render::{Frame, Measure, Readings};

impl Viewer {
    pub fn redraw(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let elapsed = self.clock.tick();
        self.controls.advance(Instant::now(), &mut self.settings);
        // Leaving the tour then leaves the camera where the tour was.
        self.settings.scene.camera = self.settings.scene.at(self.clock.time).camera;

        self.panel.pass_times.update(std::mem::take(&mut self.frames.timings));
        let readings = Readings::from_bytes(&self.frames.read_back);
        let panel_delay = self.lay_out_panel(event_loop, &readings);
        let uploading = match self.gallery.advance(&self.settings, &mut self.frames, &self.renderer) {
            Err(error) if !gpu::is_device_lost(&error) => {
                self.complain(&error);
                true
            }
            result => result?,
        };

        // --frames and --capture are about the picture, and not about the wait for it.
        let counts = !self.gallery.is_loading();
        let shown = match self.capturer.take_if(|_| counts && self.frames_left.is_none_or(|left| left == 1)) {
            Some(mut renderdoc) => renderdoc.capture(|| self.draw(elapsed, false))?,
            None => self.draw(elapsed, true)?,
        };
        self.update_title();
        self.frames_left = self.frames_left.map(|left| left - u32::from(shown && counts));

        // With nothing shown, the window has no area, and the next resize will ask again.
        let counting = counts && self.frames_left.is_some();
        if self.frames_left == Some(0) {
            event_loop.exit();
        } else if self.screen.swapchain.owes_a_frame() {
            event_loop.set_control_flow(ControlFlow::WaitUntil(Instant::now()));
        } else if shown && (uploading || counting || panel_delay.is_zero() || self.is_changing(&readings)?) {
            self.window.request_redraw();
        } else {
            self.clock.pause();
            event_loop.set_control_flow(
                Instant::now()
                    .checked_add(panel_delay)
                    .filter(|_| shown)
                    .map_or(ControlFlow::Wait, ControlFlow::WaitUntil),
            );
        }
        Ok(())
    }

    /// At the time that the last frame asked for.
    pub fn wake(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        event_loop.set_control_flow(ControlFlow::Wait);
        if self.screen.swapchain.owes_a_frame() {
            return self.redraw(event_loop);
        }
        self.window.request_redraw();
        Ok(())
    }

    /// Acquire, record, submit, present. False if nothing was shown.
    fn draw(&mut self, elapsed: f32, reuse: bool) -> Result<bool> {
        self.screen.configure(&self.frames.gpu, &mut self.settings.display)?;
        let measure = if self.panel.visible {
            Measure::Everything { cursor: self.pointed().unwrap_or_default() }
        } else {
            Measure::Eye
        };
        let frame = Frame {
            settings: &self.settings,
            subject: self.gallery.subject(),
            time: self.clock.time,
            elapsed,
            reuse,
            measure,
        };
        let overlay = (self.panel.is_drawn() || labels::needed(&frame)).then_some(&mut self.panel.overlay);

        self.frames.submit(|cmd| {
            let Some(target) = self.screen.acquire(cmd)? else { return Ok(()) };
            self.renderer.draw(cmd, &frame, overlay, &target).map(drop)
        })?;
        self.screen.swapchain.present()
    }

    /// Whether the next frame would differ from this one, whose panel shows `shown`.
    fn is_changing(&mut self, shown: &Readings) -> Result<bool> {
        let (scene, effects) = (&self.settings.scene, &self.settings.effects);
        let filming = (scene.tour || scene.day_cycle.is_some()) && self.gallery.path().is_none();
        let adapting = |readings: &Readings| {
            effects.auto_exposure && effects.adaptation_speed > 0.0 && !readings.meter.is_at_rest()
        };
        if self.hidden {
            return Ok(false);
        } else if filming || self.controls.is_moving() || adapting(shown) {
            return Ok(true);
        }
        // The window is about to rest, so it loses nothing by waiting for this frame's own readings.
        self.frames.finish()?;
        let latest = Readings::from_bytes(&self.frames.read_back);
        Ok(adapting(&latest) || (self.panel.visible && bytemuck::bytes_of(&latest) != bytemuck::bytes_of(shown)))
    }

    /// Returns how soon the panel wants another frame.
    fn lay_out_panel(&mut self, event_loop: &ActiveEventLoop, readings: &Readings) -> Duration {
        let (before, subject) = (self.settings.clone(), self.gallery.subject());
        let frame = Frame::still(&before, subject, self.clock.time);
        if !self.panel.is_drawn() && !labels::needed(&frame) {
            return Duration::MAX;
        }
        let split = before.comparing.split(self.size().x);
        let status = Status {
            readings,
            pointed: self.pointed().map(|at| (at, usize::from(at.x >= split))),
            file: self
                .gallery
                .caption()
                .map(|caption| (caption, subject.picture().map_or(&[][..], |picture| &picture.about.layers))),
            signals: &self.screen.signals(),
            device: &self.frames.gpu.adapter.name,
            can_capture: RenderDoc::is_attached(),
        };
        let (action, delay) = self.panel.lay_out(&self.window, &mut self.settings, &frame, &status);
        self.load_new_files(&before);
        if let Some(action) = action {
            self.act(event_loop, action);
        }
        if action.is_some() || self.settings != before { Duration::ZERO } else { delay }
    }

    /// The pixel of the picture that is under the cursor.
    fn pointed(&self) -> Option<UVec2> {
        let cursor = self.controls.cursor.filter(|_| !self.panel.covers(self.controls.cursor))?;
        Some(cursor.as_uvec2().min(self.size() - 1))
    }

    fn update_title(&mut self) {
        let (operator, exposure) = (self.settings.operator_name(), self.settings.tone.multiplier());
        let mut title =
            format!("hdr-tunnel | operator {operator} | exposure {exposure:.3} ({:+.1} EV)", exposure.log2());
        title.extend(self.gallery.caption().map(|caption| format!(" | {caption}")));
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
    }
}
