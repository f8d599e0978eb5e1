//! Running the program on the stand-in Vulkan loader of `tests/spy`.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::process::Command;

use super::Sandbox;

impl Sandbox {
    /// `fault` is a value for `SPY_FAULT`, or empty.
    pub fn spied(&self, flags: &str, fault: &str) -> Command {
        self.spy_on(self.command(flags), fault)
    }

    /// `quirks` is a value for `SPY_QUIRKS`.
    pub fn quirky(&self, flags: &str, quirks: &str) -> Command {
        let mut command = self.spied(flags, "");
        command.env("SPY_QUIRKS", quirks);
        command
    }

    pub fn spy_on(&self, mut command: Command, fault: &str) -> Command {
        let spy = Path::new(env!("CARGO_BIN_EXE_hdr-tunnel")).with_file_name("deps/libspy.so");
        assert!(spy.exists());
        _ = std::os::unix::fs::symlink(spy, self.path("libvulkan.so.1"));
        let folders = [&format!("/usr/lib/{}-linux-gnu", std::env::consts::ARCH), "/usr/lib64", "/usr/lib"];
        let loader =
            folders.map(|folder| Path::new(folder).join("libvulkan.so.1")).into_iter().find(|path| path.exists());

        command
            .env("LD_LIBRARY_PATH", self.path(""))
            .env("SPY_LOADER", loader.unwrap())
            .env("SPY_LOG", self.path("calls"));
        if !fault.is_empty() {
            command.env("SPY_FAULT", fault);
        }
        command
    }

    /// How often the last spied run has called a function so far.
    pub fn calls(&self, function: &str) -> usize {
        self.call_counter()(function)
    }

    /// The same for a long run: each count reads only what is new in the log.
    pub fn call_counter(&self) -> impl Fn(&str) -> usize {
        let log = File::open(self.path("calls")).unwrap();
        let state = RefCell::new((String::new(), HashMap::<String, usize>::new()));
        move |function| {
            let (unread, counts) = &mut *state.borrow_mut();
            (&log).read_to_string(unread).unwrap();
            let whole_lines = unread.drain(..unread.rfind('\n').map_or(0, |end| end + 1));
            whole_lines.as_str().lines().for_each(|line| *counts.entry(line.into()).or_default() += 1);
            counts.get(function).copied().unwrap_or(0)
        }
    }
}
