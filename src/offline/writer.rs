//! The thread that compresses and writes files, while the GPU goes on with the next.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::JoinHandle;

use anyhow::{Context, Result, anyhow};
use glam::UVec2;

use crate::console;
use crate::files::{Destination, Texel};

/// How far the GPU may run ahead of the encoder, which bounds the memory between them.
const WAITING_BANDS: usize = 6;

struct File {
    destination: Destination,
    size: UVec2,
    texel: Texel,
    bands: Receiver<Result<Vec<u8>>>,
}

pub struct Writer {
    files: SyncSender<File>,
    thread: JoinHandle<usize>,
}

impl Writer {
    pub fn start() -> Result<Self> {
        let (files, queue) = sync_channel::<File>(0);
        let write_all = move || {
            let results =
                queue.into_iter().map(|file| file.destination.write(file.size, file.texel, file.bands.into_iter()));
            results.filter_map(Result::err).inspect(console::report).count()
        };
        Ok(Self { files, thread: std::thread::Builder::new().spawn(write_all).context("cannot start a thread")? })
    }

    /// Returns once the last band has been handed over. The thread reports any failure, a band's included.
    pub fn write(
        &self,
        destination: &Destination,
        size: UVec2,
        texel: Texel,
        bands: impl Iterator<Item = Result<Vec<u8>>>,
    ) {
        let (sender, receiver) = sync_channel(WAITING_BANDS);
        _ = self.files.send(File { destination: destination.clone(), size, texel, bands: receiver });
        for band in bands {
            let failed = band.is_err();
            if sender.send(band).is_err() || failed {
                break;
            }
        }
    }

    /// Waits for the last file. Returns how many could not be written.
    pub fn finish(self) -> Result<usize> {
        drop(self.files);
        self.thread.join().map_err(|_| anyhow!("the encoder failed"))
    }
}
