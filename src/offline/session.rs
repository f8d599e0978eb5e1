//! One device, drawing the frames of one job after another.

use anyhow::Result;
use glam::UVec2;
use indicatif::ProgressBar;

use super::plan::Job;
use super::writer::Writer;
use super::{Options, benchmark, is_large, sheet};
use crate::files::{Destination, FileKind, Picture, Texel};
use crate::gpu::{Frames, Gpu, Instance, RenderDoc, Use, View};
use crate::labels;
use crate::render::{self, Frame, LoadedPicture, Measure, Offscreen, Overlay, Renderer, Subject, Target, Upload};
use crate::settings::{DEFAULT_SIZE, Settings};

pub struct Session<'a> {
    options: &'a Options,
    settings: &'a Settings,
    pub frames: Frames,
    pub renderer: Renderer,
    /// From `--capture`, until that frame has been captured.
    capturer: Option<RenderDoc>,
}

impl<'a> Session<'a> {
    pub fn new(options: &'a Options, settings: &'a Settings) -> Result<Self> {
        let capturer = options.device.capturer()?;
        let gpu = Gpu::new(Instance::new(options.device.validation, None)?, options.device.gpu.as_deref(), None)?;
        gpu.check_size(options.size.unwrap_or(UVec2::ONE))?;
        settings.warn_of_limits();
        let mut frames = Frames::new(&gpu, options.benchmark)?;
        let mut renderer = Renderer::new(&mut frames)?;
        renderer.load_texture(&mut frames, &settings.scene)?;
        Ok(Self { options, settings, frames, renderer, capturer })
    }

    pub fn largest_side(&self) -> u32 {
        self.frames.gpu.largest_side()
    }

    pub fn upload(&mut self, picture: Picture) -> Result<LoadedPicture> {
        let shown = picture.about.shown_size(picture.size);
        let rect = self.settings.scene.framing().rect(shown, self.frame_size(shown));
        let reduced = (picture.size.as_vec2() / rect.size).max_element() >= 2.0;
        let mut upload = Upload::new(&self.frames.gpu, picture, reduced)?;
        while !upload.is_done() {
            self.frames.submit(|cmd| self.renderer.upload(cmd, &mut upload))?;
        }
        Ok(upload.finish())
    }

    pub fn render(
        &mut self,
        job: &Job,
        picture: Option<&LoadedPicture>,
        writer: &Writer,
        progress: &ProgressBar,
    ) -> Result<()> {
        let (options, settings) = (self.options, self.settings);
        let size = self.frame_size(picture.map_or(DEFAULT_SIZE, |picture| picture.size));
        let kind = options.picture.as_ref().map_or(FileKind::Png, |destination| destination.kind);
        let Offscreen { target, .. } = &Offscreen::new(&self.frames.gpu, size, kind, &settings.display)?;
        let subject = picture.map_or(Subject::Scene, |picture| Subject::Picture(Some(picture)));
        let frame = |index: u32| Frame {
            settings,
            subject,
            time: f64::from(index) / f64::from(options.fps),
            elapsed: options.fps.recip(),
            eye_at_rest: false,
            reuse: false,
            measure: Measure::Nothing,
        };

        let mut overlay = labels::for_file(&self.frames.gpu, &frame(0), size)?;

        if options.benchmark {
            benchmark::run(&mut self.frames, options.frames, size, |frames, index| {
                frames.submit(|cmd| self.renderer.draw(cmd, &frame(index), overlay.as_mut(), target)).map(drop)
            })?;
            if job.files_of(job.frames - 1).iter().all(Option::is_none) && self.capturer.is_none() {
                return Ok(());
            }
            self.renderer.reset();
        }

        for index in 0..job.frames {
            let frame_now = self.with_effects_done(frame(index), target)?;
            let mut draw = || self.frames.submit(|cmd| self.renderer.draw(cmd, &frame_now, overlay.as_mut(), target));
            let hdr = match self.capturer.take_if(|_| index + 1 == job.frames) {
                Some(mut renderdoc) => renderdoc.capture(draw)?,
                None => draw()?,
            };
            let [shown, dump] = job.files_of(index);
            if let Some(destination) = &dump {
                self.save(&hdr, Use::SHADER_READ, destination, writer)?;
            }
            match &shown {
                Some(destination) if self.options.contact_sheet => {
                    self.save_sheet(&frame(index), target, destination, writer)?
                }
                Some(destination) => self.save(&target.view, target.between_frames, destination, writer)?,
                None => {}
            }
            progress.inc(1);
        }
        Ok(())
    }

    /// A large 32-bit buffer, the Gaussian's two images and a float output would together pass the memory limit.
    /// So then the effects run first, under an 8-bit output, and what is returned is a frame that reuses them.
    fn with_effects_done<'f>(&mut self, frame: Frame<'f>, target: &Target) -> Result<Frame<'f>> {
        let (size, is_float) = (target.view.size, render::texel_of(&target.view)? == Texel::Rgba32f);
        let is_heavy = is_float && frame.settings.bloom().is_some_and(|bloom| bloom.unit > 1.0);
        if !is_heavy || !is_large(size) || self.capturer.is_some() {
            return Ok(frame);
        }
        let small = Offscreen::new(&self.frames.gpu, size, FileKind::Jpeg, &frame.settings.display)?;
        self.frames.submit(|cmd| self.renderer.draw(cmd, &frame, None, &small.target))?;
        drop(small);
        self.renderer.trim();
        self.frames.finish()?;
        Ok(Frame::still(frame.settings, frame.subject, frame.time))
    }

    /// Frees the last job's images, so that they are never held beside the next one's.
    pub fn release(&mut self) -> Result<()> {
        self.renderer.reset();
        self.frames.finish()
    }

    fn frame_size(&self, own: UVec2) -> UVec2 {
        self.options.size.unwrap_or(if self.options.contact_sheet { sheet::default_tile(own) } else { own })
    }

    fn save(&mut self, view: &View, state: Use, destination: &Destination, writer: &Writer) -> Result<()> {
        writer.write(destination, view.size, render::texel_of(view)?, render::download(&mut self.frames, view, state)?);
        Ok(())
    }

    fn save_sheet(
        &mut self,
        frame: &Frame<'_>,
        target: &Target,
        destination: &Destination,
        writer: &Writer,
    ) -> Result<()> {
        let (tile, texel) = (target.view.size, render::texel_of(&target.view)?);
        let mut overlay = Overlay::new(&self.frames.gpu)?;
        let mut settings = frame.settings.clone();
        let (size, bands) = sheet::compose(tile, texel.bytes(), |operator| {
            settings.tone.operator = operator.clone();
            let frame = Frame::still(&settings, frame.subject, frame.time);
            overlay.lay_out_still(tile, |ui| {
                labels::draw(ui.painter(), &frame);
                // A divider has the names beside it.
                if settings.comparing.compare.is_none() {
                    labels::plate(ui.painter(), egui::Pos2::ZERO, egui::Align2::LEFT_TOP, &operator.name());
                }
            });
            self.frames.submit(|cmd| self.renderer.draw(cmd, &frame, Some(&mut overlay), target))?;
            let bands = render::download(&mut self.frames, &target.view, target.between_frames)?;
            Ok(bands.collect::<Result<Vec<_>>>()?.concat())
        });
        writer.write(destination, size, texel, bands);
        Ok(())
    }
}
