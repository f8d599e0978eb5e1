//! The command line: `Settings`, and what to do with them.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, FromArgMatches, Parser, ValueEnum};
use glam::UVec2;

use crate::device::DeviceOptions;
use crate::files::{self, Destination, FileKind, Shot};
use crate::gpu::Validation;
use crate::settings::{SceneKind, Settings, Signal, parse};
use crate::{offline, window};

const EXAMPLES: &str = "\
Examples:
  hdr-tunnel                                       Walk the tunnel in a window
  hdr-tunnel --operator aces --ev 2                Another operator, two stops brighter
  hdr-tunnel --buffer rgba8 --ev -3                See what an 8-bit buffer loses
  hdr-tunnel --output a.png --dump-hdr a.exr       The picture and its HDR image, with no window
  hdr-tunnel --tour --auto-exposure --lamps --bloom chain --operator agx
  hdr-tunnel photo.exr --operator all -o all.png   Every operator on your own picture
  hdr-tunnel renders/ --output 'out/{name}.png'    A whole folder
  hdr-tunnel --merge bracket/ --local 0.7          One picture from several exposures
  hdr-tunnel --scene chart --compare agx           Two operators, side by side
  hdr-tunnel --operator mine.glsl                  Your own, reloaded as you save it";

/// HDR rendering and tone mapping, in explicit Vulkan.
#[derive(Parser)]
#[command(version, args_override_self = true, max_term_width = 120)]
#[command(mut_args = lenient, mut_args = brief)]
pub struct Cli {
    /// Pictures to show in place of the tunnel, or folders of them: OpenEXR, Radiance, PFM, TIFF, PNG, JPEG, camera raw
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// `--operator all`.
    #[arg(skip)]
    pub contact_sheet: bool,
    #[command(flatten)]
    pub settings: Settings,
    /// Take the FILEs as one bracket of exposures, and merge them into one picture
    #[arg(long, requires = "files", help_heading = "Files")]
    pub merge: bool,
    /// Each frame's exposure, in the order of the FILEs [default: from Exif]
    #[arg(long, value_name = "-2,0,2", requires = "merge", value_parser = parse::stops, help_heading = "Files")]
    #[arg(allow_hyphen_values = true)]
    pub stops: Option<std::vec::Vec<f32>>,
    #[command(flatten, next_help_heading = "Output")]
    pub output: Output,
    #[command(flatten, next_help_heading = "Device")]
    pub device: Device,
    #[command(flatten, next_help_heading = "Information")]
    pub query: Query,
}

#[derive(Args, Clone)]
pub struct Output {
    /// The size of the window or the file, in pixels [default: 1280x720, or a picture's own]
    #[arg(long, value_name = "WxH", value_parser = parse::size)]
    pub size: Option<UVec2>,

    /// With no window, write the picture as shown (.png, .jpg) or the operator's linear output (.exr);
    /// {name} stands for the name of each input, and {frame} writes every frame
    #[arg(long = "output", short = 'o', value_name = "FILE")]
    #[arg(value_parser = PathBufValueParser::new().try_map(Destination::new))]
    pub picture: Option<Destination>,

    /// With no window, write the offscreen image as pass 1 left it
    #[arg(long, value_name = "FILE.exr", value_parser = PathBufValueParser::new().try_map(exr_destination))]
    pub dump_hdr: Option<Destination>,

    /// With no window, bake the grade and the operator into a table of 65x65x65
    #[arg(long, value_name = "FILE.cube", value_parser = PathBufValueParser::new().try_map(cube_path))]
    pub export_lut: Option<PathBuf>,

    /// With no window, frame k is at time k / this
    #[arg(long, value_name = "N", default_value_t = 60.0, value_parser = parse::number(0.001..=1e6))]
    pub fps: f32,

    /// Start with the panel hidden; F1 shows it
    #[arg(long)]
    pub no_panel: bool,

    /// Stop after this many frames
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub frames: Option<u32>,

    /// With no window, time --frames frames (100 by default) and print JSON
    #[arg(long)]
    pub benchmark: bool,
}

#[derive(Args)]
pub struct Device {
    /// An index or part of a name from --list-gpus; a discrete GPU by default
    #[arg(long, value_name = "INDEX|NAME")]
    pub gpu: Option<String>,

    /// Wait for the display between frames
    #[arg(long, default_value = "on")]
    pub vsync: Switch,

    /// The validation layer, with synchronization validation; on by default in debug builds
    #[arg(long)]
    validation: Option<Switch>,

    /// Under RenderDoc, capture one frame (the last of --frames) to PATH*.rdc
    #[arg(long, value_name = "PATH")]
    pub capture: Option<PathBuf>,
}

#[derive(Args)]
pub struct Query {
    /// Print the size, layers, primaries and range of each FILE
    #[arg(long, requires = "files", conflicts_with_all = ["picture", "dump_hdr", "export_lut", "benchmark"])]
    pub info: bool,

    /// Print each operator with a short description
    #[arg(long)]
    pub list_operators: bool,

    /// Print the Vulkan devices
    #[arg(long)]
    pub list_gpus: bool,

    /// Print a script that completes these flags in a shell
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,
}

#[derive(ValueEnum, Clone, Copy, PartialEq)]
pub enum Switch {
    On,
    Off,
}

impl Cli {
    /// Exits with status 2 if the command line is wrong.
    pub fn from_command_line(keys: &[(&str, &str)]) -> Self {
        let keys: String = keys.iter().map(|(key, effect)| format!("\n  {key:<12}{effect}")).collect();
        let mut command = Self::command()
            .after_help("--help has all the flags, with examples and the keys.")
            .after_long_help(format!("{EXAMPLES}\n\nKeys:{keys}"));
        let matches = command.get_matches_mut();
        let mut cli = Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        cli.contact_sheet =
            matches.get_raw("operator").into_iter().flatten().any(|name| name.eq_ignore_ascii_case("all"));
        if let Some(conflict) = cli.conflict() {
            command.error(ErrorKind::ArgumentConflict, conflict).exit();
        }
        cli
    }

    /// With each folder's pictures in its place.
    pub fn shots(&self) -> Result<Vec<Shot>> {
        let paths = files::expand_folders(&self.files)?;
        Ok(if self.merge {
            vec![Shot::bracket(paths, self.stops.clone())?]
        } else {
            paths.into_iter().map(Shot::File).collect()
        })
    }

    pub fn needs_window(&self) -> bool {
        let Output { picture, dump_hdr, export_lut, benchmark, .. } = &self.output;
        picture.is_none() && dump_hdr.is_none() && export_lut.is_none() && !benchmark
    }

    pub fn window_options(&self, files: Vec<Shot>) -> window::Options {
        let (Output { size, frames, no_panel, .. }, vsync) = (&self.output, self.device.vsync == Switch::On);
        window::Options { files, size: *size, frames: *frames, panel: !no_panel, vsync, device: self.device.options() }
    }

    pub fn offline_options(&self, files: Vec<Shot>) -> offline::Options {
        let Output { size, picture, dump_hdr, export_lut, fps, frames, benchmark, .. } = self.output.clone();
        let (contact_sheet, device) = (self.contact_sheet, self.device.options());
        offline::Options { files, size, picture, dump_hdr, export_lut, fps, frames, benchmark, contact_sheet, device }
    }

    fn conflict(&self) -> Option<String> {
        let (output, operator) = (&self.output, &self.settings.tone.operator);
        let (display, kind) = (&self.settings.display, output.picture.as_ref().map(|destination| destination.kind));
        if self.contact_sheet && (output.picture.is_none() || output.export_lut.is_some()) {
            Some("--operator all writes a contact sheet, so it needs --output and cannot be exported as a table".into())
        } else if let Some(reason) = output.export_lut.as_ref().and(operator.refuses_export()) {
            Some(reason)
        } else if display.signal != Signal::Sdr && display.peak_nits < display.paper_white {
            Some("--peak-nits must be at least --paper-white".into())
        } else if matches!(
            (display.signal, kind),
            (Signal::Hdr10, Some(FileKind::Jpeg)) | (Signal::Scrgb, Some(FileKind::Jpeg | FileKind::Png))
        ) {
            Some("an HDR picture goes to .exr, or with --display hdr10 to .png".into())
        } else if self.settings.scene.kind == SceneKind::Chart && !self.files.is_empty() {
            Some("a FILE takes the place of the scene, so it cannot go with --scene chart".into())
        } else if output.benchmark && self.files.len() > 1 && !self.merge {
            Some("--benchmark takes one file at most".into())
        } else if output.dump_hdr.is_some() || self.contact_sheet {
            let what = if self.contact_sheet { "--operator all, for photographic and drago," } else { "--dump-hdr" };
            self.settings.scene.buffer.refuses(what)
        } else {
            self.settings.missing_buffer(!self.files.is_empty())
        }
    }
}

pub fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), env!("CARGO_BIN_NAME"), &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

impl Device {
    pub fn validation(&self) -> Validation {
        match self.validation {
            Some(Switch::On) => Validation::Required,
            None if cfg!(debug_assertions) => Validation::IfInstalled,
            _ => Validation::Off,
        }
    }

    fn options(&self) -> DeviceOptions {
        DeviceOptions { gpu: self.gpu.clone(), validation: self.validation(), capture: self.capture.clone() }
    }
}

/// Names match in any letter case, and `--ev -2` needs no `=`.
fn lenient(arg: clap::Arg) -> clap::Arg {
    if arg.get_action().takes_values() { arg.ignore_case(true).allow_negative_numbers(true) } else { arg }
}

/// `-h` has the flags that most people need.
fn brief(arg: clap::Arg) -> clap::Arg {
    const MAIN: &str =
        "operator exposure ev buffer bloom auto-exposure local compare merge size output info list-operators";
    let is_main = arg.get_long().is_none_or(|long| MAIN.split_whitespace().any(|main| main == long));
    arg.hide_short_help(!is_main)
}

fn exr_destination(path: PathBuf) -> Result<Destination> {
    let destination = Destination::new(path);
    ensure!(
        destination.as_ref().is_ok_and(|destination| destination.kind == FileKind::Exr),
        "the name must end in .exr"
    );
    destination
}

fn cube_path(path: PathBuf) -> Result<PathBuf> {
    ensure!(files::is_cube(&path), "the name must end in .cube");
    Ok(path)
}
