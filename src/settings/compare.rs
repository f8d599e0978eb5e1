//! Ways to look into the picture.

use clap::{Args, ValueEnum};

use super::Operator;
use super::operator::Parser;
use super::parse::number;

#[derive(Args, Clone, Debug, PartialEq)]
pub struct Comparing {
    /// A second operator or FILE.glsl, shown to the right of a divider
    #[arg(long, value_name = "OPERATOR", hide_possible_values = true, value_parser = Parser { or_all: false })]
    pub compare: Option<Operator>,

    /// Where the divider is, from 0 at the left to 1 at the right
    #[arg(long, value_name = "X", default_value_t = 0.5, value_parser = number(0.0..=1.0))]
    pub divider: f32,

    /// The picture, its luminance in stops, where it clips, its bloom alone, or its colours beyond Rec.709
    #[arg(long, default_value = "final")]
    pub view: ViewMode,
}

/// The twin of the values of `VIEW` in `shaders/tonemap/interface.glsl`.
#[derive(ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum ViewMode {
    Final,
    #[value(alias = "false-color")]
    FalseColour,
    Clipping,
    Bloom,
    Gamut,
}

impl Comparing {
    /// The first column that the second operator draws, in a frame this wide.
    pub fn split(&self, width: u32) -> u32 {
        if self.compare.is_some() { (self.divider * width as f32).round() as u32 } else { width }
    }
}
