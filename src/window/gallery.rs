//! The files that the window steps through. They are read on another thread, so it never freezes.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use winit::window::Window;

use crate::files::{self, Picture, ReadOptions, Shot};
use crate::gpu::Frames;
use crate::render::{LoadedPicture, Renderer, Subject, Upload};
use crate::settings::Settings;

/// What each frame gives to an upload.
const UPLOAD_TIME: Duration = Duration::from_millis(8);

type Request = (Shot, ReadOptions);

pub struct Gallery {
    shots: Vec<Shot>,
    index: usize,
    /// The last request sent to the reader. Answers to any other are stale.
    wanted: Option<Request>,
    state: State,
    /// Stays on screen while the next one loads.
    shown: Option<LoadedPicture>,
    /// What the reader is doing, during long work.
    step: Arc<Mutex<String>>,
    requests: Sender<Request>,
    answers: Receiver<(Request, Result<Picture>)>,
}

enum State {
    Reading,
    Uploading(Box<Upload>),
    Shown,
    Failed,
}

impl Gallery {
    pub fn new(shots: Vec<Shot>, window: &Arc<Window>) -> Result<Self> {
        let ((requests, inbox), (outbox, answers)) = (channel(), channel());
        let (window, step) = (Arc::downgrade(window), Arc::<Mutex<String>>::default());
        let progress = step.clone();
        std::thread::Builder::new()
            .spawn(move || read_on_request(&inbox, &outbox, &progress, &window))
            .context("cannot start a thread")?;
        Ok(Self { shots, step, index: 0, wanted: None, state: State::Shown, shown: None, requests, answers })
    }

    /// `None` while there are no files, and the window shows the built-in scene.
    pub fn shot(&self) -> Option<&Shot> {
        self.shots.get(self.index)
    }

    pub fn subject(&self) -> Subject<'_> {
        if self.shots.is_empty() { Subject::Scene } else { Subject::Picture(self.shown.as_ref()) }
    }

    pub fn is_loading(&self) -> bool {
        matches!(self.state, State::Reading | State::Uploading(_))
    }

    /// The file's name, its place in the list, and how it is doing.
    pub fn caption(&self) -> Option<String> {
        let (shot, step) = (self.shot()?, self.step.lock().ok()?);
        let name = shot.path().file_name().unwrap_or_default().display();
        let more = if let count @ 2.. = shot.paths().len() {
            format!(" and {} more, merged", count - 1)
        } else {
            String::new()
        };
        let note = match self.state {
            State::Reading if !step.is_empty() => &format!(", {step}"),
            State::Reading | State::Uploading(_) => ", loading",
            State::Shown => "",
            State::Failed => ", cannot be read",
        };
        Some(format!("{name}{more} ({} of {}{note})", self.index + 1, self.shots.len()))
    }

    pub fn step(&mut self, by: isize) {
        self.index = (self.index as isize + by).rem_euclid(self.shots.len().max(1) as isize) as usize;
    }

    /// Adds a dropped file or folder, and goes to it. A file that is listed already is read afresh.
    pub fn open(&mut self, path: PathBuf) -> Result<()> {
        let added: Vec<_> = files::expand_folders(&[path])?.into_iter().map(Shot::File).collect();
        self.shots.retain(|shot| !added.contains(shot));
        self.index = self.shots.len();
        self.shots.extend(added);
        self.wanted = None;
        Ok(())
    }

    /// Does a frame's share of the loading. True if there is more to do in the next frame.
    /// After an error the file counts as unreadable, and the gallery goes on.
    pub fn advance(&mut self, settings: &Settings, frames: &mut Frames, renderer: &Renderer) -> Result<bool> {
        let Some(shot) = self.shot().cloned() else { return Ok(false) };
        let mut request = (shot.clone(), settings.read_options(frames.gpu.largest_side()));
        // Only a file that holds nits is read again for a new paper white.
        if let (Some((wanted, options)), Some(shown)) = (&self.wanted, &self.shown)
            && *wanted == shot
            && !shown.about.absolute
        {
            request.1.paper_white = options.paper_white;
        }
        if self.wanted.as_ref() != Some(&request) {
            self.requests.send(request.clone()).context("the reader has stopped")?;
            (self.wanted, self.state) = (Some(request), State::Reading);
        }
        self.load(shot.path(), frames, renderer).inspect_err(|_| (self.shown, self.state) = (None, State::Failed))?;
        Ok(matches!(self.state, State::Uploading(_)))
    }

    fn load(&mut self, path: &Path, frames: &mut Frames, renderer: &Renderer) -> Result<()> {
        if let Some((_, picture)) =
            self.answers.try_iter().filter(|(request, _)| Some(request) == self.wanted.as_ref()).last()
        {
            let picture = picture?;
            picture.report(path);
            let upload =
                Upload::new(&frames.gpu, picture, true).with_context(|| format!("cannot show {}", path.display()))?;
            self.state = State::Uploading(Box::new(upload));
        }
        self.state = match std::mem::replace(&mut self.state, State::Shown) {
            State::Uploading(mut upload) => {
                // So that none of the time goes on waiting for the last frame.
                frames.finish()?;
                let start = Instant::now();
                while !upload.is_done() && start.elapsed() < UPLOAD_TIME {
                    frames.submit(|cmd| renderer.upload(cmd, &mut upload))?;
                }
                if upload.is_done() {
                    self.shown = Some(upload.finish());
                    State::Shown
                } else {
                    State::Uploading(upload)
                }
            }
            state => state,
        };
        Ok(())
    }
}

fn read_on_request(
    inbox: &Receiver<Request>,
    outbox: &Sender<(Request, Result<Picture>)>,
    step: &Mutex<String>,
    window: &Weak<Window>,
) {
    let tell = |text: &str| {
        _ = step.lock().map(|mut step| *step = text.into());
        window.upgrade().inspect(|window| window.request_redraw());
    };
    while let Ok(first) = inbox.recv() {
        // Files that were stepped past are never read.
        let request = inbox.try_iter().last().unwrap_or(first);
        let picture = request.0.read(&request.1, &tell);
        _ = outbox.send((request, picture));
        tell("");
    }
}
