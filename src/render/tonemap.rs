//! Pass 2: exposure, the operator and the encoding, from the HDR image into the target.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::DescriptorType;

use super::transform::{Light, Push, Transform};
use super::{Target, shaders};
use crate::gpu::{Binding, Commands, Gpu, Load, Pipeline, View};
use crate::settings::{Gamma, Settings};

pub struct TonemapPass {
    pipeline: Pipeline,
}

impl TonemapPass {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let bindings = [&Light::BINDINGS[..], &[DescriptorType::SAMPLED_IMAGE]].concat();
        Ok(Self { pipeline: shaders::fullscreen::<Push>(gpu, "tone map", shaders::TONEMAP_FRAG, &bindings)? })
    }

    pub fn record(
        &self,
        cmd: &mut Commands<'_>,
        light: &Light,
        transform: &Transform,
        overlay: Option<View>,
        target: &Target,
        settings: &Settings,
    ) -> Result<()> {
        let tone = &settings.tone;
        let constants = [
            target.encoding as u32,
            (tone.gamma == Gamma::Power22).into(),
            tone.dither.into(),
            overlay.is_some().into(),
        ];
        cmd.render(&target.view, Load::DontCare, |cmd| {
            light.bind(
                cmd,
                &self.pipeline,
                transform,
                &constants,
                &[Binding::image(&overlay.unwrap_or(light.hdr.view))],
            )?;
            cmd.draw(3);
            Ok(())
        })
    }
}
