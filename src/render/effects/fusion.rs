//! Local tone mapping by exposure fusion. It works on a small copy of the picture, and gives the
//! tone-map pass a recipe for each pixel's exposure. The shaders, `fusion_*.frag`, explain the steps.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::Format;
use glam::{UVec2, Vec2};

use crate::gpu::{Binding, Commands, Gpu, Image, Pipeline};
use crate::render::cached::Cached;
use crate::render::filter::{self, Pyramid};
use crate::render::shaders;
use crate::render::tonemap::Inputs;

/// The copy fits in this, whatever the picture's size, so the look does not depend on resolution.
const WORKING_SIZE: UVec2 = UVec2::splat(512);
const LEVELS: u32 = 8;

pub struct FusionPass {
    pub bracket: Pipeline,
    guide: Pipeline,
    weights: Pipeline,
    blend: Pipeline,
    fit: Pipeline,
    pyramid: Pyramid,
    /// For each side of the divider.
    images: [Cached<UVec2, Images>; 2],
}

struct Images {
    guide: Image,
    grey: Image,
    lightness: Image,
    weights: Image,
    fused: Image,
    fit: Image,
}

impl FusionPass {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        Ok(Self {
            bracket: shaders::fullscreen("fusion bracket", shaders::FUSION_BRACKET_FRAG),
            guide: shaders::fullscreen("fusion guide", shaders::FUSION_GUIDE_FRAG),
            weights: shaders::fullscreen("fusion weights", shaders::FUSION_WEIGHTS_FRAG),
            blend: shaders::fullscreen("fusion blend", shaders::FUSION_BLEND_FRAG),
            fit: shaders::fullscreen("fusion fit", shaders::FUSION_FIT_FRAG),
            pyramid: Pyramid::new(gpu)?,
            images: Default::default(),
        })
    }

    /// Returns each side's recipe, which is sampled across the part of the frame that the picture covers.
    pub fn record(&mut self, cmd: &mut Commands<'_>, picture: UVec2, sides: &[Inputs]) -> Result<Vec<Binding>> {
        let size = crate::scene::fit(picture, WORKING_SIZE).round().as_uvec2().max(UVec2::ONE);
        sides.iter().enumerate().map(|(index, side)| self.fuse(cmd, size, index, side)).collect()
    }

    fn fuse(&mut self, cmd: &mut Commands<'_>, size: UVec2, index: usize, side: &Inputs) -> Result<Binding> {
        let Images { guide, grey, lightness, weights, fused, fit } =
            self.images[index].get(size, || Images::new(cmd.gpu, size))?;
        let (pyramid, brackets) = (&self.pyramid, &lightness.levels[0]);

        filter::draw(cmd, guide, |cmd| side.bind(cmd, &self.guide, None))?;
        let mut no_picture = side.clone();
        no_picture.parameters.size = Vec2::ZERO;
        filter::draw(cmd, grey, |cmd| no_picture.bind(cmd, &self.bracket, None))?;
        filter::draw(cmd, brackets, |cmd| side.bind(cmd, &self.bracket, None))?;
        filter::draw(cmd, &weights.levels[0], |cmd| cmd.bind(&self.weights, &(), &(), &[Binding::image(brackets)]))?;
        pyramid.reduce(cmd, lightness)?;
        pyramid.reduce(cmd, weights)?;

        for (level, target) in fused.levels.iter().enumerate().rev() {
            let (here, smallest) = (&lightness.levels[level], u32::from(level + 1 == fused.levels.len()));
            // The smallest level reads nothing smaller, but must have something bound.
            let smaller = |image: &Image| pyramid.bilinear(image.levels.get(level + 1).unwrap_or(here));
            let bindings =
                [Binding::image(here), Binding::image(&weights.levels[level]), smaller(lightness), smaller(fused)];
            filter::draw(cmd, target, |cmd| cmd.bind(&self.blend, &smallest, &(), &bindings))?;
        }

        let bindings = [brackets, &fused.levels[0], guide, grey].map(Binding::image);
        filter::draw(cmd, fit, |cmd| cmd.bind(&self.fit, &(), &(), &bindings))?;
        Ok(pyramid.bilinear(fit))
    }
}

impl Images {
    fn new(gpu: &Arc<Gpu>, size: UVec2) -> Result<Self> {
        let (one, four) = (Format::R16_SFLOAT, Format::R16G16B16A16_SFLOAT);
        Ok(Self {
            guide: filter::image(gpu, "fusion guide", one, size, 1)?,
            grey: filter::image(gpu, "fusion mid grey", four, UVec2::ONE, 1)?,
            lightness: filter::image(gpu, "fusion lightness", four, size, LEVELS)?,
            weights: filter::image(gpu, "fusion weights", four, size, LEVELS)?,
            fused: filter::image(gpu, "fusion result", one, size, LEVELS)?,
            fit: filter::image(gpu, "fusion fit", four, size, 1)?,
        })
    }
}
