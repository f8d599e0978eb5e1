//! What one picture is read from: a file, or a bracket of them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{Picture, ReadOptions, merge, read_picture};

#[derive(Clone, Debug, PartialEq)]
pub enum Shot {
    File(PathBuf),
    /// At least two files. Without `stops`, their exposures come from Exif.
    Bracket {
        paths: Vec<PathBuf>,
        stops: Option<Vec<f32>>,
    },
}

impl Shot {
    pub fn bracket(paths: Vec<PathBuf>, stops: Option<Vec<f32>>) -> Result<Self> {
        merge::check_counts(&paths, stops.as_deref())?;
        Ok(Self::Bracket { paths, stops })
    }

    pub fn paths(&self) -> &[PathBuf] {
        match self {
            Self::File(path) => std::slice::from_ref(path),
            Self::Bracket { paths, .. } => paths,
        }
    }

    /// A bracket goes by its first file.
    pub fn path(&self) -> &Path {
        &self.paths()[0]
    }

    /// The flags that go with its paths.
    pub fn flags(&self) -> Vec<OsString> {
        let Self::Bracket { stops, .. } = self else { return Vec::new() };
        let stops = stops.as_ref().map(|stops| stops.iter().map(f32::to_string).collect::<Vec<_>>().join(","));
        ["--merge".into()].into_iter().chain(stops.map(|stops| format!("--stops={stops}").into())).collect()
    }

    /// Long work tells `progress` what it is doing.
    pub fn read(&self, options: &ReadOptions, progress: &(dyn Fn(&str) + Sync)) -> Result<Picture> {
        match self {
            Self::File(path) => read_picture(path, options),
            Self::Bracket { paths, stops } => merge::merge(paths, stops.as_deref(), options, progress),
        }
    }
}
