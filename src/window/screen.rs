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
    /// Wayland and macOS take HDR on any monitor, and fit it to their own white. Windows passes it through.
    desktop_converts: bool,
}

impl Screen {
    /// Also returns the signal that was found for `wanted`, which may be `auto`.
    pub fn new(gpu: &Arc<Gpu>, surface: Surface, wanted: Signal, vsync: bool) -> Result<(Self, Signal)> {
        let offered = surface.formats(gpu)?;
        let desktop_converts = surface.is_wayland() || gpu.adapter.is_moltenvk;
        let mut choice = render::choose_surface_format(&offered, wanted)?;
        if wanted == Signal::Auto && choice.signal != Signal::Sdr && desktop_converts {
            log::info!(
                "the display is driven as sdr: this desktop offers HDR on any monitor, so pass --display {} for an HDR one",
                name_of(&choice.signal)
            );
            choice = render::choose_surface_format(&offered, Signal::Sdr)?;
        } else if wanted == Signal::Auto {
            log::info!("the display is driven as {}", name_of(&choice.signal));
        }
        let SurfaceChoice { signal, pair, encoding } = choice;
        let swapchain = Swapchain::new(gpu, surface, pair, vsync)?;
        Ok((Self { swapchain, offered, encoding, desktop_converts }, signal))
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
        self.encoding = match choice.encoding {
            Encoding::ScRgb if self.desktop_converts => Encoding::ScRgbRelative,
            encoding => encoding,
        };
        // Given metadata, MoltenVK shows a value of 1 as one nit, and goes on doing so for later swapchains.
        let wanted = display.is_hdr() && !gpu.adapter.is_moltenvk;
        // In either signal, colours are cut off at Rec.2020.
        let metadata = wanted.then(|| (Primaries::REC_2020.xy(), display.paper_white * display.headroom()));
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
