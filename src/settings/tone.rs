//! Exposure, the operator and the encoding.

use std::ops::RangeInclusive;

use clap::{ArgAction, Args, ValueEnum};

use super::Operator;
use super::operator::Parser;
use super::parse::number;

pub const EV: RangeInclusive<f32> = -40.0..=40.0;

#[derive(Args, Clone, Debug, PartialEq)]
pub struct Tone {
    /// The curve from scene light to display light, from --list-operators or your own FILE.glsl; all writes a contact sheet to --output
    #[arg(long, value_name = "NAME", default_value = "exposure", value_parser = Parser { or_all: true })]
    #[arg(hide_possible_values = true)]
    pub operator: Operator,

    /// Multiplies the input of the operator
    #[arg(long, value_name = "X", default_value_t = 1.0, value_parser = number(0.0..=1e12))]
    pub exposure: f32,

    /// More exposure, in stops: each one doubles it
    #[arg(long, value_name = "STOPS", default_value_t = 0.0, value_parser = number(EV), allow_hyphen_values = true)]
    pub ev: f32,

    /// The input that reinhard-extended sends to white
    #[arg(long, value_name = "W", default_value_t = 4.0, value_parser = number(0.001..=1e6))]
    pub white: f32,

    /// The curve from display light to code values; 2.2 gives the tutorial's
    #[arg(long, default_value = "srgb")]
    pub gamma: Gamma,

    /// Round to the nearest code value, and let dark gradients band
    #[arg(long = "no-dither", action = ArgAction::SetFalse)]
    pub dither: bool,
}

impl Tone {
    /// `--exposure` and `--ev` together.
    pub fn multiplier(&self) -> f32 {
        self.exposure * self.ev.exp2()
    }

    pub fn add_stops(&mut self, stops: f32) {
        self.ev = (self.ev + stops).clamp(*EV.start(), *EV.end());
    }
}

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum Gamma {
    Srgb,
    #[value(name = "2.2")]
    Power22,
}
