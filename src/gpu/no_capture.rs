//! Takes the place of `capture.rs` on macOS, where there is no RenderDoc and its crate does not compile.

use std::path::Path;

use anyhow::Result;

/// There can be no value of this type.
pub enum RenderDoc {}

impl RenderDoc {
    pub fn attached() -> Option<Self> {
        None
    }

    pub fn is_attached() -> bool {
        false
    }

    pub fn save_to(&mut self, _: &Path) {
        match *self {}
    }

    pub fn capture<T>(&mut self, _: impl FnOnce() -> Result<T>) -> Result<T> {
        match *self {}
    }
}
