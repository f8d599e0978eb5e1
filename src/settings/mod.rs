//! All that a user can change about the picture: plain data, set by the flags, the keys and the panel.
//!
//! The comment on each field is also its line in `--help`.

mod effects;
mod grade;
mod operator;
mod operator_table;
pub mod parse;
mod scene;
mod tone;

pub use effects::*;
pub use grade::*;
pub use operator::Operator;
pub use scene::*;
pub use tone::*;

#[derive(clap::Args, Clone, Debug, PartialEq)]
pub struct Settings {
    #[command(flatten, next_help_heading = "Tone mapping")]
    pub tone: Tone,
    #[command(flatten, next_help_heading = "Effects")]
    pub effects: Effects,
    #[command(flatten, next_help_heading = "Grade and tables")]
    pub grade: Grade,
    #[command(flatten, next_help_heading = "Scene")]
    pub scene: Scene,
}
