//! The passes between the two. Each reads the HDR image, and leaves a result for pass 2 to read.

mod bloom;
mod fusion;
mod meter;

use std::sync::Arc;

use anyhow::Result;

use super::scene::Hdr;
use super::stale::Stale;
use super::tonemap::Inputs;
use super::{Frame, Measure};
use crate::gpu::{Binding, Commands, Gpu};
use bloom::BloomPass;
use fusion::FusionPass;
use meter::MeterPass;
pub use meter::{BINS, Meter, SAMPLE_GRID_GROUPS, stops_of_bin};

pub struct Effects {
    pub bloom: BloomPass,
    pub fusion: FusionPass,
    meter: MeterPass,
    /// The last results.
    glow: Option<Binding>,
    fits: Vec<Binding>,
}

impl Effects {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let (bloom, fusion, meter) = (BloomPass::new(gpu)?, FusionPass::new(gpu)?, MeterPass::new(gpu)?);
        Ok(Self { bloom, fusion, meter, glow: None, fits: Vec::new() })
    }

    pub fn meter(&self) -> Binding {
        self.meter.results()
    }

    pub fn record(
        &mut self,
        cmd: &mut Commands<'_>,
        frame: &Frame<'_>,
        stale: Stale,
        hdr: &Hdr,
        sides: &mut [Inputs],
    ) -> Result<()> {
        let effects = &frame.settings.effects;
        if stale.metering {
            let seconds = (!stale.eye).then_some(frame.elapsed * effects.adaptation_speed);
            cmd.pass("metering", |cmd| self.meter.adapt(cmd, hdr, seconds, effects.metering))?;
        }
        if stale.statistics {
            cmd.pass("statistics", |cmd| self.meter.statistics(cmd, hdr))?;
        }
        if frame.measure != Measure::Nothing && (effects.auto_exposure || frame.measure != Measure::Eye) {
            self.meter.read_back(cmd);
        }

        if let Some(bloom) = frame.settings.bloom() {
            let glow = match self.glow.filter(|_| !stale.bloom) {
                Some(kept) => kept,
                None => *self.glow.insert(cmd.pass("bloom", |cmd| self.bloom.record(cmd, &hdr.view, bloom))?),
            };
            sides.iter_mut().for_each(|side| (side.bloom, side.choices.bloom) = (glow, true.into()));
        }

        if effects.local > 0.0 {
            if stale.local {
                self.fits = cmd.pass("local", |cmd| self.fusion.record(cmd, hdr.size, sides))?;
            }
            for (side, &fit) in sides.iter_mut().zip(&self.fits) {
                (side.local_fit, side.choices.local) = (fit, true.into());
            }
        }
        Ok(())
    }
}
