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

use std::thread;

use anyhow::{Result, bail};

use crate::cli::Cli;
use crate::files::{FileKind, Picture};
use crate::settings::{BloomMethod, BufferFormat};
use crate::{console, gpu};
use export::Export;
use plan::Job;
use session::Session;
use writer::Writer;

pub fn run(mut cli: Cli) -> Result<()> {
    let jobs = plan::plan(&cli)?;
    let export = cli.output.export_lut.as_ref().map(|path| Export::new(path, &cli.settings.grade));
    let mut session = Session::new(&mut cli)?;
    let cli = session.cli;
    if let Some(export) = export {
        export.run(&mut session.frames, &session.renderer, &cli.settings)?;
    }
    let writer = Writer::start()?;
    let unread = run_jobs(cli, &jobs, &mut session, &writer);
    // Whatever went wrong, the file being written is finished first.
    let unwritten = writer.finish()?;
    match (unread? + unwritten, jobs.len()) {
        (0, _) => Ok(()),
        (_, 0 | 1) => bail!(console::Reported),
        (failures, total) => bail!("{} of {total} files failed", failures.min(total)),
    }
}

/// Returns how many jobs failed. One bad file does not stop the rest, but a lost device does.
fn run_jobs(cli: &Cli, jobs: &[Job], session: &mut Session<'_>, writer: &Writer) -> Result<usize> {
    let options = &cli.settings.read_options(session.largest_side());
    let frames = jobs.iter().map(|job| u64::from(job.frames)).sum();
    let progress = console::progress_bar(if cli.output.benchmark { 0 } else { frames });
    let mut failures = 0;

    thread::scope(|scope| {
        let mut ahead: Option<thread::ScopedJoinHandle<'_, _>> = None;
        for (index, job) in jobs.iter().enumerate() {
            progress.set_message(job.input.as_ref().map(|path| path.display().to_string()).unwrap_or_default());
            let read = ahead.take().and_then(|reader| reader.join().ok()).unwrap_or_else(|| job.read(options));
            let overlap = !matches!(&read, Ok(Some(picture)) if !leaves_room(cli, picture));
            let loaded = read.and_then(|picture| job.named(picture.map(|picture| session.upload(picture)).transpose()));

            // The host's copy of this picture is gone before the next one is begun.
            if let Some(next) = jobs.get(index + 1).filter(|_| overlap) {
                ahead = thread::Builder::new().spawn_scoped(scope, || next.read(options)).ok();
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
fn leaves_room(cli: &Cli, picture: &Picture) -> bool {
    let (settings, kind) = (&cli.settings, cli.output.picture.as_ref().map(|destination| destination.kind));
    let float_output = kind == Some(FileKind::Exr) || settings.display.is_hdr();
    let wide = float_output
        || settings.scene.buffer == BufferFormat::Rgba32f
        || settings.effects.bloom == BloomMethod::Gaussian;
    !wide || picture.size.element_product() <= 1 << 22
}
