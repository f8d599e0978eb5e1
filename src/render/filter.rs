//! Images that a full-screen shader draws and another samples, and pyramids of them.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::{self, Format, ImageUsageFlags as Usage};
use glam::UVec2;

use super::shaders;
use crate::gpu::{Binding, Commands, Gpu, Image, Load, Pipeline, Sampler, Use, View};

pub fn image(gpu: &Arc<Gpu>, name: &str, format: Format, size: UVec2, levels: u32) -> Result<Image> {
    Image::with_mips(gpu, name, format, size, Usage::COLOR_ATTACHMENT | Usage::SAMPLED, levels)
}

/// Replaces all of `target` with what the pipeline that `bind` binds draws, and makes it ready to read.
pub fn draw(cmd: &mut Commands<'_>, target: &View, bind: impl FnOnce(&mut Commands<'_>) -> Result<()>) -> Result<()> {
    cmd.barrier(target, Use::SHADER_READ.discard(), Use::COLOR_WRITE);
    cmd.render(target, Load::DontCare, |cmd| {
        bind(cmd)?;
        cmd.draw(3);
        Ok(())
    })?;
    cmd.barrier(target, Use::COLOR_WRITE, Use::SHADER_READ);
    Ok(())
}

pub struct Pyramid {
    downsample: Pipeline,
    clamped: Sampler,
    /// Gives back just the light that a wide filter carries over the edge, where clamping would add to it.
    /// Within one texel of the edge the two are the same.
    mirrored: Sampler,
}

impl Pyramid {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        Ok(Self {
            downsample: shaders::fullscreen("downsample", shaders::DOWNSAMPLE_FRAG),
            clamped: Sampler::bilinear(gpu, "bilinear, clamped", vk::SamplerAddressMode::CLAMP_TO_EDGE)?,
            mirrored: Sampler::bilinear(gpu, "bilinear, mirrored", vk::SamplerAddressMode::MIRRORED_REPEAT)?,
        })
    }

    pub fn bilinear(&self, view: &View) -> Binding {
        Binding::sampled(view, &self.clamped)
    }

    /// Fills each level from the one above it.
    pub fn reduce(&self, cmd: &mut Commands<'_>, image: &Image) -> Result<()> {
        let halve = |[large, small]: &[View; 2]| {
            draw(cmd, small, |cmd| cmd.bind(&self.downsample, &(), &(), &[Binding::sampled(large, &self.mirrored)]))
        };
        image.levels.array_windows().try_for_each(halve)
    }
}
