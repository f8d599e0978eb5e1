//! The swapchain in the format that `--display` asks for.

use std::sync::Arc;

use anyhow::Result;
use ash::vk;

use crate::color::Primaries;
use crate::gpu::{Commands, Gpu, Surface, Swapchain, Use};
use crate::render::{self, Encoding, SurfaceChoice, Target};
use crate::settings::{Display, Signal, name_of};

pub struct Screen {
    pub swapchain: Swapchain,
    offered: Vec<vk::SurfaceFormatKHR>,
    encoding: Encoding,
}

impl Screen {
    /// Replaces a signal of `auto` with the one that was found.
    pub fn new(gpu: &Arc<Gpu>, surface: Surface, display: &mut Display, vsync: bool) -> Result<Self> {
        let offered = surface.formats(gpu)?;
        let SurfaceChoice { signal, pair, encoding } = render::choose_surface_format(&offered, display.signal)?;
        if std::mem::replace(&mut display.signal, signal) == Signal::Auto {
            log::info!("the display is driven as {}", name_of(&signal));
        }
        Ok(Self { swapchain: Swapchain::new(gpu, surface, pair, vsync)?, offered, encoding })
    }

    pub fn signals(&self) -> Vec<Signal> {
        let all = [Signal::Sdr, Signal::Hdr10, Signal::Scrgb];
        all.into_iter().filter(|&signal| render::choose_surface_format(&self.offered, signal).is_ok()).collect()
    }

    /// Follows the settings from the next image on. If their signal is no longer to be had, it becomes SDR.
    pub fn configure(&mut self, gpu: &Gpu, display: &mut Display) -> Result<()> {
        // What is on offer changes with the monitor, and with the system's HDR switch.
        if self.swapchain.is_stale() {
            self.offered = self.swapchain.surface.formats(gpu)?;
            if !self.signals().contains(&display.signal) {
                log::warn!("the window no longer offers {}", name_of(&display.signal));
                display.signal = Signal::Sdr;
            }
        }
        let choice = render::choose_surface_format(&self.offered, display.signal)?;
        self.encoding = choice.encoding;
        // Whatever the signal's own primaries, no operator's colours go beyond Rec.709.
        let metadata = display.is_hdr().then(|| (Primaries::REC_709.xy(), display.paper_white * display.headroom()));
        self.swapchain.configure(choice.pair, metadata);
        Ok(())
    }

    /// `None` if there is no image to draw into just now.
    pub fn acquire(&mut self, cmd: &mut Commands<'_>) -> Result<Option<Target>> {
        Ok(self.swapchain.acquire(cmd)?.map(|view| Target {
            view,
            encoding: self.encoding,
            between_frames: Use::PRESENT,
        }))
    }
}
