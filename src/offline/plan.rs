//! Which files a run will read and write, checked before it writes any.

use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::Options;
use crate::console;
use crate::files::{self, Destination, Picture, ReadOptions, Shot};
use crate::settings::Settings;

pub struct Job {
    /// `None` is the built-in scene.
    pub input: Option<Shot>,
    pub frames: u32,
    /// Patterns, with `{name}` and `{frame}` still in them.
    picture: Option<Destination>,
    dump: Option<Destination>,
}

/// The folders that were made for the outputs. Those still empty go when this is dropped.
#[derive(Default)]
pub struct NewFolders(Vec<PathBuf>);

impl Drop for NewFolders {
    fn drop(&mut self) {
        // A folder sorts after its parent.
        self.0.sort();
        self.0.iter().rev().for_each(|folder| _ = std::fs::remove_dir(folder));
    }
}

pub fn plan(options: &Options, settings: &Settings) -> Result<(Vec<Job>, NewFolders)> {
    let inputs: Vec<_> = match &options.files[..] {
        _ if options.picture.is_none() && options.dump_hdr.is_none() && !options.benchmark => Vec::new(),
        [] => vec![None],
        files => files.iter().cloned().map(Some).collect(),
    };
    let frames = options.frames.unwrap_or(1);
    let job = |input| Job { input, frames, picture: options.picture.clone(), dump: options.dump_hdr.clone() };
    let jobs: Vec<_> = inputs.into_iter().map(job).collect();

    let mut writes: Vec<_> = options.export_lut.iter().map(|path| (path.clone(), None)).collect();
    for job in &jobs {
        writes.extend(
            job.destinations().into_iter().map(|destination| (destination.path, job.input.as_ref().map(Shot::path))),
        );
    }
    check_clashes(options, settings, &writes)?;

    // A pattern's folders are made as needed. In a plain name, a missing folder is more likely a slip.
    let typed: Vec<_> =
        options.picture.iter().chain(&options.dump_hdr).map(|file| &file.path).chain(&options.export_lut).collect();
    let mut made = NewFolders::default();
    for (path, _) in &writes {
        if let Some(folder) = path.parent().filter(|_| !typed.contains(&path)) {
            made.0.extend(folder.ancestors().filter(|folder| folder.symlink_metadata().is_err()).map(Path::to_owned));
            std::fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
        }
        files::check_writable(path)?;
    }
    Ok((jobs, made))
}

/// Each write is an output, and the file that it is made from.
fn check_clashes(options: &Options, settings: &Settings, writes: &[(PathBuf, Option<&Path>)]) -> Result<()> {
    let read = options.files.iter().flat_map(Shot::paths).chain(&settings.scene.texture).chain(&settings.grade.lut);
    let read: HashSet<_> = read.map(|path| key(path)).collect();
    let mut written = HashMap::new();
    for (path, input) in writes {
        let output = path.display();
        ensure!(!read.contains(&key(path)), "the output {output} is also an input");
        match (written.insert(key(path), *input), input) {
            (None, _) => {}
            (Some(Some(other)), Some(input)) if key(other) != key(input) => bail!(
                "{} and {} would both be written to {output}\n  \
                 Put {{name}} in the output, and give the inputs different names.",
                other.display(),
                input.display()
            ),
            _ => bail!("{output} is also another output, or its input is given twice"),
        }
    }
    Ok(())
}

impl Job {
    pub fn read(&self, options: &ReadOptions) -> Result<Option<Picture>> {
        self.input.as_ref().map(|shot| console::read(shot, options)).transpose()
    }

    /// Adds the input's name to an error.
    pub fn named<T>(&self, result: Result<T>) -> Result<T> {
        match &self.input {
            Some(shot) => result.with_context(|| format!("cannot draw {}", shot.path().display())),
            None => result,
        }
    }

    /// Where the picture and the HDR image of a frame go. With no `{frame}` in a name, only the last is written.
    pub fn files_of(&self, frame: u32) -> [Option<Destination>; 2] {
        let name = self.input.as_ref().map_or(OsStr::new("tunnel"), |shot| shot.path().file_stem().unwrap_or_default());
        let digits = (self.frames - 1).to_string().len().max(4);
        [&self.picture, &self.dump].map(|template| {
            let template = template.as_ref()?;
            let numbered = fill(template, "{frame}", OsStr::new(&format!("{frame:0digits$}")));
            (numbered.path != template.path || frame + 1 == self.frames).then(|| fill(&numbered, "{name}", name))
        })
    }

    fn destinations(&self) -> Vec<Destination> {
        let numbered = self.files_of(0).iter().any(Option::is_some);
        (if numbered { 0 } else { self.frames - 1 }..self.frames)
            .flat_map(|frame| self.files_of(frame))
            .flatten()
            .collect()
    }
}

/// Puts `value`, which need not be UTF-8, wherever the name has `field`.
fn fill(template: &Destination, field: &str, value: &OsStr) -> Destination {
    let Some(text) = template.path.to_str() else { return template.clone() };
    let pieces: Vec<&OsStr> = text.split(field).map(OsStr::new).collect();
    Destination { path: pieces.join(value).into(), ..*template }
}

/// Equal for two paths that are one file.
fn key(path: &Path) -> OsString {
    let identity = files::identity(path).into_os_string();
    if cfg!(any(windows, target_vendor = "apple")) { identity.to_ascii_lowercase() } else { identity }
}
