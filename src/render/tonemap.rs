//! Pass 2: exposure, the operator and the encoding, from the HDR image into the target.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::DescriptorType;
use bytemuck::{Pod, Zeroable};

use super::Target;
use super::shaders::{self, test_layout};
use crate::gpu::{Binding, Commands, Gpu, Load, Pipeline, View};
use crate::settings::{Gamma, Tone};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Push {
    exposure: f32,
    white: f32,
}

test_layout!(push_matches_the_shader: TONEMAP_FRAG, Push { exposure, white });

pub struct TonemapPass {
    pipeline: Pipeline,
}

impl TonemapPass {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        Ok(Self {
            pipeline: shaders::fullscreen::<Push>(
                gpu,
                "tone map",
                shaders::TONEMAP_FRAG,
                &[DescriptorType::SAMPLED_IMAGE; 2],
            )?,
        })
    }

    pub fn record(
        &self,
        cmd: &mut Commands<'_>,
        hdr: &View,
        overlay: Option<View>,
        target: &Target,
        tone: &Tone,
    ) -> Result<()> {
        let constants = [
            tone.operator.index(),
            target.encoding as u32,
            (tone.gamma == Gamma::Power22).into(),
            tone.dither.into(),
            overlay.is_some().into(),
        ];
        cmd.render(&target.view, Load::DontCare, |cmd| {
            cmd.bind(
                &self.pipeline,
                &constants,
                &[Binding::image(hdr), Binding::image(overlay.as_ref().unwrap_or(hdr))],
            )?;
            cmd.push_constants(&self.pipeline, &Push { exposure: tone.multiplier(), white: tone.white });
            cmd.draw(3);
            Ok(())
        })
    }
}
