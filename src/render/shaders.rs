//! The SPIR-V that `build.rs` made: `shaders/scene/tunnel.frag` is `TUNNEL_FRAG`.

use std::borrow::Cow;

use crate::gpu::{Pipeline, Shader, Stages};

include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

/// A pipeline that runs `fragment` once for each pixel, when three vertices are drawn.
pub fn fullscreen(name: &'static str, fragment: Shader) -> Pipeline {
    Pipeline::new(name, Stages::Graphics { vertex: FULLSCREEN_VERT, fragment, mesh: None })
}

pub fn compute(name: &'static str, shader: Shader) -> Pipeline {
    Pipeline::new(name, Stages::Compute(shader))
}

/// Declares a struct that a shader reads, and a test that the shader has the same names in the same places.
/// It is a `block` of that name, or the shader's specialization `constants`.
macro_rules! shared {
    ($kind:ident of $shader:ident; $(#[$meta:meta])* $vis:vis struct $name:ident {
        $($(#[$field_meta:meta])* $field_vis:vis $field:ident: $type:ty),* $(,)?
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(C)]
        $vis struct $name { $($(#[$field_meta])* $field_vis $field: $type),* }

        #[test]
        #[allow(non_snake_case, reason = "it is named after the struct")]
        fn $name() {
            let mut host = vec![$((stringify!($field).to_owned(), std::mem::offset_of!($name, $field))),*];
            host.retain(|(name, _)| !name.starts_with('_'));
            assert_eq!($crate::tests::spirv::$kind(&$crate::render::shaders::$shader, stringify!($name)), host);
        }
    };
}
pub(super) use shared;
