//! Pass 1 for `--scene chart`: ramps of grey and of every hue.

use std::sync::Arc;

use anyhow::Result;

use super::shaders;
use crate::gpu::{Commands, Gpu, Load, Pipeline, View};

pub struct ChartPass(Pipeline);

impl ChartPass {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        shaders::fullscreen::<()>(gpu, "chart", shaders::CHART_FRAG, &[]).map(Self)
    }

    pub fn record(&self, cmd: &mut Commands<'_>, hdr: &View) -> Result<()> {
        cmd.render(hdr, Load::DontCare, |cmd| {
            cmd.bind(&self.0, &[], &[])?;
            cmd.draw(3);
            Ok(())
        })
    }
}
