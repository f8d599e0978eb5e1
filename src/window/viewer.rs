//! One window: what it owns, and what it does with each event. Its frames are in `redraw.rs`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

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
use super::panel::Panel;
use super::screen::Screen;
use super::screenshot;
use crate::cli::{Cli, DEFAULT_SIZE, Switch};
use crate::gpu::{Frames, Gpu, Instance, RenderDoc, Surface};
use crate::render::{Frame, Readings, Renderer};
use crate::settings::{Grade, Settings};
use crate::{console, files};

pub struct Viewer {
    pub settings: Settings,
    pub controls: Controls,
    pub clock: Clock,
    pub gallery: Gallery,
    pub panel: Panel,
    pub renderer: Renderer,
    pub frames: Frames,
    pub screen: Screen,
    pub window: Arc<Window>,
    pub title: String,
    /// Minimised or covered, so that there is no one to animate for.
    pub hidden: bool,
    /// From `--layer`, which holds for every file. One chosen in the panel is for that file alone.
    flag_layer: Option<String>,
    /// From `--frames`.
    pub frames_left: Option<u32>,
    /// From `--capture` or the panel's button, until that frame has been captured.
    pub capturer: Option<RenderDoc>,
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
        if gpu.adapter.is_cpu() && cli.device.gpu.is_none() {
            log::warn!(
                "no GPU can draw this window, so the CPU does: --anisotropy 1 makes that about three times quicker"
            );
        }
        let mut settings = cli.settings.clone();
        let screen = Screen::new(&gpu, surface, &mut settings.display, cli.device.vsync == Switch::On)?;
        settings.warn_of_limits();
        let mut frames = Frames::new(&gpu, true)?;
        let mut renderer = Renderer::new(&mut frames, &mut settings)?;
        if cli.output.frames.is_none() {
            renderer.build_operators_ahead()?;
        }

        window.set_visible(true);
        Ok(Self {
            settings,
            controls: Controls::new(),
            clock: Clock::default(),
            gallery: Gallery::new(cli.files.clone(), &window)?,
            panel: Panel::new(&gpu, &window, !cli.output.no_panel)?,
            renderer,
            frames,
            screen,
            window,
            title: String::new(),
            hidden: false,
            flag_layer: cli.settings.scene.layer.clone(),
            frames_left: cli.output.frames,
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
            WindowEvent::Resized(_) | WindowEvent::ScaleFactorChanged { .. } => changed = true,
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
        if changed || self.settings != before {
            self.window.request_redraw();
        }
        Ok(())
    }

    pub fn act(&mut self, event_loop: &ActiveEventLoop, action: Action) {
        match action {
            Action::Quit => event_loop.exit(),
            Action::TogglePanel => self.panel.visible ^= true,
            Action::Step(by) => {
                self.gallery.step(by);
                self.settings.scene.layer = self.flag_layer.clone();
            }
            Action::ExplainTable => self.panel.tell("A table stands in for the operator."),
            Action::Capture => self.capturer = RenderDoc::attached(),
            Action::Copy => {
                let line = self.still().command_line(self.gallery.path(), self.size());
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
        let follows_eye = !still.tone.operator.needs_statistics || still.grade.stand_in().is_some();
        if still.effects.auto_exposure && follows_eye {
            // A new run starts adapted, so exposure makes up for the way that this eye has yet to go.
            let meter = Readings::from_bytes(&self.frames.read_back).meter;
            still.tone.add_stops(meter.metered - meter.adapted);
        }
        still
    }

    /// For a texture or a table that was named in the panel. If it cannot be read, the last one stays.
    pub fn load_new_files(&mut self, before: &Settings) {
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
        match self.renderer.load_table(&self.frames.gpu, &mut grade) {
            Ok(()) => self.settings.grade = grade,
            Err(error) => self.complain(&error),
        }
    }

    pub fn complain(&mut self, error: &anyhow::Error) {
        console::report(error);
        self.panel.tell(&format!("{error:#}"));
    }

    pub fn size(&self) -> UVec2 {
        UVec2::from(<[u32; 2]>::from(self.window.inner_size())).max(UVec2::ONE)
    }

    fn open(&mut self, path: &Path) {
        if files::is_cube(path) {
            self.load_table(Some(path.into()));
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
                .path()
                .map(|_| self.gallery.subject().picture().map_or(UVec2::ONE, |picture| picture.size)),
            panel_has_mouse: self.panel.covers(self.controls.cursor),
            panel_has_keyboard: self.panel.has_keyboard(),
        }
    }
}
