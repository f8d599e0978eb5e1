//! How a target stores light, and which of a surface's formats to choose.

use anyhow::{Context, Result};
use ash::vk::{self, ColorSpaceKHR as Space, Format};

use crate::settings::{Signal, name_of};

/// `shaders/tonemap/encoding.glsl` does each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    /// The operator's output as it is, for a float file.
    Linear,
    /// An sRGB format, which encodes as it stores.
    SrgbTarget,
    /// A UNORM format, for which the shader encodes.
    SrgbCodes,
    /// PQ in Rec.2020, for an HDR10 swapchain.
    Pq10,
    /// The same for a file.
    Pq16,
    /// Linear Rec.709, in which 1 is 80 nits.
    ScRgb,
    /// The same on Wayland and macOS, where 1 is the desktop's own white.
    ScRgbRelative,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SurfaceChoice {
    /// Never `Auto`.
    pub signal: Signal,
    pub pair: vk::SurfaceFormatKHR,
    pub encoding: Encoding,
}

const TEN_BITS: &[Format] = &[Format::A2B10G10R10_UNORM_PACK32, Format::A2R10G10B10_UNORM_PACK32];
const SIXTEEN_BITS: &[Format] = &[Format::R16G16B16A16_UNORM, Format::R16G16B16A16_SFLOAT];

/// Best first. A format means nothing without its colour space, and some surfaces offer every
/// combination of the two, down to PQ in four bits. So they are chosen as a pair.
const SURFACES: &[(Signal, Encoding, Space, &[Format])] = &[
    (Signal::Hdr10, Encoding::Pq10, Space::HDR10_ST2084_EXT, TEN_BITS),
    (Signal::Hdr10, Encoding::Pq10, Space::HDR10_ST2084_EXT, SIXTEEN_BITS),
    (Signal::Scrgb, Encoding::ScRgb, Space::EXTENDED_SRGB_LINEAR_EXT, &[Format::R16G16B16A16_SFLOAT]),
    (Signal::Sdr, Encoding::SrgbTarget, Space::SRGB_NONLINEAR, &[Format::B8G8R8A8_SRGB, Format::R8G8B8A8_SRGB]),
    (Signal::Sdr, Encoding::SrgbCodes, Space::SRGB_NONLINEAR, &[Format::B8G8R8A8_UNORM, Format::R8G8B8A8_UNORM]),
    (Signal::Sdr, Encoding::SrgbCodes, Space::SRGB_NONLINEAR, TEN_BITS),
];

pub fn choose_surface_format(offered: &[vk::SurfaceFormatKHR], wanted: Signal) -> Result<SurfaceChoice> {
    let mut choices = SURFACES.iter().flat_map(|&(signal, encoding, color_space, formats)| {
        let pairs = formats.iter().map(move |&format| vk::SurfaceFormatKHR { format, color_space });
        pairs.map(move |pair| SurfaceChoice { signal, pair, encoding })
    });
    choices
        .find(|choice| [Signal::Auto, choice.signal].contains(&wanted) && offered.contains(&choice.pair))
        .with_context(|| {
            let lines: String =
                offered.iter().map(|pair| format!("\n    {:?} in {:?}", pair.format, pair.color_space)).collect();
            format!(
                "this window cannot show {}\n  --display auto chooses among what it offers:{lines}",
                name_of(&wanted)
            )
        })
}

#[test]
fn a_format_is_chosen_with_its_colour_space_and_enough_bits() {
    let offered = [
        (Format::B8G8R8A8_SRGB, Space::HDR10_ST2084_EXT),
        (Format::B8G8R8A8_UNORM, Space::SRGB_NONLINEAR),
        (Format::R8G8B8A8_SRGB, Space::SRGB_NONLINEAR),
        (Format::R16G16B16A16_SFLOAT, Space::EXTENDED_SRGB_LINEAR_EXT),
        (Format::A2R10G10B10_UNORM_PACK32, Space::HDR10_ST2084_EXT),
    ]
    .map(|(format, color_space)| vk::SurfaceFormatKHR { format, color_space });
    let choose = |count: usize, signal| {
        choose_surface_format(&offered[..count], signal).ok().map(|choice| (choice.pair, choice.encoding))
    };

    let encodings = [Encoding::SrgbCodes, Encoding::SrgbTarget, Encoding::ScRgb, Encoding::Pq10];
    for (index, encoding) in (1..).zip(encodings) {
        assert_eq!(choose(index + 1, Signal::Auto), Some((offered[index], encoding)));
    }
    assert_eq!(choose(5, Signal::Sdr), Some((offered[2], Encoding::SrgbTarget)));
    assert_eq!((choose(4, Signal::Hdr10), choose(1, Signal::Auto)), (None, None));
}
