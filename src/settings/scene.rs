//! What is drawn into the HDR image, and how.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{ArgAction, Args, ValueEnum};
use glam::Vec2;

use super::parse::{self, number};
use crate::files::InputSpace;
use crate::scene::{Framing, Pose, motion};

pub const ZOOM: RangeInclusive<f32> = 0.1..=1000.0;
pub const FOV: RangeInclusive<f32> = 1.0..=120.0;

/// All that pass 1 depends on.
#[derive(Args, Clone, Debug, PartialEq)]
pub struct Scene {
    /// The tunnel, or a chart of greys and hues over 20 stops
    #[arg(long = "scene", value_name = "NAME", default_value = "tunnel")]
    pub kind: SceneKind,

    /// The format of the offscreen image; rgba8 shows what clamping loses, and none tone-maps in one pass
    #[arg(long, value_name = "FORMAT", default_value = "rgba16f", help_heading = "The two passes")]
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

    /// Draw a small glowing lamp at each light
    #[arg(long)]
    pub lamps: bool,

    /// Walk to the bright end and back, in a loop of 20 seconds
    #[arg(long)]
    pub tour: bool,

    /// Swing the far light from noon to night and back, in this time
    #[arg(long, value_name = "SECONDS", value_parser = number(0.01..=1e9))]
    pub day_cycle: Option<f32>,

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

    /// What a file's numbers mean, whatever it says; from linear to xyz they are linear light
    #[arg(long, value_name = "NAME", value_parser = parse::input_space(), help_heading = "Files")]
    pub input_space: Option<InputSpace>,

    /// The layer of an OpenEXR file to show, or base for a JPEG without its gain map; --info lists them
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
    /// The scene standing still, as it is at this time.
    pub fn at(&self, seconds: f64) -> Self {
        Self {
            camera: if self.tour { motion::tour(seconds) } else { self.camera },
            light_intensity: self.light_intensity
                * self.day_cycle.map_or(1.0, |period| motion::daylight(seconds, period)),
            tour: false,
            day_cycle: None,
            ..self.clone()
        }
    }

    pub fn framing(&self) -> Framing {
        Framing { zoom: self.zoom, pan: self.pan }
    }

    pub fn set_framing(&mut self, framing: Framing) {
        (self.zoom, self.pan) = (framing.zoom, framing.pan);
    }
}

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum BufferFormat {
    Rgba16f,
    Rgba32f,
    R11g11b10,
    Rgba8,
    None,
}

impl BufferFormat {
    /// The reason, if there is no buffer for something that needs one.
    pub fn refuses(self, what: &str) -> Option<String> {
        (self == Self::None)
            .then(|| format!("{what} needs the HDR image, and with --buffer none there is no such image"))
    }

    /// The largest value that all three channels hold.
    pub fn ceiling(self) -> f32 {
        match self {
            Self::Rgba16f | Self::None => 65504.0,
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

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum SceneKind {
    Tunnel,
    Chart,
}
