//! The window's frames, with no window: into files, or against the clock.
//!
//! A batch has three stages that overlap: one thread reads the next file, this one drives the GPU,
//! and another writes the last result.

mod benchmark;
mod export;
mod plan;
mod session;
mod sheet;
mod writer;

use std::path::PathBuf;
use std::thread;

use anyhow::{Result, bail};
use glam::UVec2;

use crate::device::DeviceOptions;
use crate::files::{Destination, FileKind, Picture, Shot};
use crate::settings::{BloomMethod, BufferFormat, Operator, Settings};
use crate::{console, gpu};
use export::Export;
use plan::Job;
use session::Session;
use writer::Writer;

pub struct Options {
    /// With none, the built-in scene is drawn.
    pub files: Vec<Shot>,
    pub size: Option<UVec2>,
    pub picture: Option<Destination>,
    pub dump_hdr: Option<Destination>,
    pub export_lut: Option<PathBuf>,
    pub fps: f32,
    pub frames: Option<u32>,
    pub benchmark: bool,
    pub contact_sheet: bool,
    pub device: DeviceOptions,
}

pub fn run(options: &Options, mut settings: Settings) -> Result<()> {
    let (jobs, _folders) = plan::plan(options, &settings)?;
    settings.grade.load_table()?;
    settings.operators_mut().try_for_each(Operator::load)?;
    // Only now is it known what a user's operator needs.
    let unexportable = options.export_lut.as_ref().and(settings.tone.operator.refuses_export());
    if let Some(reason) = unexportable.or(settings.missing_buffer(false)) {
        bail!(reason);
    }
    let export = options.export_lut.as_ref().map(|path| Export::take_encodings(path, &mut settings.grade));
    if let Some(table) = settings.grade.stand_in().filter(|_| options.contact_sheet) {
        bail!("{table} stands in for the operator, so every tile of --operator all would be the same");
    }
    let mut session = Session::new(options, &settings)?;
    if let Some(export) = export {
        export.run(&mut session.frames, &mut session.renderer, &settings)?;
    }
    let writer = Writer::start()?;
    let unread = run_jobs(options, &settings, &jobs, &mut session, &writer);
    // Whatever went wrong, the file being written is finished first.
    let unwritten = writer.finish()?;
    match (unread? + unwritten, jobs.len()) {
        (0, _) => Ok(()),
        (_, 0 | 1) => bail!(console::Reported),
        (failures, total) => bail!("{} of {total} files failed", failures.min(total)),
    }
}

/// Returns how many jobs failed. One bad file does not stop the rest, but a lost device does.
fn run_jobs(
    options: &Options,
    settings: &Settings,
    jobs: &[Job],
    session: &mut Session<'_>,
    writer: &Writer,
) -> Result<usize> {
    let reading = &settings.read_options(session.largest_side());
    let frames = jobs.iter().map(|job| u64::from(job.frames)).sum();
    let progress = console::progress_bar(if options.benchmark { 0 } else { frames });
    let mut failures = 0;

    thread::scope(|scope| {
        let mut ahead: Option<thread::ScopedJoinHandle<'_, _>> = None;
        for (index, job) in jobs.iter().enumerate() {
            progress.set_message(job.input.as_ref().map(|shot| shot.path().display().to_string()).unwrap_or_default());
            let read = ahead.take().and_then(|reader| reader.join().ok()).unwrap_or_else(|| job.read(reading));
            let overlap = !matches!(&read, Ok(Some(picture)) if !leaves_room(options, settings, picture));
            let loaded = read.and_then(|picture| job.named(picture.map(|picture| session.upload(picture)).transpose()));

            // The host's copy of this picture is gone before the next one is begun.
            if let Some(next) = jobs.get(index + 1).filter(|_| overlap) {
                ahead = thread::Builder::new().spawn_scoped(scope, || next.read(reading)).ok();
            }
            match loaded.and_then(|picture| job.named(session.render(job, picture.as_ref(), writer, &progress))) {
                Err(error) if gpu::is_device_lost(&error) => return Err(error),
                Err(error) => {
                    console::report(&error);
                    failures += 1;
                }
                Ok(()) => {}
            }
            session.release()?;
            progress.set_position((index as u64 + 1) * u64::from(job.frames));
        }
        Ok(failures)
    })
}

/// Whether memory stays under 40 bytes a pixel if the next file is read while this one is on the GPU.
fn leaves_room(options: &Options, settings: &Settings, picture: &Picture) -> bool {
    let kind = options.picture.as_ref().map(|destination| destination.kind);
    let float_output = kind == Some(FileKind::Exr) || settings.display.is_hdr();
    let wide = float_output
        || settings.scene.buffer == BufferFormat::Rgba32f
        || settings.effects.bloom == BloomMethod::Gaussian;
    !wide || !is_large(picture.size)
}

/// Up to 1080p, a second picture fits in the 200 MB that the limit allows besides.
fn is_large(size: UVec2) -> bool {
    size.element_product() > 1 << 21
}
