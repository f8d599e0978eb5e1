//! From settings back to the command line that gives them.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use glam::UVec2;

use super::{Operator, Settings};
use crate::files::Shot;

/// The name that a flag has for a choice.
pub fn name_of(choice: &impl ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

enum Value {
    Absent,
    Switch,
    Text(OsString),
}

impl Settings {
    /// Only what differs from the defaults, quoted for a POSIX shell or, on Windows, for PowerShell.
    pub fn command_line(&self, shot: Option<&Shot>, size: UVec2) -> String {
        let mut words: Vec<OsString> = vec!["hdr-tunnel".into()];
        words.extend(
            shot.into_iter().flat_map(|shot| shot.paths().iter().map(|path| absolute(path)).chain(shot.flags())),
        );
        words.extend(["--size".into(), format!("{}x{}", size.x, size.y).into()]);
        for ((flag, value), (_, default)) in self.flags().into_iter().zip(Self::default().flags()) {
            match (value, default) {
                (Value::Absent, _) => {}
                (Value::Text(text), Value::Text(default)) if text == default => {}
                (Value::Switch, _) => words.push(flag.into()),
                // Only a name could be taken for a flag.
                (Value::Text(text), _) if flag == "--layer" => {
                    words.push([OsStr::new(flag), &text].join(OsStr::new("=")))
                }
                (Value::Text(text), _) => words.extend([flag.into(), text]),
            }
        }
        words.iter().map(|word| quote(word)).collect::<Vec<_>>().join(" ")
    }

    fn flags(&self) -> Vec<(&'static str, Value)> {
        fn text(value: impl ToString) -> Value {
            Value::Text(value.to_string().into())
        }
        fn optional(value: Option<impl ToString>) -> Value {
            value.map_or(Value::Absent, text)
        }
        let switch = |on| if on { Value::Switch } else { Value::Absent };
        let path = |path: &Option<PathBuf>| path.as_deref().map_or(Value::Absent, |path| Value::Text(absolute(path)));
        let operator = |it: &Operator| it.path().map_or_else(|| text(it.name()), |path| Value::Text(absolute(path)));

        let Self { tone, effects, grade, comparing, display, scene } = self;
        let (camera, [x, y, z]) = (scene.camera, scene.camera.position.to_array());
        vec![
            ("--operator", operator(&tone.operator)),
            ("--exposure", text(tone.exposure)),
            ("--ev", text(tone.ev)),
            ("--white", text(tone.white)),
            ("--gamma", text(name_of(&tone.gamma))),
            ("--no-dither", switch(!tone.dither)),
            ("--bloom", text(name_of(&effects.bloom))),
            ("--bloom-strength", optional(effects.bloom_strength)),
            ("--bloom-threshold", optional(effects.bloom_threshold)),
            ("--auto-exposure", switch(effects.auto_exposure)),
            ("--metering", text(name_of(&effects.metering))),
            ("--adaptation-speed", text(effects.adaptation_speed)),
            ("--local", text(effects.local)),
            ("--white-balance", text(grade.white_balance)),
            ("--saturation", text(grade.saturation)),
            ("--contrast", text(grade.contrast)),
            ("--lut", path(&grade.lut)),
            ("--lut-input", optional(grade.lut_input)),
            ("--lut-output", optional(grade.lut_output)),
            ("--compare", comparing.compare.as_ref().map_or(Value::Absent, operator)),
            ("--divider", text(comparing.divider)),
            ("--view", text(name_of(&comparing.view))),
            ("--display", text(name_of(&display.signal))),
            ("--paper-white", text(display.paper_white)),
            ("--peak-nits", text(display.peak_nits)),
            ("--scene", text(name_of(&scene.kind))),
            ("--buffer", text(name_of(&scene.buffer))),
            ("--camera", text(format!("{x},{y},{z},{},{}", camera.yaw, camera.pitch))),
            ("--fov", text(scene.fov)),
            ("--lighting", text(name_of(&scene.lighting))),
            ("--light-intensity", text(scene.light_intensity)),
            ("--lamps", switch(scene.lamps)),
            ("--tour", switch(scene.tour)),
            ("--day-cycle", optional(scene.day_cycle)),
            ("--texture", path(&scene.texture)),
            ("--tiling", text(scene.tiling)),
            ("--anisotropy", text(scene.anisotropy)),
            ("--no-mipmaps", switch(!scene.mipmaps)),
            ("--input-space", optional(scene.input_space.map(|space| space.name()))),
            ("--layer", optional(scene.layer.as_ref())),
            ("--zoom", text(scene.zoom)),
            ("--pan", text(format!("{},{}", scene.pan.x, scene.pan.y))),
        ]
    }
}

/// Works from any folder, and cannot begin with a dash.
fn absolute(path: &Path) -> OsString {
    std::path::absolute(path).unwrap_or_else(|_| path.into()).into()
}

fn quote(word: &OsStr) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || "-_./=:+".contains(c) || (c == ',' && !cfg!(windows));
    match word.to_str() {
        Some(text) if !text.is_empty() && text.chars().all(plain) => text.into(),
        _ if cfg!(windows) => format!("'{}'", word.to_string_lossy().replace('\'', "''")),
        Some(text) => format!("'{}'", text.replace('\'', r"'\''")),
        None => word.as_encoded_bytes().iter().fold("$'".to_owned(), |text, byte| format!("{text}\\x{byte:02x}")) + "'",
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::ffi::OsStrExt;

    use clap::{Args, Parser};

    use super::*;
    use crate::cli::Cli;

    #[test]
    fn every_setting_has_its_flag() {
        let command = Settings::augment_args(clap::Command::new(""));
        let declared: Vec<_> = command.get_arguments().map(|arg| format!("--{}", arg.get_long().unwrap())).collect();
        assert_eq!(Settings::default().flags().into_iter().map(|(flag, _)| flag).collect::<Vec<_>>(), declared);
        assert_eq!(Settings::default().command_line(None, UVec2::new(3, 2)), "hdr-tunnel --size 3x2");
    }

    #[test]
    fn a_shell_gives_back_the_same_settings() {
        let flags = "_ --operator gt7 --exposure 0.123456789 --ev -1e-3 --white 7 --gamma 2.2 --no-dither --bloom chain \
            --bloom-strength 0.1 --bloom-threshold 2 --auto-exposure --metering average --adaptation-speed 3 --local 0.4 --white-balance 3200 \
            --saturation 0 --contrast 1.1 --lut /a.cube --lut-input log2:-9:10.5 --lut-output linear --compare /my.GLSL \
            --divider 0.3 --view false-colour --display hdr10 --paper-white 100 --peak-nits 600 --scene chart --buffer rgba8 \
            --camera -1,2,3.5,-4,5 --fov 30 --lighting blinn-phong --light-intensity 3 --lamps --tour --day-cycle 9 \
            --tiling 2 --anisotropy 4 --no-mipmaps --input-space acescg --layer=-odd --zoom 2 --pan -0.1,0.2";
        let mut settings = Cli::parse_from(flags.split_whitespace()).settings;
        settings.scene.texture = Some("/it's $HOME `id` \"a\";\n*!\\ é.png".into());
        let file = Path::new(OsStr::from_bytes(b"/not \xff'text"));

        let shot = Shot::bracket(vec![file.into(), "/b".into()], Some(vec![-2.5, 1.0])).unwrap();
        let script = format!("printf '%s\\0' {}", settings.command_line(Some(&shot), UVec2::ONE));
        let output = std::process::Command::new("bash").args(["-c", &script]).output().unwrap().stdout;
        let again = Cli::parse_from(output[..output.len() - 1].split(|&byte| byte == 0).map(OsStr::from_bytes));
        assert_eq!((again.shots().unwrap(), again.settings), (vec![shot], settings));
    }
}
