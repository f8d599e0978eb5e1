//! Pass 2: exposure, the operator and the encoding, from the HDR image into the target.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::DescriptorType;
use glam::UVec2;

use super::transform::{Push, Side};
use super::{Target, shaders};
use crate::gpu::{Binding, Commands, Gpu, Load, Pipeline, View};
use crate::settings::Settings;

pub struct TonemapPass {
    pub pipeline: Pipeline,
}

impl TonemapPass {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let bindings = [&Side::BINDINGS[..], &[DescriptorType::SAMPLED_IMAGE]].concat();
        Ok(Self { pipeline: shaders::fullscreen::<Push>(gpu, "tone map", shaders::TONEMAP_FRAG, &bindings)? })
    }

    pub fn record(
        &self,
        cmd: &mut Commands<'_>,
        sides: &[Side],
        overlay: Option<View>,
        target: &Target,
        settings: &Settings,
    ) -> Result<()> {
        let own = [overlay.is_some().into(), settings.comparing.view as u32, sides[0].hdr.is_file.into()];
        let constants = [&target.encoding.constants(settings)[..], &own].concat();
        let size = target.view.size;
        let edges = [0, settings.comparing.split(size.x), size.x];

        cmd.render(&target.view, Load::DontCare, |cmd| {
            for (side, &[left, right]) in sides.iter().zip(edges.array_windows()) {
                cmd.scissor(UVec2::new(left, 0), size.with_x(right - left));
                side.bind(cmd, &self.pipeline, &constants, &[Binding::image(&overlay.unwrap_or(side.hdr.view))])?;
                cmd.draw(3);
            }
            Ok(())
        })
    }
}
