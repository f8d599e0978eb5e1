//! Waiting for other programs, but never for ever.

use std::process::{Child, Command};
use std::time::{Duration, Instant};

/// Polls until `check` gives a value. The deadline only ends a test that has already failed, so it allows
/// for the slowest honest work: SwiftShader compiling every operator on a busy machine.
#[track_caller]
pub fn eventually<T>(what: &str, mut check: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(300);
    loop {
        if let Some(value) = check() {
            return value;
        }
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A process that ends with the test.
pub struct Process(pub Child);

impl Process {
    pub fn start(command: &mut Command) -> Self {
        Self(command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}; run scripts/setup")))
    }

    /// The exit code.
    pub fn wait(&mut self) -> Option<i32> {
        eventually("a program to end", || self.0.try_wait().unwrap()).code()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
