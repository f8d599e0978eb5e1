//! The passes between the scene and the operator.

use clap::{Args, ValueEnum};

use super::parse::number;

#[derive(Args, Clone, Debug, PartialEq)]
pub struct Effects {
    /// The tutorial's blur of bright pixels, or a wide halo round everything
    #[arg(long, value_name = "METHOD", default_value = "off")]
    pub bloom: BloomMethod,

    /// How much bloom there is [default: 1 for gaussian, 0.04 for chain]
    #[arg(long, value_name = "X", value_parser = number(0.0..=100.0))]
    pub bloom_strength: Option<f32>,

    /// The scene luminance above which light blooms [default: 1 for gaussian, 0 for chain]
    #[arg(long, value_name = "Y", value_parser = number(0.0..=1e12))]
    pub bloom_threshold: Option<f32>,

    /// Adapt to the scene as an eye does; --exposure and --ev then compensate
    #[arg(long)]
    pub auto_exposure: bool,

    /// What the eye goes by: the mean, held so that the brightest tenth begins within 3 stops of mid grey, or not
    #[arg(long, value_name = "METHOD", default_value = "highlights")]
    pub metering: Metering,

    /// Multiplies the rates of adaptation
    #[arg(long, value_name = "X", default_value_t = 1.0, value_parser = number(0.0..=1e6))]
    pub adaptation_speed: f32,

    /// Local tone mapping, from 0 to 1: lifts shadows and holds highlights
    #[arg(long, value_name = "AMOUNT", default_value_t = 0.0, value_parser = number(0.0..=1.0))]
    pub local: f32,
}

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum BloomMethod {
    Off,
    Gaussian,
    Chain,
}

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum Metering {
    Highlights,
    Average,
}

impl Effects {
    pub fn strength(&self) -> f32 {
        self.bloom_strength.unwrap_or(if self.bloom == BloomMethod::Gaussian { 1.0 } else { 0.04 })
    }

    pub fn threshold(&self) -> f32 {
        self.bloom_threshold.unwrap_or(if self.bloom == BloomMethod::Gaussian { 1.0 } else { 0.0 })
    }
}

/// A bloom that is on, with all that its pass depends on.
#[derive(Clone, Copy, PartialEq)]
pub struct Bloom {
    pub gaussian: bool,
    pub threshold: f32,
    /// The light that a value of 1 in its images stands for.
    pub unit: f32,
}
