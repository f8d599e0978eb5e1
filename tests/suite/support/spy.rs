//! Running the program on the stand-in Vulkan loader of `tests/spy`.

use std::path::Path;
use std::process::Command;

use super::Sandbox;

impl Sandbox {
    /// `fault` is a value for `SPY_FAULT`, or empty.
    pub fn spied(&self, flags: &str, fault: &str) -> Command {
        let spy = Path::new(env!("CARGO_BIN_EXE_hdr-tunnel")).with_file_name("examples/libspy.so");
        assert!(spy.exists(), "build the spy first: cargo build --example spy");
        _ = std::os::unix::fs::symlink(spy, self.path("libvulkan.so.1"));
        let folders = [&format!("/usr/lib/{}-linux-gnu", std::env::consts::ARCH), "/usr/lib64", "/usr/lib"];
        let loader =
            folders.map(|folder| Path::new(folder).join("libvulkan.so.1")).into_iter().find(|path| path.exists());

        let mut command = self.command(flags);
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
        std::fs::read_to_string(self.path("calls")).unwrap().matches(&format!("{function}\n")).count()
    }
}
