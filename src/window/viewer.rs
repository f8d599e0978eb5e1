//! One window, and the frames that it shows.

use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result};
use glam::UVec2;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::raw_window_handle::HasDisplayHandle;
use winit::window::Window;

use super::clock::Clock;
use super::controls::{Action, Controls, Stage};
use super::gallery::Gallery;
use super::screenshot;
use crate::cli::{Cli, DEFAULT_SIZE, Switch};
use crate::console;
use crate::gpu::{Frames, Gpu, Instance, RenderDoc, Surface, Swapchain, Use};
use crate::render::{self, Encoding, Frame, Offscreen, Renderer, Subject, Target};
use crate::settings::Settings;

pub struct Viewer {
    settings: Settings,
    controls: Controls,
    clock: Clock,
    gallery: Gallery,
    renderer: Renderer,
    frames: Frames,
    swapchain: Swapchain,
    encoding: Encoding,
    window: Arc<Window>,
    title: String,
    /// From `--frames`.
    frames_left: Option<u32>,
    /// From `--capture`, until that frame has been captured.
    capturer: Option<RenderDoc>,
}

impl Viewer {
    pub fn new(event_loop: &ActiveEventLoop, cli: &Cli) -> Result<Self> {
        let capturer = cli.device.capturer()?;
        let instance = Instance::new(cli.device.validation(), Some(event_loop.display_handle()?.as_raw()))?;

        // The default grows with the display's scale; --size means pixels, as it does for a file.
        // A size that no device could draw is refused below, and must not upset the window system first.
        let size: Size = match cli.output.size {
            Some(size) => PhysicalSize::<u32>::from(size.min(UVec2::splat(i16::MAX as u32)).to_array()).into(),
            None => LogicalSize::<u32>::from(DEFAULT_SIZE.to_array()).into(),
        };
        let attributes =
            Window::default_attributes().with_title("hdr-tunnel").with_inner_size(size).with_visible(false);
        let window = Arc::new(event_loop.create_window(attributes).context("opening the window")?);

        let surface = Surface::new(&instance, &window)?;
        let gpu = Gpu::new(instance, cli.device.gpu.as_deref(), Some(&surface))?;
        gpu.check_size(cli.output.size.unwrap_or(DEFAULT_SIZE))?;
        let (format, encoding) = render::choose_surface_format(&surface.formats(&gpu)?)?;
        let (mut frames, mut renderer) = (Frames::new(&gpu, false)?, Renderer::new(&gpu)?);
        renderer.load(&mut frames, &cli.settings)?;
        window.set_visible(true);
        Ok(Self {
            settings: cli.settings.clone(),
            controls: Controls::new(),
            clock: Clock::default(),
            gallery: Gallery::new(cli.files.clone(), &window)?,
            renderer,
            frames,
            swapchain: Swapchain::new(&gpu, surface, format, cli.device.vsync == Switch::On)?,
            encoding,
            window,
            title: String::new(),
            frames_left: cli.output.frames,
            capturer,
        })
    }

    /// A frame is drawn only when something has changed.
    pub fn handle(&mut self, event_loop: &ActiveEventLoop, event: &WindowEvent) -> Result<()> {
        match event {
            WindowEvent::RedrawRequested => self.redraw(event_loop)?,
            WindowEvent::CloseRequested => event_loop.exit(),
            WindowEvent::Resized(_) | WindowEvent::Occluded(false) => self.window.request_redraw(),
            WindowEvent::DroppedFile(path) => {
                self.gallery.open(path.clone()).unwrap_or_else(|error| console::report(&error));
                self.window.request_redraw();
            }
            _ => {
                let picture = match self.gallery.subject() {
                    Subject::Scene => None,
                    Subject::Picture(picture) => Some(picture.map_or(UVec2::ONE, |picture| picture.size)),
                };
                let stage = Stage { window: self.size(), picture };
                let before = self.settings.clone();
                match self.controls.handle(event, &mut self.settings, stage) {
                    Some(Action::Quit) => event_loop.exit(),
                    Some(Action::Screenshot) => self.screenshot().unwrap_or_else(|error| console::report(&error)),
                    Some(Action::Step(by)) => {
                        self.gallery.step(by);
                        self.window.request_redraw();
                    }
                    None => {}
                }
                if self.settings != before || self.controls.is_moving() {
                    self.window.request_redraw();
                }
            }
        }
        Ok(())
    }

    fn redraw(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let elapsed = self.clock.tick();
        self.controls.advance(Instant::now(), &mut self.settings);
        if self.gallery.advance(&self.settings.scene, &mut self.frames, &self.renderer)? {
            self.window.request_redraw();
        }
        // --frames and --capture are about the picture, and not about the wait for it.
        let counts = !self.gallery.is_loading();
        let shown = match self.capturer.take_if(|_| counts && self.frames_left.is_none_or(|left| left == 1)) {
            Some(mut renderdoc) => renderdoc.capture(|| self.draw(elapsed))?,
            None => self.draw(elapsed)?,
        };
        self.update_title();

        // With nothing shown, the window has no area: the next resize will ask again.
        if shown && counts {
            self.frames_left = self.frames_left.map(|left| left - 1);
            if self.frames_left == Some(0) {
                event_loop.exit();
            } else if self.frames_left.is_some()
                || self.controls.is_moving()
                || self.settings.scene.tour
                || self.settings.scene.day_cycle.is_some()
                || self.settings.effects.auto_exposure
            {
                self.window.request_redraw();
            } else {
                self.clock.pause();
            }
        }
        Ok(())
    }

    /// Acquire, record, submit, present. False if there was no image to draw into.
    fn draw(&mut self, elapsed: f32) -> Result<bool> {
        let shown = self.frames.submit(|cmd| {
            let Some(view) = self.swapchain.acquire(cmd)? else { return Ok(false) };
            let target = Target { view, encoding: self.encoding, between_frames: Use::PRESENT };
            self.renderer.draw(
                cmd,
                &Frame { settings: &self.settings, subject: self.gallery.subject(), time: self.clock.time, elapsed },
                None,
                &target,
            )?;
            Ok(true)
        })?;
        self.swapchain.present()?;
        Ok(shown)
    }

    /// Draws the frame again, as `--output` would: a presented image cannot be read back.
    fn screenshot(&mut self) -> Result<()> {
        let (size, frame) = (
            self.size(),
            Frame { settings: &self.settings, subject: self.gallery.subject(), time: self.clock.time, elapsed: 0.0 },
        );
        screenshot::take(|destination| {
            let Offscreen { target, .. } = &Offscreen::new(&self.frames.gpu, size, destination.kind)?;
            self.frames.submit(|cmd| self.renderer.draw(cmd, &frame, None, target))?;
            destination.write(
                size,
                render::texel_of(&target.view)?,
                render::download(&mut self.frames, &target.view, target.between_frames)?,
            )
        })
    }

    fn size(&self) -> UVec2 {
        UVec2::from(<[u32; 2]>::from(self.window.inner_size())).max(UVec2::ONE)
    }

    fn update_title(&mut self) {
        let tone = &self.settings.tone;
        let exposure = tone.multiplier();
        let mut title = format!(
            "hdr-tunnel | operator {} | exposure {exposure:.3} ({:+.1} EV)",
            tone.operator.name,
            exposure.log2()
        );
        title.extend(self.gallery.caption().map(|caption| format!(" | {caption}")));
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
    }
}
