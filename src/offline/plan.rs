//! Which files a run will read and write, checked before it writes any.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::cli::Cli;
use crate::files::{self, Destination};

pub struct Job {
    /// `None` is the built-in scene.
    pub input: Option<PathBuf>,
    pub frames: u32,
    picture: Option<Destination>,
    dump: Option<Destination>,
}

pub fn plan(cli: &Cli) -> Result<Vec<Job>> {
    let output = &cli.output;
    let inputs: Vec<_> = match &cli.files[..] {
        _ if !output.draws_offscreen() => Vec::new(),
        [] => vec![None],
        files => files.iter().cloned().map(Some).collect(),
    };
    let job = |input: Option<PathBuf>| {
        let name = input.as_deref().map_or(OsStr::new("tunnel"), |path| path.file_stem().unwrap_or_default());
        let fill = |template: &Option<Destination>| template.as_ref().map(|template| fill(template, "{name}", name));
        Job { picture: fill(&output.picture), dump: fill(&output.dump_hdr), input, frames: output.frames.unwrap_or(1) }
    };
    let jobs: Vec<_> = inputs.into_iter().map(job).collect();

    let read = cli.files.iter().chain(&cli.settings.scene.texture).chain(&cli.settings.grade.lut);
    let mut claims: HashMap<_, _> = read.map(|path| (key(path), None)).collect();
    for job in &jobs {
        for Destination { path, .. } in &job.destinations() {
            match claims.insert(key(path), Some(&job.input)) {
                None => {}
                Some(None) => bail!("the output {} is also an input", path.display()),
                Some(Some(Some(other))) if let Some(input) = job.input.as_ref().filter(|_| jobs.len() > 1) => bail!(
                    "{} and {} would both be written to {}\n  Put {{name}} in the output, and give the inputs different names.",
                    other.display(),
                    input.display(),
                    path.display()
                ),
                Some(_) => bail!("{} is also another output", path.display()),
            }
        }
    }

    if let Some(path) = &output.export_lut {
        ensure!(!claims.contains_key(&key(path)), "{} is also an input or another output", path.display());
        files::check_writable(path)?;
    }

    // A pattern's folders are made as needed. In a plain name, a missing folder is more likely a slip.
    let is_plain =
        |path| [&output.picture, &output.dump_hdr].into_iter().flatten().any(|template| template.path == path);
    for Destination { path, .. } in jobs.iter().flat_map(Job::destinations) {
        if let Some(folder) = path.parent().filter(|_| !is_plain(path.clone())) {
            std::fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
        }
        files::check_writable(&path)?;
    }
    Ok(jobs)
}

impl Job {
    /// Adds the input's name to an error.
    pub fn named<T>(&self, result: Result<T>) -> Result<T> {
        match &self.input {
            Some(path) => result.with_context(|| format!("cannot draw {}", path.display())),
            None => result,
        }
    }

    /// Where the picture and the HDR image of a frame go. With no `{frame}` in a name, only the last is written.
    pub fn files_of(&self, frame: u32) -> [Option<Destination>; 2] {
        let digits = (self.frames - 1).to_string().len().max(4);
        [&self.picture, &self.dump].map(|template| {
            let template = template.as_ref()?;
            let numbered = fill(template, "{frame}", OsStr::new(&format!("{frame:0digits$}")));
            (numbered.path != template.path || frame + 1 == self.frames).then_some(numbered)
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
