//! How a target stores light, and which of a surface's formats to choose.

use anyhow::{Context, Result};
use ash::vk::{self, ColorSpaceKHR as Space, Format};

/// The twin of the constants in `shaders/include/encoding.glsl`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    /// The operator's output as it is, for a float file.
    Linear,
    /// An sRGB format, which encodes as it stores.
    SrgbTarget,
    /// A UNORM format, for which the shader encodes.
    SrgbCodes,
}

/// Best first. A format means nothing without its colour space, so they are chosen as a pair.
const SURFACES: &[(Encoding, Space, &[Format])] = &[
    (
        Encoding::SrgbTarget,
        Space::SRGB_NONLINEAR,
        &[Format::B8G8R8A8_SRGB, Format::R8G8B8A8_SRGB, Format::A8B8G8R8_SRGB_PACK32],
    ),
    (
        Encoding::SrgbCodes,
        Space::SRGB_NONLINEAR,
        &[
            Format::B8G8R8A8_UNORM,
            Format::R8G8B8A8_UNORM,
            Format::A2B10G10R10_UNORM_PACK32,
            Format::A2R10G10B10_UNORM_PACK32,
        ],
    ),
];

pub fn choose_surface_format(offered: &[vk::SurfaceFormatKHR]) -> Result<(vk::SurfaceFormatKHR, Encoding)> {
    let mut wanted = SURFACES.iter().flat_map(|&(encoding, color_space, formats)| {
        formats.iter().map(move |&format| (vk::SurfaceFormatKHR { format, color_space }, encoding))
    });
    wanted
        .find(|(pair, _)| offered.contains(pair))
        .with_context(|| format!("the window has no sRGB format; it offers {offered:?}"))
}

#[test]
fn a_format_is_chosen_with_its_colour_space() {
    let offered = [
        (Format::B8G8R8A8_SRGB, Space::HDR10_ST2084_EXT),
        (Format::B8G8R8A8_UNORM, Space::SRGB_NONLINEAR),
        (Format::R8G8B8A8_SRGB, Space::SRGB_NONLINEAR),
    ]
    .map(|(format, color_space)| vk::SurfaceFormatKHR { format, color_space });
    assert_eq!(choose_surface_format(&offered).unwrap(), (offered[2], Encoding::SrgbTarget));
    assert_eq!(choose_surface_format(&offered[..2]).unwrap(), (offered[1], Encoding::SrgbCodes));
    assert!(choose_surface_format(&offered[..1]).is_err());
}
