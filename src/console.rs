//! What the program prints: results on stdout, and everything else on stderr.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use log::{Level, LevelFilter, Log, Metadata, Record};

use crate::files::{Picture, ReadOptions, Shot};
use crate::gpu;

/// Messages go above any progress bar.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

struct Stderr;

impl Log for Stderr {
    /// Of the dependencies only the allocator is heard: it reports leaks.
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        ["hdr_tunnel", "gpu_allocator"].iter().any(|name| metadata.target().starts_with(name))
    }

    fn log(&self, record: &Record<'_>) {
        let prefix = match record.level() {
            Level::Error => "error: ",
            Level::Warn => "warning: ",
            _ => "",
        };
        if self.enabled(record.metadata()) {
            _ = BARS.suspend(|| writeln!(io::stderr(), "{prefix}{}", record.args()));
        }
    }

    fn flush(&self) {}
}

pub fn start_logging() {
    if log::set_logger(&Stderr).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

/// Prints a line of results. Unlike `println!`, it does not panic when a pipe's reader has left.
pub fn print(line: impl Display) -> Result<()> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to stdout"),
    }
}

/// Prints an error with its causes, and with advice if it is a known failure of the GPU.
pub fn report(error: &anyhow::Error) {
    // A lost device fails every later call too, on any thread.
    static LOST: AtomicBool = AtomicBool::new(false);
    if error.is::<Reported>() || (gpu::is_device_lost(error) && LOST.swap(true, Ordering::Relaxed)) {
        return;
    }
    log::error!("{}{}", describe(error), gpu::advice(error).map(|advice| format!("\n  {advice}")).unwrap_or_default());
}

/// An error with its causes. Some crates' errors quote their cause already, and Windows resolves a path to `\\?\…`.
pub fn describe(error: &anyhow::Error) -> String {
    let mut causes: Vec<_> = error.chain().map(ToString::to_string).collect();
    causes.dedup_by(|cause, outer| outer.contains(&**cause));
    causes.join(": ").replace(r"\\?\UNC\", r"\\").replace(r"\\?\", "")
}

/// A failure whose message has been printed already.
#[derive(Debug)]
pub struct Reported;

impl Display for Reported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("see above")
    }
}

/// Shown only on a terminal, and for more than one step.
pub fn progress_bar(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len}  {eta} left  {wide_msg}");
    match style {
        Ok(style) if steps > 1 => {
            BARS.add(ProgressBar::new(steps).with_style(style).with_finish(ProgressFinish::AndClear))
        }
        _ => ProgressBar::hidden(),
    }
}

/// Reads a picture, shows on a terminal how long work is going, and says all that the user should know of it.
pub fn read(shot: &Shot, options: &ReadOptions) -> Result<Picture> {
    let spinner = LazyLock::new(|| {
        let spinner = BARS.add(ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear));
        spinner.enable_steady_tick(std::time::Duration::from_millis(100));
        spinner
    });
    shot.read(options, &|step| spinner.set_message(step.to_owned())).inspect(|picture| picture.report(shot.path()))
}

/// A number with about this many significant digits.
pub fn significant(value: f64, digits: usize) -> String {
    match value.abs().log10().floor() as i32 {
        _ if value == 0.0 => "0".into(),
        exponent @ -4..6 => format!("{value:.*}", (digits as i32 - 1 - exponent).max(0) as usize),
        _ => format!("{value:.*e}", digits - 1),
    }
}

#[test]
fn a_cause_is_told_once_and_a_path_as_the_user_would_write_it() {
    let error =
        anyhow::anyhow!("bad CRC").context("decoding: bad CRC").context(r"cannot copy \\?\C:\a to \\?\UNC\host\b");
    assert_eq!(describe(&error), r"cannot copy C:\a to \\host\b: decoding: bad CRC");
}
