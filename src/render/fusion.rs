//! Local tone mapping by exposure fusion. It works on a small copy of the picture, and gives the
//! tone-map pass a recipe for each pixel's exposure. The shaders, `fusion_*.frag`, explain the steps.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::{DescriptorType, Format};
use glam::UVec2;

use super::cached::Cached;
use super::filter::{self, Pyramid};
use super::shaders;
use super::transform::{self, Side};
use crate::gpu::{Binding, Commands, Gpu, Image, Pipeline};

/// The copy fits in this, whatever the picture's size, so the look does not depend on resolution.
const WORKING_SIZE: UVec2 = UVec2::splat(512);
const LEVELS: u32 = 8;

pub struct FusionPass {
    pub bracket: Pipeline,
    weights: Pipeline,
    blend: Pipeline,
    fit: Pipeline,
    pyramid: Pyramid,
    images: Cached<UVec2, Images>,
}

struct Images {
    guide: Image,
    lightness: Image,
    weights: Image,
    fused: Image,
    fit: Image,
}

impl FusionPass {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let (image, sampled) = (DescriptorType::SAMPLED_IMAGE, DescriptorType::COMBINED_IMAGE_SAMPLER);
        Ok(Self {
            bracket: shaders::fullscreen::<transform::Push>(
                gpu,
                "fusion bracket",
                shaders::FUSION_BRACKET_FRAG,
                &Side::BINDINGS,
            )?,
            weights: shaders::fullscreen::<()>(gpu, "fusion weights", shaders::FUSION_WEIGHTS_FRAG, &[image])?,
            blend: shaders::fullscreen::<()>(
                gpu,
                "fusion blend",
                shaders::FUSION_BLEND_FRAG,
                &[image, image, sampled, sampled],
            )?,
            fit: shaders::fullscreen::<()>(gpu, "fusion fit", shaders::FUSION_FIT_FRAG, &[image; 3])?,
            pyramid: Pyramid::new(gpu)?,
            images: Cached::default(),
        })
    }

    /// Gives `side` its recipe, which is sampled across the part of the frame that the picture covers.
    pub fn record(&mut self, cmd: &mut Commands<'_>, side: &mut Side) -> Result<()> {
        let size = crate::scene::fit(side.hdr.size, WORKING_SIZE).round().as_uvec2().max(UVec2::ONE);
        let Images { guide, lightness, weights, fused, fit } = self.images.get(size, || Images::new(cmd.gpu, size))?;
        let pyramid = &self.pyramid;

        filter::draw(cmd, guide, |cmd| side.bind(cmd, &self.bracket, &[true.into()], &[]))?;
        filter::draw(cmd, &lightness.levels[0], |cmd| side.bind(cmd, &self.bracket, &[false.into()], &[]))?;
        filter::draw(cmd, &weights.levels[0], |cmd| {
            cmd.bind(&self.weights, &[], &[Binding::image(&lightness.levels[0])])
        })?;
        pyramid.reduce(cmd, lightness)?;
        pyramid.reduce(cmd, weights)?;

        for (level, target) in fused.levels.iter().enumerate().rev() {
            let (here, smallest) = (&lightness.levels[level], level + 1 == fused.levels.len());
            // The smallest level reads nothing smaller, but must have something bound.
            let smaller = |image: &Image| pyramid.bilinear(image.levels.get(level + 1).unwrap_or(here));
            let bindings =
                [Binding::image(here), Binding::image(&weights.levels[level]), smaller(lightness), smaller(fused)];
            filter::draw(cmd, target, |cmd| cmd.bind(&self.blend, &[smallest.into()], &bindings))?;
        }

        let bindings = [&lightness.levels[0], &fused.levels[0], guide].map(Binding::image);
        filter::draw(cmd, fit, |cmd| cmd.bind(&self.fit, &[], &bindings))?;
        side.local = Some(pyramid.bilinear(fit));
        Ok(())
    }
}

impl Images {
    fn new(gpu: &Arc<Gpu>, size: UVec2) -> Result<Self> {
        let (one, four) = (Format::R16_SFLOAT, Format::R16G16B16A16_SFLOAT);
        Ok(Self {
            guide: filter::image(gpu, "fusion guide", one, size, 1)?,
            lightness: filter::image(gpu, "fusion lightness", four, size, LEVELS)?,
            weights: filter::image(gpu, "fusion weights", four, size, LEVELS)?,
            fused: filter::image(gpu, "fusion result", one, size, LEVELS)?,
            fit: filter::image(gpu, "fusion fit", four, size, 1)?,
        })
    }
}
