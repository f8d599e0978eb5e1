//! Which files a run will read and write, checked before it writes any.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::cli::Cli;
use crate::files::{self, Destination};

pub struct Job {
    /// `None` is the built-in scene.
    pub input: Option<PathBuf>,
    pub picture: Option<Destination>,
    pub dump: Option<Destination>,
}

pub fn plan(cli: &Cli) -> Result<Vec<Job>> {
    let inputs: Vec<_> = if cli.files.is_empty() { vec![None] } else { cli.files.iter().cloned().map(Some).collect() };
    let job = |input: Option<PathBuf>| {
        let name = input.as_deref().map_or(OsStr::new("tunnel"), |path| path.file_stem().unwrap_or_default());
        let fill = |template: &Option<Destination>| template.as_ref().map(|template| fill(template, "{name}", name));
        Job { picture: fill(&cli.output.picture), dump: fill(&cli.output.dump_hdr), input }
    };
    let jobs: Vec<_> = inputs.into_iter().map(job).collect();

    let read = cli.files.iter().chain(&cli.settings.scene.texture);
    let mut claims: HashMap<_, _> = read.map(|path| (key(path), None)).collect();
    for job in &jobs {
        for Destination { path, .. } in job.destinations() {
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

    // A pattern's folders are made as needed. In a plain name, a missing folder is more likely a slip.
    for job in &jobs {
        for (destination, template) in
            job.destinations().zip([&cli.output.picture, &cli.output.dump_hdr].into_iter().flatten())
        {
            if let Some(folder) = destination.path.parent().filter(|_| destination.path != template.path) {
                std::fs::create_dir_all(folder)
                    .with_context(|| format!("cannot make the folder {}", folder.display()))?;
            }
            files::check_writable(&destination.path)?;
        }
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

    fn destinations(&self) -> impl Iterator<Item = &Destination> {
        self.picture.iter().chain(&self.dump)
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
