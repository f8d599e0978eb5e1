//! All that a user can change about the picture: plain data, set by the flags and the keys.
//!
//! The comment on each field is also its line in `--help`.

mod operator;
mod operator_table;
pub mod parse;

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{ArgAction, Args, ValueEnum};
use glam::Vec2;

use crate::files::{ReadOptions, Texel};
use crate::scene::{Framing, Pose};
pub use operator::Operator;
use parse::number;

pub const EV: RangeInclusive<f32> = -40.0..=40.0;
pub const ZOOM: RangeInclusive<f32> = 0.1..=1000.0;
pub const FOV: RangeInclusive<f32> = 1.0..=120.0;

#[derive(Args, Clone, Debug, PartialEq)]
pub struct Settings {
    #[command(flatten, next_help_heading = "Tone mapping")]
    pub tone: Tone,
    #[command(flatten, next_help_heading = "Scene")]
    pub scene: Scene,
}

#[derive(Args, Clone, Debug, PartialEq)]
pub struct Tone {
    /// The curve from scene light to display light; all writes a contact sheet to --output
    #[arg(long, value_name = "NAME", default_value = "exposure", value_parser = Operator::or_all())]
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
}

/// All that pass 1 depends on.
#[derive(Args, Clone, Debug, PartialEq)]
pub struct Scene {
    /// The format of the offscreen image; rgba8 shows what clamping loses
    #[arg(long, value_name = "FORMAT", default_value = "rgba16f")]
    pub buffer: BufferFormat,

    /// Position, and angles in degrees; yaw 90 faces the bright end
    #[arg(long, value_name = "X,Y,Z,YAW,PITCH", default_value = "0,-0.6,-1,90,-5", value_parser = parse::pose)]
    #[arg(allow_hyphen_values = true)]
    pub camera: Pose,

    /// The vertical field of view
    #[arg(long, value_name = "DEGREES", default_value_t = 45.0, value_parser = number(FOV))]
    pub fov: f32,

    /// The lighting model
    #[arg(long, value_name = "MODEL", default_value = "lambert")]
    pub lighting: Lighting,

    /// The power of the far light
    #[arg(long, value_name = "X", default_value_t = 200.0, value_parser = number(0.0..=1e12))]
    pub light_intensity: f32,

    /// An sRGB PNG or JPEG for the walls, in place of the wood
    #[arg(long, value_name = "FILE")]
    pub texture: Option<PathBuf>,

    /// How often the texture repeats along the tunnel; 11 makes its texels square
    #[arg(long, value_name = "N", default_value_t = 11.0, value_parser = number(0.01..=10000.0))]
    pub tiling: f32,

    /// The most anisotropic filtering to use; 1 turns it off
    #[arg(long, value_name = "N", default_value_t = 16.0, value_parser = number(1.0..=16.0))]
    pub anisotropy: f32,

    /// Sample the full-size texture alone, and let far walls shimmer
    #[arg(long = "no-mipmaps", action = ArgAction::SetFalse)]
    pub mipmaps: bool,

    /// The layer of an OpenEXR file to show; --info lists them
    #[arg(long, value_name = "NAME", help_heading = "Files")]
    pub layer: Option<String>,

    /// Enlarges a file; at 1 it just fits
    #[arg(long, value_name = "X", default_value_t = 1.0, value_parser = number(ZOOM), help_heading = "Files")]
    pub zoom: f32,

    /// The point of a file at the centre; -0.5,-0.5 is its top left corner
    #[arg(long, value_name = "X,Y", default_value = "0,0", value_parser = parse::pan, help_heading = "Files")]
    #[arg(allow_hyphen_values = true)]
    pub pan: Vec2,
}

impl Scene {
    pub fn framing(&self) -> Framing {
        Framing { zoom: self.zoom, pan: self.pan }
    }

    pub fn set_framing(&mut self, framing: Framing) {
        (self.zoom, self.pan) = (framing.zoom, framing.pan);
    }

    /// How to read a file for this buffer, on a device with this limit.
    pub fn read_options(&self, largest_side: u32) -> ReadOptions {
        let texel = if self.buffer == BufferFormat::Rgba32f { Texel::Rgba32f } else { Texel::Rgba16f };
        ReadOptions { layer: self.layer.clone(), texel, ceiling: self.buffer.ceiling(), largest_side }
    }
}

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum Gamma {
    Srgb,
    #[value(name = "2.2")]
    Power22,
}

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum BufferFormat {
    Rgba16f,
    Rgba32f,
    R11g11b10,
    Rgba8,
}

impl BufferFormat {
    /// The largest value that all three channels hold.
    pub fn ceiling(self) -> f32 {
        match self {
            Self::Rgba16f => 65504.0,
            Self::Rgba32f => f32::MAX,
            Self::R11g11b10 => 64512.0,
            Self::Rgba8 => 1.0,
        }
    }
}

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum Lighting {
    Lambert,
    BlinnPhong,
}
