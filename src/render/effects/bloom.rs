//! Bloom: the tutorial's Gaussian blur of bright pixels, or a chain of ever smaller blurs of everything.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::{Format, FormatFeatureFlags};
use glam::{UVec2, Vec2};

use crate::gpu::{Binding, Commands, Gpu, Image, Pipeline, View};
use crate::render::cached::Cached;
use crate::render::filter::{self, Pyramid};
use crate::render::shaders::{self, shared};
use crate::settings::{Bloom, BufferFormat};

const GAUSSIAN_BLURS: usize = 10;

/// The chain starts from this height at any resolution, so its halo is always the same share of the picture.
const CHAIN_HEIGHT: u32 = 256;
const CHAIN_HALVINGS: u32 = 5;

shared! { block of BLOOM_GATHER_FRAG; struct Gather { scale: Vec2, threshold: f32, unit: f32, ceiling: f32 } }
shared! { block of BLOOM_UP_FRAG; struct Up { share: f32 } }

/// The twin of the constants in `shaders/effects/bloom_gather.frag`.
enum Keep {
    Everything,
    BrightPixels,
    Excess,
}

pub struct BloomPass {
    steps: Steps,
    images: [Cached<(UVec2, u32, Format), Image>; 2],
}

struct Steps {
    gather: Pipeline,
    blur: Pipeline,
    up: Pipeline,
    pyramid: Pyramid,
}

impl BloomPass {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let steps = Steps {
            gather: shaders::fullscreen("bloom gather", shaders::BLOOM_GATHER_FRAG),
            blur: shaders::fullscreen("bloom blur", shaders::BLOOM_BLUR_FRAG),
            up: shaders::fullscreen("bloom up", shaders::BLOOM_UP_FRAG),
            pyramid: Pyramid::new(gpu)?,
        };
        Ok(Self { steps, images: Default::default() })
    }

    /// Returns the blurred light, to be sampled across the whole frame.
    pub fn record(&mut self, cmd: &mut Commands<'_>, hdr: &View, bloom: Bloom) -> Result<Binding> {
        let Bloom { gaussian, threshold, unit } = bloom;
        // Only a 32-bit scene holds light that half floats cannot, and not every device filters 32 bits.
        let wide = !gaussian
            && hdr.format == Format::R32G32B32A32_SFLOAT
            && cmd.gpu.supports(hdr.format, FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR);
        let buffer = if wide { BufferFormat::Rgba32f } else { BufferFormat::Rgba16f };
        let format = crate::render::target::format_of(buffer);
        let (size, levels, keep) = match (gaussian, threshold > 0.0) {
            (true, _) => (hdr.size, 1, Keep::BrightPixels),
            (false, true) => (chain_size(hdr.size), CHAIN_HALVINGS + 1, Keep::Excess),
            (false, false) => (chain_size(hdr.size), CHAIN_HALVINGS + 1, Keep::Everything),
        };
        let create = |name| filter::image(cmd.gpu, name, format, size, levels);
        let ([a, b], key) = (&mut self.images, (size, levels, format));
        let (a, b) = (a.get(key, || create("bloom a"))?, b.get(key, || create("bloom b"))?);

        let steps = &self.steps;
        let push = Gather { scale: hdr.size.as_vec2() / size.as_vec2(), threshold, unit, ceiling: buffer.ceiling() };
        filter::draw(cmd, if gaussian { &a.levels[0] } else { &b.levels[0] }, |cmd| {
            cmd.bind(&steps.gather, &(keep as u32), &push, &[Binding::image(hdr)])
        })?;
        let result = if gaussian { steps.gaussian(cmd, [a, b])? } else { steps.chain(cmd, b, a)? };
        Ok(steps.pyramid.bilinear(&result))
    }

    /// Either method ends in the first image, and only works in the second.
    pub fn release_images(&mut self, keep_result: bool) {
        self.images[usize::from(keep_result)..].fill_with(Cached::default);
    }
}

impl Steps {
    fn gaussian(&self, cmd: &mut Commands<'_>, images: [&View; 2]) -> Result<View> {
        for step in 0..GAUSSIAN_BLURS {
            let (source, target, vertical) = (images[step % 2], images[1 - step % 2], step as u32 % 2);
            filter::draw(cmd, target, |cmd| cmd.bind(&self.blur, &vertical, &(), &[Binding::image(source)]))?;
        }
        Ok(*images[GAUSSIAN_BLURS % 2])
    }

    /// Every step is a linear average, so the total light is kept and a moving spark does not flicker.
    /// Weighting against bright pixels, as some engines do, would give up the first of those.
    fn chain(&self, cmd: &mut Commands<'_>, down: &Image, up: &Image) -> Result<View> {
        self.pyramid.reduce(cmd, down)?;
        let mut smaller = down.levels[CHAIN_HALVINGS as usize];
        for level in (0..CHAIN_HALVINGS as usize).rev() {
            // The levels have equal shares, except the first: it is only box-filtered, and would show its grid.
            let share = if level == 0 { 0.0 } else { 1.0 / (down.levels.len() - level) as f32 };
            let bindings = [Binding::image(&down.levels[level]), self.pyramid.bilinear(&smaller)];
            filter::draw(cmd, &up.levels[level], |cmd| cmd.bind(&self.up, &(), &Up { share }, &bindings))?;
            smaller = up.levels[level];
        }
        Ok(smaller)
    }
}

/// Near to the frame's shape, with sides that halve exactly all the way down.
fn chain_size(frame: UVec2) -> UVec2 {
    let unit = (1 << CHAIN_HALVINGS) as f32;
    let size = crate::scene::fit(frame, UVec2::new(8 * CHAIN_HEIGHT, CHAIN_HEIGHT));
    ((size / unit).round().max(Vec2::ONE) * unit).as_uvec2()
}
