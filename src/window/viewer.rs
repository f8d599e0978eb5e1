//! One window: what it does with each event, its frames, and when it rests.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use glam::UVec2;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::raw_window_handle::HasDisplayHandle;
use winit::window::Window;

use super::clock::Clock;
use super::controls::{Action, Controls, Stage};
use super::gallery::Gallery;
use super::own_operators::OwnOperators;
use super::panel::{Panel, Status};
use super::screen::Screen;
use super::{Options, screenshot};
use crate::gpu::{self, Frames, Gpu, Instance, RenderDoc, Surface};
use crate::render::{Frame, Measure, Readings, Renderer};
use crate::settings::{DEFAULT_SIZE, Display, Grade, Operator, Settings};
use crate::{console, files, labels, own_shader};

const TABLE_STANDS_IN: &str = "A table stands in for the operator.";

pub struct Viewer {
    settings: Settings,
    controls: Controls,
    clock: Clock,
    gallery: Gallery,
    own_operators: OwnOperators,
    panel: Panel,
    renderer: Renderer,
    frames: Frames,
    screen: Screen,
    window: Arc<Window>,
    title: String,
    /// Minimised or covered, so that there is no one to animate for.
    hidden: bool,
    /// From `--layer`, which holds for every file. One chosen in the panel is for that file alone.
    flag_layer: Option<String>,
    /// From `--frames`.
    frames_left: Option<u32>,
    /// From `--capture` or the panel's button, until that frame has been captured.
    capturer: Option<RenderDoc>,
}

impl Viewer {
    pub fn new(event_loop: &ActiveEventLoop, options: &Options, settings: &Settings) -> Result<Self> {
        let capturer = options.device.capturer()?;
        let instance = Instance::new(options.device.validation, Some(event_loop.display_handle()?.as_raw()))?;

        // The default grows with the display's scale; --size means pixels, as it does for a file.
        // A size that no device could draw is refused below, and must not upset the window system first.
        let size: Size = match options.size {
            Some(size) => PhysicalSize::<u32>::from(size.min(UVec2::splat(i16::MAX as u32)).to_array()).into(),
            None => LogicalSize::<u32>::from(DEFAULT_SIZE.to_array()).into(),
        };
        let attributes =
            Window::default_attributes().with_title("hdr-tunnel").with_inner_size(size).with_visible(false);
        let window = Arc::new(event_loop.create_window(attributes).context("opening the window")?);

        let surface = Surface::new(&instance, &window)?;
        let gpu = Gpu::new(instance, options.device.gpu.as_deref(), Some(&surface))?;
        gpu.check_size(options.size.unwrap_or(DEFAULT_SIZE))?;
        if gpu.adapter.is_cpu() && options.device.gpu.is_none() {
            log::warn!(
                "no GPU can draw this window, so the CPU does: --anisotropy 1 makes that about three times quicker"
            );
        }
        let (screen, signal) = Screen::new(&gpu, surface, settings.display.signal, options.vsync)?;
        let settings = Settings { display: Display { signal, ..settings.display }, ..settings.clone() };
        settings.warn_of_limits();
        let mut frames = Frames::new(&gpu, true)?;
        let mut renderer = Renderer::new(&mut frames)?;
        renderer.load_texture(&mut frames, &settings.scene)?;
        if options.frames.is_none() {
            renderer.build_operators_ahead()?;
        }

        window.set_visible(true);
        Ok(Self {
            flag_layer: settings.scene.layer.clone(),
            settings,
            controls: Controls::new(),
            clock: Clock::default(),
            gallery: Gallery::new(options.files.clone(), &window)?,
            own_operators: OwnOperators::new(&window)?,
            panel: Panel::new(&gpu, &window, options.panel)?,
            renderer,
            frames,
            screen,
            window,
            title: String::new(),
            hidden: false,
            frames_left: options.frames,
            capturer,
        })
    }

    /// A frame is drawn only when something has changed.
    pub fn handle(&mut self, event_loop: &ActiveEventLoop, event: &WindowEvent) -> Result<()> {
        if let WindowEvent::RedrawRequested = event {
            return self.redraw(event_loop);
        }
        let before = self.settings.clone();
        let stage = self.stage();
        let action = self.controls.handle(event, &mut self.settings, stage);
        let mut changed = self.panel.handle(&self.window, event) || action.is_some() || self.controls.is_moving();
        match event {
            WindowEvent::CloseRequested => event_loop.exit(),
            WindowEvent::Resized(_) | WindowEvent::ScaleFactorChanged { .. } => {
                self.screen.swapchain.window_resized();
                changed = true;
            }
            WindowEvent::Occluded(hidden) => (self.hidden, changed) = (*hidden, !hidden),
            WindowEvent::DroppedFile(path) => {
                self.open(path);
                changed = true;
            }
            _ => {}
        }
        if let Some(action) = action {
            self.act(event_loop, action);
        }
        changed |= self.refuse_without_buffer(&before);
        if changed || self.settings != before {
            self.window.request_redraw();
        }
        Ok(())
    }

    fn redraw(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let elapsed = self.clock.tick();
        self.controls.advance(Instant::now(), &mut self.settings);
        // Leaving the tour then leaves the camera where the tour was.
        self.settings.scene.camera = self.settings.scene.at(self.clock.time).camera;

        self.own_operators.update(&mut self.settings).iter().for_each(|error| self.complain(error));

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
            Some(mut renderdoc) => renderdoc.capture(|| self.draw(elapsed, &readings, false))?,
            None => self.draw(elapsed, &readings, true)?,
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
    fn draw(&mut self, elapsed: f32, readings: &Readings, reuse: bool) -> Result<bool> {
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
            eye_at_rest: readings.meter.is_at_rest(),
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
        let filming = (scene.tour || scene.day_cycle.is_some()) && self.gallery.shot().is_none();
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
        if let Some(edge) =
            self.panel.edge().filter(|&edge| edge < self.size().x as f32 && before.comparing.compare.is_some())
        {
            self.settings.comparing.divider = before.comparing.divider.max(edge / self.size().x as f32);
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
            own_operators: &self.own_operators.all(),
            shader_fault: self.own_operators.fault(&before),
            device: &self.frames.gpu.adapter.name,
            can_capture: RenderDoc::is_attached(),
        };
        let (action, delay) = self.panel.lay_out(&self.window, &mut self.settings, &frame, &status);
        self.load_new_files(&before);
        let refused = self.refuse_without_buffer(&before);
        if let Some(action) = action {
            self.act(event_loop, action);
        }
        if action.is_some() || refused || self.settings != before { Duration::ZERO } else { delay }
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

    fn act(&mut self, event_loop: &ActiveEventLoop, action: Action) {
        match action {
            Action::Quit => event_loop.exit(),
            Action::TogglePanel => self.panel.visible ^= true,
            Action::Step(by) => {
                self.gallery.step(by);
                self.settings.scene.layer = self.flag_layer.clone();
            }
            Action::ExplainTable => self.panel.tell(TABLE_STANDS_IN),
            Action::Capture => self.capturer = RenderDoc::attached(),
            Action::Copy => {
                let line = self.still().command_line(self.gallery.shot(), self.size());
                log::info!("{line}");
                self.panel.copy(line);
            }
            Action::Screenshot => {
                let (frame, size) =
                    (Frame::still(&self.settings, self.gallery.subject(), self.clock.time), self.size());
                match screenshot::take(&mut self.frames, &mut self.renderer, &frame, size) {
                    Ok(path) => self.panel.tell(&format!("Wrote {}.", path.display())),
                    Err(error) => {
                        self.renderer.reset();
                        self.complain(&error);
                    }
                }
            }
        }
    }

    /// The picture as it stands, and not the film that led to it.
    fn still(&self) -> Settings {
        let mut still = Settings { scene: self.settings.scene.at(self.clock.time), ..self.settings.clone() };
        // An operator that goes by the picture's statistics undoes the eye's gain.
        let follows_eye = !still.tone.operator.needs_statistics() || still.grade.stand_in().is_some();
        if still.effects.auto_exposure && follows_eye {
            // A new run starts adapted, so exposure makes up for the way that this eye has yet to go.
            let meter = Readings::from_bytes(&self.frames.read_back).meter;
            still.tone.add_stops(meter.metered - meter.adapted);
        }
        still
    }

    /// Undoes a change that `--buffer none` does not allow, and says why. True if it did.
    fn refuse_without_buffer(&mut self, before: &Settings) -> bool {
        let reason = self.settings.missing_buffer(self.gallery.shot().is_some());
        reason.inspect(|reason| self.panel.tell(reason)).inspect(|_| self.settings = before.clone()).is_some()
    }

    /// For a texture or a table that was named in the panel. If it cannot be read, the last one stays.
    fn load_new_files(&mut self, before: &Settings) {
        let table = std::mem::replace(&mut self.settings.grade.lut, before.grade.lut.clone());
        if table != before.grade.lut {
            self.load_table(table);
        }
        if self.settings.scene.texture != before.scene.texture
            && let Err(error) = self.renderer.load_texture(&mut self.frames, &self.settings.scene)
        {
            self.settings.scene.texture = before.scene.texture.clone();
            self.complain(&error);
        }
    }

    fn load_table(&mut self, path: Option<PathBuf>) {
        let mut grade = Grade { lut: path, ..self.settings.grade.clone() };
        match grade.load_table() {
            Ok(()) => self.settings.grade = grade,
            Err(error) => self.complain(&error),
        }
    }

    fn complain(&mut self, error: &anyhow::Error) {
        console::report(error);
        self.panel.tell(&console::describe(error));
    }

    fn size(&self) -> UVec2 {
        UVec2::from(<[u32; 2]>::from(self.window.inner_size())).max(UVec2::ONE)
    }

    fn open(&mut self, path: &Path) {
        if files::is_cube(path) {
            self.load_table(Some(path.into()));
        } else if own_shader::is_glsl(path) {
            let mut operator = Operator::File(path.into(), None);
            match operator.load() {
                Ok(()) if self.settings.grade.stand_in().is_some() => self.panel.tell(TABLE_STANDS_IN),
                Ok(()) => self.settings.tone.operator = operator,
                Err(error) => self.complain(&error),
            }
        } else if let Some(reason) = self.settings.missing_buffer(true) {
            self.complain(&anyhow!(reason));
        } else if let Err(error) = self.gallery.open(path.into()) {
            self.complain(&error);
        } else {
            self.settings.scene.layer = self.flag_layer.clone();
        }
    }

    fn stage(&self) -> Stage {
        Stage {
            window: self.size(),
            pixels_per_point: self.window.scale_factor() as f32,
            picture: self
                .gallery
                .shot()
                .map(|_| self.gallery.subject().picture().map_or(UVec2::ONE, |picture| picture.size)),
            panel_has_mouse: self.panel.covers(self.controls.cursor),
            panel_has_keyboard: self.panel.has_keyboard(),
        }
    }
}
