//! Real window systems: Xvfb with Openbox, and headless Weston.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use super::{Outcome, Picture, Process, Sandbox, eventually};

pub struct Desktop {
    pub sandbox: Sandbox,
    variables: Vec<(&'static str, String)>,
    _processes: Vec<Process>,
}

/// These desktops have no GPU, and not every GPU's driver can present to them. lavapipe can.
fn sandbox() -> Sandbox {
    Sandbox::on(|| "llvmpipe".into())
}

/// A value for `VK_ICD_FILENAMES` that hides every other driver.
pub fn lavapipe() -> std::ffi::OsString {
    let drivers = std::fs::read_dir("/usr/share/vulkan/icd.d").unwrap().map(|entry| entry.unwrap().path());
    std::env::join_paths(drivers.filter(|path| path.to_str().unwrap().contains("/lvp_"))).unwrap()
}

impl Desktop {
    pub fn x11() -> Self {
        let sandbox = sandbox();
        let flags = ["-displayfd", "1", "-screen", "0", "2700x1600x24", "-nolisten", "tcp", "-noreset"];
        let mut server =
            Process::start(sandbox.program("Xvfb").args(flags).stdout(Stdio::piped()).stderr(Stdio::null()));
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());

        let mut openbox = sandbox.program("openbox");
        openbox
            .args(["--sm-disable", "--startup", "touch ready"])
            .env("DISPLAY", &display)
            .env("HOME", sandbox.path(""));
        let manager = Process::start(openbox.stdout(Stdio::null()).stderr(Stdio::null()));
        eventually("Openbox", || sandbox.path("ready").exists().then_some(()));
        let variables = vec![("DISPLAY", display), ("WINIT_X11_SCALE_FACTOR", "1".into())];
        Self { sandbox, variables, _processes: vec![manager, server] }
    }

    pub fn wayland(flags: &[&str], config: &str) -> Self {
        let sandbox = sandbox();
        sandbox.write("weston.ini", config);
        let folder = sandbox.path("").display().to_string();
        let mut weston = sandbox.program("weston");
        weston.args(["--backend=headless-backend.so", "--socket=wayland", "--width=640", "--height=360"]);
        weston.arg(format!("--config={folder}/weston.ini")).args(flags).env("XDG_RUNTIME_DIR", &folder);
        let compositor = Process::start(weston.stderr(Stdio::null()));
        eventually("Weston", || sandbox.path("wayland").exists().then_some(()));
        Self {
            sandbox,
            variables: vec![("WAYLAND_DISPLAY", "wayland".into()), ("XDG_RUNTIME_DIR", folder)],
            _processes: vec![compositor],
        }
    }

    /// Gives a command this display, and its own settings the last word.
    pub fn connect<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        // Mesa's drivers then present by copying, if a GPU has been chosen for the tests.
        command.env("MESA_VK_WSI_DEBUG", "sw");
        for (name, value) in &self.variables {
            if !command.get_envs().any(|(set, value)| set == *name && value.is_some()) {
                command.env(name, value);
            }
        }
        command
    }

    pub fn display(&self) -> &str {
        &self.variables[0].1
    }

    pub fn run(&self, command: &mut Command) -> Outcome {
        Outcome::of(self.connect(command))
    }

    pub fn open(&self, flags: &str) -> Window<'_> {
        self.open_with(&mut self.sandbox.command(flags))
    }

    pub fn open_bare(&self, flags: &str) -> Window<'_> {
        self.open(&format!("{flags} --no-panel"))
    }

    /// Returns once the window has drawn a frame and has the focus.
    pub fn open_with(&self, command: &mut Command) -> Window<'_> {
        let log = File::create(self.sandbox.path("window.log")).unwrap();
        let mut process = Process::start(self.connect(command).stdout(log.try_clone().unwrap()).stderr(log));
        let id = eventually("the window", || {
            assert!(
                process.0.try_wait().unwrap().is_none(),
                "{}",
                String::from_utf8_lossy(&self.sandbox.read("window.log"))
            );
            self.xdotool("search --onlyvisible --name ^hdr-tunnel.*operator").stdout.lines().next().map(str::to_owned)
        });
        let window = Window { desktop: self, process, id };
        window.send("windowactivate --sync WINDOW");
        window
    }

    fn xdotool(&self, script: &str) -> Outcome {
        self.run(self.sandbox.program("xdotool").args(script.split_whitespace()))
    }
}

pub struct Window<'a> {
    desktop: &'a Desktop,
    process: Process,
    pub id: String,
}

impl Window<'_> {
    /// Runs xdotool commands, in which `WINDOW` is this window.
    #[track_caller]
    pub fn send(&self, script: &str) -> String {
        let outcome = self.desktop.xdotool(&script.replace("WINDOW", &self.id));
        assert_eq!(outcome.code, Some(0), "{script}: {}\n{}", outcome.stderr, self.log());
        outcome.stdout
    }

    /// Waits until the program has stopped using the processor, as it does when it has nothing to draw.
    /// A check of what the window does next then starts from a known state.
    pub fn rest(&self) {
        let ticks = || self.statistics()[13..15].to_vec();
        eventually("the window to rest", || {
            let before = ticks();
            std::thread::sleep(std::time::Duration::from_millis(300));
            (ticks() == before).then_some(())
        });
    }

    pub fn signal(&self, name: &str) {
        let script = format!("kill -{name} {}", self.process.0.id());
        Outcome::of(self.desktop.sandbox.program("sh").args(["-c", &script])).succeeds();
    }

    pub fn resident_pages(&self) -> f64 {
        self.statistics()[23].parse().unwrap()
    }

    fn statistics(&self) -> Vec<String> {
        let path = format!("/proc/{}/stat", self.send("getwindowpid WINDOW").trim());
        std::fs::read_to_string(path).unwrap().split(' ').map(str::to_owned).collect()
    }

    pub fn click(&self, x: usize, y: usize) {
        for step in [&format!("mousemove --window WINDOW {x} {y}"), "click 1"] {
            self.send(step);
            self.rest();
        }
    }

    pub fn drag(&self, from: (usize, usize), to: (usize, usize)) {
        for ((x, y), button) in [(from, "mousedown"), (to, "mouseup")] {
            self.send(&format!("mousemove --window WINDOW {x} {y} {button} 1"));
            self.rest();
        }
    }

    pub fn title(&self) -> String {
        self.send("getwindowname WINDOW")
    }

    #[track_caller]
    pub fn wait_for_title(&self, part: &str) {
        eventually(&format!("\"{part}\" in the title"), || self.title().contains(part).then_some(()));
    }

    pub fn log(&self) -> String {
        String::from_utf8_lossy(&self.desktop.sandbox.read("window.log")).into_owned()
    }

    /// What the X server has on screen in the window.
    pub fn screen(&self) -> Picture {
        let dump = eventually("a screen dump", || {
            let mut xwd = self.desktop.sandbox.program("xwd");
            let output = self.desktop.connect(xwd.args(["-silent", "-nobdrs", "-id", &self.id])).output().unwrap();
            output.status.success().then_some(output.stdout)
        });
        let field = |index: usize| u32::from_be_bytes(dump[4 * index..][..4].try_into().unwrap()) as usize;
        let (pixels, pixel_bytes, stride) = (&dump[field(0) + 12 * field(19)..], field(11) / 8, field(12));
        Picture::from_fn(field(4), field(5), |x, y| {
            [2, 1, 0].map(|i| f64::from(pixels[y * stride + x * pixel_bytes + i])).into()
        })
    }

    #[track_caller]
    pub fn wait_for_picture(&self, expected: &Picture) {
        eventually("the expected picture", || self.screen().looks_like(expected).then_some(()));
    }

    /// Presses Esc and expects a clean exit. Returns all that the program printed.
    #[track_caller]
    pub fn quit(mut self) -> String {
        self.send("key Escape");
        let code = self.process.wait();
        Outcome { code, stdout: String::new(), stderr: self.log() }.succeeds();
        self.log()
    }
}
