//! Bloom: the tutorial's Gaussian blur of bright pixels, or a chain of ever smaller blurs of everything.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::{DescriptorType, Format, FormatFeatureFlags};
use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};

use super::cached::Cached;
use super::filter::{self, Pyramid};
use super::shaders::{self, test_layout};
use crate::gpu::{Binding, Commands, Gpu, Image, Pipeline, View};
use crate::settings::{Bloom, BufferFormat};

const GAUSSIAN_BLURS: usize = 10;

/// The chain starts from this height at any resolution, so its halo is always the same share of the picture.
const CHAIN_HEIGHT: u32 = 256;
const CHAIN_HALVINGS: u32 = 5;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Gather {
    scale: Vec2,
    threshold: f32,
    ceiling: f32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Up {
    share: f32,
}

test_layout!(gather_matches_the_shader: BLOOM_GATHER_FRAG, Gather { scale, threshold, ceiling });
test_layout!(up_matches_the_shader: BLOOM_UP_FRAG, Up { share });

/// The twin of the constants in `shaders/bloom_gather.frag`.
enum Keep {
    Everything,
    BrightPixels,
    Excess,
}

pub struct BloomPass {
    steps: Steps,
    images: Cached<(UVec2, u32, Format), [Image; 2]>,
}

struct Steps {
    gather: Pipeline,
    blur: Pipeline,
    up: Pipeline,
    pyramid: Pyramid,
}

impl BloomPass {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let (image, sampled) = (DescriptorType::SAMPLED_IMAGE, DescriptorType::COMBINED_IMAGE_SAMPLER);
        let steps = Steps {
            gather: shaders::fullscreen::<Gather>(gpu, "bloom gather", shaders::BLOOM_GATHER_FRAG, &[image])?,
            blur: shaders::fullscreen::<()>(gpu, "bloom blur", shaders::BLOOM_BLUR_FRAG, &[image])?,
            up: shaders::fullscreen::<Up>(gpu, "bloom up", shaders::BLOOM_UP_FRAG, &[image, sampled])?,
            pyramid: Pyramid::new(gpu)?,
        };
        Ok(Self { steps, images: Cached::default() })
    }

    /// Returns the blurred light, to be sampled across the whole frame.
    pub fn record(
        &mut self,
        cmd: &mut Commands<'_>,
        hdr: &View,
        Bloom { gaussian, threshold }: Bloom,
    ) -> Result<Binding> {
        // Only a 32-bit scene holds light that half floats cannot, and not every device filters 32 bits.
        let wide = hdr.format == Format::R32G32B32A32_SFLOAT
            && cmd.gpu.supports(hdr.format, FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR);
        let buffer = if wide { BufferFormat::Rgba32f } else { BufferFormat::Rgba16f };
        let format = super::target::format_of(buffer);
        let (size, levels, keep) = match gaussian {
            true => (hdr.size, 1, Keep::BrightPixels),
            false => (
                chain_size(hdr.size),
                CHAIN_HALVINGS + 1,
                if threshold > 0.0 { Keep::Excess } else { Keep::Everything },
            ),
        };
        let create = |name| filter::image(cmd.gpu, name, format, size, levels);
        let [a, b] = self.images.get((size, levels, format), || Ok([create("bloom a")?, create("bloom b")?]))?;

        let steps = &self.steps;
        filter::draw(cmd, &a.levels[0], |cmd| {
            cmd.push_constants(
                &steps.gather,
                &Gather { scale: hdr.size.as_vec2() / size.as_vec2(), threshold, ceiling: buffer.ceiling() },
            );
            cmd.bind(&steps.gather, &[keep as u32], &[Binding::image(hdr)])
        })?;
        let result = if gaussian { steps.gaussian(cmd, [a, b])? } else { steps.chain(cmd, a, b)? };
        Ok(steps.pyramid.bilinear(&result))
    }

    pub fn release_images(&mut self) {
        self.images = Cached::default();
    }
}

impl Steps {
    fn gaussian(&self, cmd: &mut Commands<'_>, images: [&View; 2]) -> Result<View> {
        for step in 0..GAUSSIAN_BLURS {
            let (source, target, vertical) = (images[step % 2], images[1 - step % 2], step % 2 == 1);
            filter::draw(cmd, target, |cmd| cmd.bind(&self.blur, &[vertical.into()], &[Binding::image(source)]))?;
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
            filter::draw(cmd, &up.levels[level], |cmd| {
                cmd.push_constants(&self.up, &Up { share });
                cmd.bind(&self.up, &[], &[Binding::image(&down.levels[level]), self.pyramid.bilinear(&smaller)])
            })?;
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
