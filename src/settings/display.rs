//! The display that the picture is for.

use std::ops::RangeInclusive;

use clap::{Args, ValueEnum};

use super::parse::number;

pub const NITS: RangeInclusive<f32> = 10.0..=10000.0;

#[derive(Args, Clone, Debug, PartialEq)]
pub struct Display {
    /// The signal for the display; auto is HDR where the system tells that the monitor is
    #[arg(long = "display", value_name = "SIGNAL", default_value = "sdr")]
    pub signal: Signal,

    /// How bright an operator's output of 1 and the panel are on an HDR display
    #[arg(long, value_name = "NITS", default_value_t = 203.0, value_parser = number(NITS))]
    pub paper_white: f32,

    /// The brightest that the HDR display goes
    #[arg(long, value_name = "NITS", default_value_t = 1000.0, value_parser = number(NITS))]
    pub peak_nits: f32,
}

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum Signal {
    Sdr,
    Hdr10,
    Scrgb,
    Auto,
}

impl Display {
    /// `auto` is not: a window replaces it with what it found, and a file has no display to ask.
    pub fn is_hdr(&self) -> bool {
        matches!(self.signal, Signal::Hdr10 | Signal::Scrgb)
    }

    /// The largest output, in paper whites.
    pub fn headroom(&self) -> f32 {
        if self.is_hdr() { (self.peak_nits / self.paper_white).max(1.0) } else { 1.0 }
    }
}
