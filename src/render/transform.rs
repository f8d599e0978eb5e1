//! The host's side of `shaders/include/transform.glsl` and `light.glsl`, for each pass that includes them.

use anyhow::Result;
use ash::vk::DescriptorType;
use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2, Vec4};

use super::shaders::test_layout;
use super::table::LoadedTable;
use crate::color;
use crate::files::{TableInput, TableOutput};
use crate::gpu::{Binding, Commands, Pipeline, View};
use crate::scene::Rect;
use crate::settings::{Operator, Settings};

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Push {
    exposure: f32,
    white: f32,
    saturation: f32,
    contrast: f32,
    /// A `mat3` has its columns 16 bytes apart.
    white_balance: [Vec4; 3],
    table_stops: Vec2,
    bloom_weights: Vec2,
    corner: Vec2,
    size: Vec2,
    pixel_size: Vec2,
    cursor: Vec2,
    local_amount: f32,
    white_nits: f32,
    peak: f32,
    _padding: f32,
}

test_layout!(push_matches_the_shader: TONEMAP_FRAG, Push {
    exposure, white, saturation, contrast, white_balance, table_stops, bloom_weights, corner, size, pixel_size,
    cursor, local_amount, white_nits, peak,
});

/// The values of the shader's `TABLE_INPUT`.
enum TableUse {
    None,
    Look,
    Linear,
    Reinhard,
    Log2,
}

/// The grade, the operator and the table: constants 0 to 5, and bindings 0 and 1.
#[derive(Clone, Copy)]
pub struct Transform {
    constants: [u32; 6],
    bindings: [Binding; 2],
    push: Push,
}

impl Transform {
    pub const BINDINGS: [DescriptorType; 2] = [DescriptorType::UNIFORM_BUFFER, DescriptorType::STORAGE_BUFFER];

    pub fn new(settings: &Settings, meter: Binding, table: &LoadedTable) -> Self {
        let Settings { tone, grade, effects, display, .. } = settings;
        let gives_srgb = grade.table_output() == TableOutput::Srgb;
        let (table_input, table_stops) = match grade.table_input() {
            None => (TableUse::None, Vec2::ZERO),
            Some(TableInput::Srgb) => (TableUse::Look, Vec2::ZERO),
            Some(TableInput::Linear) => (TableUse::Linear, Vec2::ZERO),
            Some(TableInput::Reinhard) => (TableUse::Reinhard, Vec2::ZERO),
            Some(TableInput::Log2 { low, high }) => (TableUse::Log2, Vec2::new(low, high)),
        };
        let white_balance = color::white_balance(grade.white_balance);
        Self {
            constants: [
                tone.operator.index(),
                (!grade.is_neutral()).into(),
                table_input as u32,
                gives_srgb.into(),
                effects.auto_exposure.into(),
                display.is_hdr().into(),
            ],
            bindings: [meter, Binding::storage(&table.buffer)],
            push: Push {
                exposure: tone.multiplier(),
                white: tone.white,
                saturation: grade.saturation,
                contrast: grade.contrast,
                white_balance: [0, 1, 2].map(|column| white_balance.col(column).extend(0.0)),
                table_stops,
                bloom_weights: settings.bloom_weights(),
                local_amount: effects.local,
                white_nits: display.paper_white,
                peak: display.headroom(),
                ..Push::default()
            },
        }
    }

    /// Another operator takes the place of a table that stands in for one. A look stays.
    pub fn with_operator(mut self, operator: Operator) -> Self {
        let [index, _, table_input, ..] = &mut self.constants;
        *index = operator.index();
        if *table_input != TableUse::Look as u32 {
            *table_input = TableUse::None as u32;
        }
        self
    }

    /// Binds `pipeline`, whose own constants and bindings follow ours.
    pub fn bind(&self, cmd: &Commands<'_>, pipeline: &Pipeline, constants: &[u32], bindings: &[Binding]) -> Result<()> {
        cmd.bind(pipeline, &[&self.constants, constants].concat(), &[&self.bindings, bindings].concat())?;
        cmd.push_constants(pipeline, &self.push);
        Ok(())
    }
}

/// The HDR image, in `Use::SHADER_READ`, and the part of it that is picture and not border.
#[derive(Clone, Copy)]
pub struct Hdr {
    pub view: View,
    pub corner: UVec2,
    pub size: UVec2,
    /// A file can have a border. The scene cannot.
    pub is_file: bool,
}

impl Hdr {
    pub fn new(view: View, picture: Option<Rect>) -> Self {
        let (corner, size) = picture.unwrap_or(Rect::whole(view.size)).within(view.size);
        Self { view, corner, size, is_file: picture.is_some() }
    }
}

/// All that gives a pixel its colour, on one side of the divider. To the transform it adds the images
/// from which the light comes: constants 6 and 7, and bindings 2 to 4.
#[derive(Clone, Copy)]
pub struct Side {
    pub transform: Transform,
    pub hdr: Hdr,
    pub bloom: Option<Binding>,
    pub local: Option<Binding>,
    /// Bound in place of an image that is not in use.
    pub stand_in: Binding,
}

impl Side {
    pub const BINDINGS: [DescriptorType; 5] = {
        let ([meter, table], sampled) = (Transform::BINDINGS, DescriptorType::COMBINED_IMAGE_SAMPLER);
        [meter, table, DescriptorType::SAMPLED_IMAGE, sampled, sampled]
    };

    pub fn pointing_at(mut self, cursor: UVec2) -> Self {
        self.transform.push.cursor = cursor.min(self.hdr.view.size - 1).as_vec2();
        self
    }

    /// Binds `pipeline`, whose own constants and bindings follow the transform's and ours.
    pub fn bind(&self, cmd: &Commands<'_>, pipeline: &Pipeline, constants: &[u32], bindings: &[Binding]) -> Result<()> {
        let Hdr { view, corner, size, .. } = self.hdr;
        let push = Push {
            corner: corner.as_vec2(),
            size: size.as_vec2(),
            pixel_size: view.size.as_vec2().recip(),
            ..self.transform.push
        };
        let in_use = [self.bloom, self.local].map(|image| image.is_some().into());
        let images = [Binding::image(&view), self.bloom.unwrap_or(self.stand_in), self.local.unwrap_or(self.stand_in)];
        Transform { push, ..self.transform }.bind(
            cmd,
            pipeline,
            &[&in_use, constants].concat(),
            &[&images, bindings].concat(),
        )
    }
}
