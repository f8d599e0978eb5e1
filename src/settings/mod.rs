//! All that a user can change about the picture: plain data, set by the flags, the keys and the panel.
//!
//! The comment on each field is also its line in `--help`.

mod compare;
mod display;
mod effects;
mod flags;
mod grade;
mod loaded;
mod operator;
pub mod parse;
mod scene;
mod tone;

use std::borrow::Cow;

use clap::{Args, FromArgMatches};
use glam::{UVec2, Vec2};

use crate::files::{ReadOptions, Texel};
pub use compare::*;
pub use display::*;
pub use effects::*;
pub use flags::name_of;
pub use grade::*;
pub use loaded::Loaded;
pub use operator::Operator;
pub use scene::*;
pub use tone::*;

pub const DEFAULT_SIZE: UVec2 = UVec2::new(1280, 720);

#[derive(Args, Clone, Debug, PartialEq)]
pub struct Settings {
    #[command(flatten, next_help_heading = "The two passes")]
    pub tone: Tone,
    #[command(flatten, next_help_heading = "Effects")]
    pub effects: Effects,
    #[command(flatten, next_help_heading = "Grade and tables")]
    pub grade: Grade,
    #[command(flatten, next_help_heading = "Comparing")]
    pub comparing: Comparing,
    #[command(flatten, next_help_heading = "HDR displays")]
    pub display: Display,
    #[command(flatten, next_help_heading = "Scene")]
    pub scene: Scene,
}

impl Default for Settings {
    /// As with no flags, which is the one place where the defaults are written.
    fn default() -> Self {
        let matches = Self::augment_args(clap::Command::new("")).get_matches_from([""]);
        Self::from_arg_matches(&matches).expect("every flag has a default or is optional")
    }
}

impl Settings {
    /// The operator's name, or that of the table in its place.
    pub fn operator_name(&self) -> Cow<'_, str> {
        self.grade.stand_in().unwrap_or(self.tone.operator.name())
    }

    /// The operator, then any that it is compared with.
    pub fn operators(&self) -> impl Iterator<Item = &Operator> {
        [&self.tone.operator].into_iter().chain(&self.comparing.compare)
    }

    pub fn operators_mut(&mut self) -> impl Iterator<Item = &mut Operator> {
        [&mut self.tone.operator].into_iter().chain(&mut self.comparing.compare)
    }

    /// To look at the bloom alone there must be one, so that view turns the chain on.
    pub fn bloom(&self) -> Option<Bloom> {
        let wanted = self.effects.bloom != BloomMethod::Off || self.comparing.view == ViewMode::Bloom;
        let gaussian = self.effects.bloom == BloomMethod::Gaussian;
        // The Gaussian's images are as large as the frame, so they are always half floats. Scaled, those hold a sun.
        let unit = if gaussian && self.scene.buffer == BufferFormat::Rgba32f { 256.0 } else { 1.0 };
        wanted.then(|| Bloom { gaussian, threshold: self.effects.threshold(), unit })
    }

    /// Of the scene and of the bloom. A bloom of all the light takes its share from the scene, as a
    /// lens does. One with a threshold is added on top.
    pub fn bloom_weights(&self) -> Vec2 {
        let strength = self.effects.strength();
        let scene = match self.bloom() {
            _ if self.comparing.view == ViewMode::Bloom => 0.0,
            Some(Bloom { gaussian: false, threshold: 0.0, .. }) => (1.0 - strength).max(0.0),
            _ => 1.0,
        };
        Vec2::new(scene, strength * self.bloom().map_or(1.0, |bloom| bloom.unit))
    }

    /// Why these settings cannot go with `--buffer none`, if they have it.
    pub fn missing_buffer(&self, shows_a_file: bool) -> Option<String> {
        let by_statistics = self.operators().find(|operator| operator.needs_statistics()).map(Operator::name);
        let needs = [
            (shows_a_file, "a picture file"),
            (self.scene.kind == SceneKind::Chart, "the chart"),
            (self.bloom().is_some(), "bloom"),
            (self.effects.auto_exposure, "metering for --auto-exposure"),
            (self.effects.local > 0.0, "--local"),
            (by_statistics.is_some(), by_statistics.as_deref().unwrap_or_default()),
        ];
        needs.iter().find(|(is_on, _)| *is_on).and_then(|(_, what)| self.scene.buffer.refuses(what))
    }

    /// How to read a file for this buffer, on a device with this limit.
    pub fn read_options(&self, largest_side: u32) -> ReadOptions {
        let Scene { buffer, layer, input_space, .. } = &self.scene;
        let texel = if *buffer == BufferFormat::Rgba32f { Texel::Rgba32f } else { Texel::Rgba16f };
        ReadOptions {
            layer: layer.clone(),
            input_space: *input_space,
            texel,
            ceiling: buffer.ceiling(),
            largest_side,
            as_frame: false,
            paper_white: self.display.paper_white,
        }
    }

    /// Says what will not use an HDR display's headroom.
    pub fn warn_of_limits(&self) {
        if self.display.is_hdr() {
            let operators = self.operators().filter(|operator| !operator.reaches_peak()).map(Operator::name);
            for name in operators.chain(self.grade.lut.as_ref().map(|_| "a table".into())) {
                log::info!("{name} is defined for SDR, so it stops at paper white");
            }
        }
    }
}
