//! The user's `.glsl` files that this window has met. A thread compiles each again when it changes.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Weak};
use std::time::Duration;

use anyhow::{Context, Result};
use winit::window::Window;

use crate::own_shader::{self, Compiled};
use crate::settings::{BufferFormat, Loaded, Operator, Settings};

/// A file is read whole each time, so it does not matter how an editor saves it, or how coarse its clock is.
const POLL: Duration = Duration::from_millis(200);

pub struct OwnOperators {
    /// Each as it last compiled, and what has been wrong with it since.
    files: Vec<(Operator, Option<String>)>,
    requests: Sender<Operator>,
    answers: Receiver<(PathBuf, Result<Compiled>)>,
}

impl OwnOperators {
    pub fn new(window: &Arc<Window>) -> Result<Self> {
        let ((requests, inbox), (outbox, answers), window) = (channel(), channel(), Arc::downgrade(window));
        std::thread::Builder::new().spawn(move || watch(&inbox, &outbox, &window)).context("cannot start a thread")?;
        Ok(Self { files: Vec::new(), requests, answers })
    }

    pub fn all(&self) -> Vec<Operator> {
        self.files.iter().map(|(operator, _)| operator.clone()).collect()
    }

    /// What is wrong with the file of an operator in use.
    pub fn fault(&self, settings: &Settings) -> Option<String> {
        let in_use = self.files.iter().filter(|(file, _)| settings.operators().any(|it| it.path() == file.path()));
        let refusal = |file: &Operator| settings.scene.buffer.refuses(&file.name()).filter(|_| file.needs_statistics());
        in_use.filter_map(|(file, fault)| fault.clone().or(refusal(file))).next()
    }

    /// Gives the settings the newest good form of their files, and watches any new one. Returns the new errors.
    pub fn update(&mut self, settings: &mut Settings) -> Vec<anyhow::Error> {
        let mut errors = Vec::new();
        for (path, result) in self.answers.try_iter() {
            let Some((file, fault)) = self.files.iter_mut().find(|(file, _)| file.path() == Some(&path)) else {
                continue;
            };
            *fault = result.as_ref().err().map(|error| format!("{error:#}"));
            match result {
                Ok(compiled) => *file = Operator::File(path, Some(Loaded::new(compiled))),
                Err(error) => errors.push(error),
            }
        }
        let has_buffer = settings.scene.buffer != BufferFormat::None;
        for operator in settings.operators_mut().filter(|operator| operator.path().is_some()) {
            match self.files.iter().find(|(file, _)| file.path() == operator.path()) {
                Some((newest, _)) if newest.needs_statistics() && !has_buffer => {}
                Some((newest, _)) => *operator = newest.clone(),
                None => {
                    self.files.push((operator.clone(), None));
                    _ = self.requests.send(operator.clone());
                }
            }
        }
        errors
    }
}

fn watch(inbox: &Receiver<Operator>, outbox: &Sender<(PathBuf, Result<Compiled>)>, window: &Weak<Window>) {
    // The text that was last compiled, and how many times running the file could not be read.
    let mut seen = HashMap::<PathBuf, (Option<String>, u32)>::new();
    loop {
        match inbox.recv_timeout(if seen.is_empty() { Duration::MAX } else { POLL }) {
            Ok(Operator::File(path, compiled)) => _ = seen.insert(path, (compiled.map(|it| it.text.clone()), 0)),
            Err(RecvTimeoutError::Disconnected) => return,
            _ => {}
        }
        for (path, (last, failures)) in &mut seen {
            let text = own_shader::read(path);
            *failures = if text.is_err() { failures.saturating_add(1) } else { 0 };
            let result = match text {
                Ok(text) if last.as_ref() != Some(&text) => own_shader::compile(path, last.insert(text)),
                // A save by renaming may leave no file for a moment.
                Err(error) if *failures == 3 => {
                    *last = None;
                    Err(error)
                }
                _ => continue,
            };
            if let (Ok(()), Some(window)) = (outbox.send((path.clone(), result)), window.upgrade()) {
                window.request_redraw();
            }
        }
    }
}
