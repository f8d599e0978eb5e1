//! The SPIR-V that `build.rs` made: `shaders/tunnel.frag` is `TUNNEL_FRAG`.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::DescriptorType;

use crate::gpu::{Geometry, Gpu, Pipeline, PipelineDesc, Shader, Stages};

include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

/// A pipeline that runs `fragment` once for each pixel, when three vertices are drawn.
pub fn fullscreen<Push>(
    gpu: &Arc<Gpu>,
    name: &'static str,
    fragment: Shader,
    bindings: &[DescriptorType],
) -> Result<Pipeline> {
    let stages = Stages::Graphics { vertex: FULLSCREEN_VERT, fragment, geometry: Geometry::Generated };
    Pipeline::new(gpu, PipelineDesc { name, stages, bindings, push_constants: size_of::<Push>() })
}

pub fn compute<Push>(
    gpu: &Arc<Gpu>,
    name: &'static str,
    shader: Shader,
    bindings: &[DescriptorType],
) -> Result<Pipeline> {
    Pipeline::new(
        gpu,
        PipelineDesc { name, stages: Stages::Compute(shader), bindings, push_constants: size_of::<Push>() },
    )
}

/// The groups of 16×8 that cover the grid in `shaders/include/sample_grid.glsl`.
pub const SAMPLE_GRID_GROUPS: glam::UVec2 = glam::UVec2::new(10, 16);

/// A test that a Rust struct has the members of a shader's block, by name and at the same offsets.
macro_rules! test_layout {
    ($test:ident: $shader:ident, $host:ident { $($field:ident),* $(,)? }) => {
        #[test]
        fn $test() {
            let host = [$((stringify!($field).to_owned(), std::mem::offset_of!($host, $field))),*];
            assert_eq!($crate::render::shaders::members(&$crate::render::shaders::$shader, stringify!($host)), host);
        }
    };
}
pub(super) use test_layout;

/// The name and offset of each member of a struct in the SPIR-V.
#[cfg(test)]
pub fn members(shader: &Shader, name: &str) -> Vec<(String, usize)> {
    use rspirv::dr::Operand::{Decoration, LiteralBit32, LiteralString};

    let module = rspirv::dr::load_bytes(shader.spirv).unwrap();
    let names = || module.debug_names.iter().map(|instruction| &instruction.operands[..]);
    let is_the_struct = |id| names().any(|operands| matches!(operands, [i, LiteralString(n)] if i == id && n == name));
    let member = |instruction: &'_ rspirv::dr::Instruction| {
        let [id, index, Decoration(rspirv::spirv::Decoration::Offset), LiteralBit32(offset)] =
            &instruction.operands[..]
        else {
            return None;
        };
        names().find_map(|operands| match operands {
            [i, m, LiteralString(member)] if i == id && m == index => {
                Some((id.clone(), member.clone(), *offset as usize))
            }
            _ => None,
        })
    };
    let all: Vec<_> = module.annotations.iter().filter_map(member).collect();
    all.iter().filter(|(id, ..)| is_the_struct(id)).map(|(_, member, offset)| (member.clone(), *offset)).collect()
}
