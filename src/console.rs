//! What the program prints: results on stdout, and everything else on stderr.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Context, Result};
use log::{Level, LevelFilter, Log, Metadata, Record};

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
            _ = writeln!(io::stderr(), "{prefix}{}", record.args());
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
    match crate::gpu::advice(error) {
        Some(advice) => log::error!("{error:#}\n  {advice}"),
        None => log::error!("{error:#}"),
    }
}
