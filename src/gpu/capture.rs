//! RenderDoc's in-application API.

use std::path::Path;
use std::ptr::null;
use std::sync::LazyLock;

use anyhow::{Context, Result};

pub struct RenderDoc(renderdoc::RenderDoc<renderdoc::V112>);

impl RenderDoc {
    /// `None` unless RenderDoc launched this process.
    pub fn attached() -> Option<Self> {
        renderdoc::RenderDoc::new().ok().map(Self)
    }

    pub fn is_attached() -> bool {
        static ATTACHED: LazyLock<bool> = LazyLock::new(|| RenderDoc::attached().is_some());
        *ATTACHED
    }

    /// RenderDoc adds to the name, as in `PATH_capture.rdc`.
    pub fn save_to(&mut self, path: &Path) {
        self.0.set_capture_file_path_template(path);
    }

    /// Captures what `frame` submits. Explicit bounds work with no window, where there is no present.
    pub fn capture<T>(&mut self, frame: impl FnOnce() -> Result<T>) -> Result<T> {
        let index = self.0.get_num_captures();
        // Null pointers match any device and any window.
        self.0.start_frame_capture(null(), null());
        let result = frame();
        self.0.end_frame_capture(null(), null());
        let result = result?;
        let (path, _) = self.0.get_capture(index).context("RenderDoc wrote no capture")?;
        log::info!("captured {}", path.display());
        Ok(result)
    }
}
