//! A temporary folder in which to run the program.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use super::{Picture, Process};

pub fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

/// Splits flags at spaces. `data:NAME` stands for a file in `tests/data`.
pub fn words(flags: &str) -> impl Iterator<Item = PathBuf> {
    flags.split_whitespace().map(|word| word.strip_prefix("data:").map_or(word.into(), data))
}

/// Chooses the device for every test, as `--gpu` would.
const GPU_VARIABLE: &str = "HDR_TUNNEL_TEST_GPU";

/// Every run in a sandbox is on one device, so that its pictures can be compared.
pub struct Sandbox {
    folder: tempfile::TempDir,
    pub gpu: String,
}

impl Sandbox {
    /// On the device that the program would choose for a file.
    pub fn new() -> Self {
        static BEST: LazyLock<String> = LazyLock::new(|| {
            let flags = "--benchmark --frames 1 --size 1x1 --scene chart";
            let outcome = Outcome::of(&mut Sandbox::on(String::new).on_any_gpu(flags));
            serde_json::from_str::<serde_json::Value>(outcome.succeeds()).unwrap()["device"].as_str().unwrap().into()
        });
        Self::on(|| BEST.clone())
    }

    pub fn on(default_gpu: impl FnOnce() -> String) -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            gpu: std::env::var(GPU_VARIABLE).unwrap_or_else(|_| default_gpu()),
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Any program, in this folder and with no display.
    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder.path()).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    pub fn command(&self, flags: &str) -> Command {
        let mut command = self.on_any_gpu("");
        command.args(["--gpu", &self.gpu]).args(words(flags));
        command
    }

    /// For tests of the choice itself.
    pub fn on_any_gpu(&self, flags: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_hdr-tunnel"));
        command.args(["--validation", "on"]).args(words(flags));
        command
    }

    pub fn run(&self, flags: &str) -> Outcome {
        Outcome::of(&mut self.command(flags))
    }

    pub fn load(&self, name: &str) -> Picture {
        Picture::load(&self.path(name))
    }

    /// As PFM, whatever the name.
    pub fn save(&self, name: &str, picture: &Picture) {
        let mut bytes = format!("PF\n{} {}\n-1\n", picture.width, picture.height).into_bytes();
        let samples = picture.pixels.chunks(picture.width).rev().flatten().flat_map(|c| c.as_vec3().to_array());
        bytes.extend(samples.flat_map(f32::to_le_bytes));
        self.write(name, bytes);
    }

    pub fn operators(&self) -> Vec<String> {
        self.run("--list-operators").succeeds().lines().map(|line| line.split(' ').next().unwrap().into()).collect()
    }

    /// The picture as shown, in code values.
    pub fn shown(&self, flags: &str) -> Picture {
        self.run(&format!("{flags} --output shown.png")).succeeds();
        self.load("shown.png")
    }

    /// The operator's linear output.
    pub fn linear(&self, flags: &str) -> Picture {
        self.run(&format!("{flags} --output linear.exr")).succeeds();
        self.load("linear.exr")
    }

    /// The offscreen image.
    pub fn hdr(&self, flags: &str) -> Picture {
        self.run(&format!("{flags} --dump-hdr hdr.exr")).succeeds();
        self.load("hdr.exr")
    }
}

#[must_use]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let log = || tempfile::NamedTempFile::new().unwrap();
        let (stdout, stderr) = (log(), log());
        let code = Process::start(command.stdout(stdout.reopen().unwrap()).stderr(stderr.reopen().unwrap())).wait();
        let text = |log| String::from_utf8_lossy(&std::fs::read(log).unwrap()).into_owned();
        Self { code, stdout: text(&stdout), stderr: text(&stderr) }
    }

    /// Returns stdout.
    #[track_caller]
    pub fn succeeds(&self) -> &str {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout, self.stderr);
        self.is_clean();
        &self.stdout
    }

    #[track_caller]
    pub fn fails(&self, code: i32, cause: &str) {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        assert!(self.stderr.contains(cause), "expected \"{cause}\" in: {}", self.stderr);
        for line in self.stderr.lines().filter(|line| line.starts_with("error: ")) {
            let parts: Vec<_> = line.split(": ").collect();
            assert!(
                parts.array_windows().all(|[a, b]| a != b) && self.stderr.matches(line).count() == 1,
                "{}",
                self.stderr
            );
        }
        self.is_clean();
    }

    #[track_caller]
    fn is_clean(&self) {
        for sign in ["validation:", "VUID", "leak", "panicked"] {
            assert!(!self.stderr.contains(sign) && !self.stdout.contains(sign), "{}{}", self.stdout, self.stderr);
        }
    }
}
