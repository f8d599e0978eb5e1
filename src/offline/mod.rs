//! The window's frames, with no window: into files, or against the clock.

mod benchmark;

use std::collections::HashSet;

use anyhow::{Result, ensure};

use crate::cli::{Cli, DEFAULT_SIZE};
use crate::files::{self, FileKind};
use crate::gpu::{Frames, Gpu, Instance, Use};
use crate::render::{self, Offscreen, Renderer};

pub fn run(cli: &Cli) -> Result<()> {
    let (settings, output) = (&cli.settings, &cli.output);
    check_destinations(cli)?;
    let mut renderdoc = cli.device.capturer()?;

    let gpu = Gpu::new(Instance::new(cli.device.validation(), None)?, cli.device.gpu.as_deref(), None)?;
    let mut frames = Frames::new(&gpu, output.benchmark)?;
    let mut renderer = Renderer::new(&gpu)?;
    let kind = output.picture.as_ref().map_or(FileKind::Png, |destination| destination.kind);
    let Offscreen { target, .. } = &Offscreen::new(&gpu, output.size.unwrap_or(DEFAULT_SIZE), kind)?;
    let mut draw = |frames: &mut Frames| frames.submit(|cmd| renderer.draw(cmd, settings, target));

    if output.benchmark {
        benchmark::run(&mut frames, output.frames, target.view.size, |frames| draw(frames).map(drop))?;
    } else {
        (1..output.frames.unwrap_or(1)).try_for_each(|_| draw(&mut frames).map(drop))?;
    }
    let hdr = match &mut renderdoc {
        Some(renderdoc) => renderdoc.capture(|| draw(&mut frames))?,
        None => draw(&mut frames)?,
    };

    if let Some(destination) = &output.picture {
        render::save(&mut frames, &target.view, target.between_frames, destination)?;
    }
    if let Some(destination) = &output.dump_hdr {
        render::save(&mut frames, &hdr, Use::FRAGMENT_READ, destination)?;
    }
    frames.finish()
}

fn check_destinations(cli: &Cli) -> Result<()> {
    let mut taken: HashSet<_> = cli.settings.scene.texture.as_deref().map(files::identity).into_iter().collect();
    for destination in [&cli.output.picture, &cli.output.dump_hdr].into_iter().flatten() {
        let path = &destination.path;
        ensure!(taken.insert(files::identity(path)), "{} is also an input or another output", path.display());
        files::check_writable(path)?;
    }
    Ok(())
}
