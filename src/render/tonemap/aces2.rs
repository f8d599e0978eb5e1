//! The buffer that `shaders/operators/aces2.glsl` reads.

use std::sync::Arc;

use anyhow::Result;
use ash::vk::BufferUsageFlags;
use glam::{Mat3, Vec4};

use crate::aces2::Display;
use crate::color::Primaries;
use crate::gpu::{Buffer, Gpu};
use crate::render::shaders::shared;
use crate::settings;

shared! { block of TONEMAP_FRAG;
    struct Aces2 {
        cones_to_display: [Vec4; 3], display_to_709: [Vec4; 3], cusps: [[f32; 4]; 361], reach: [f32; 361],
        peak: f32, most_input: f32, knee: f32, gain: f32, most_j: f32, grey_j: f32, chroma_scale: f32,
        grow: f32, shrink: f32, focus_distance: f32, lower_power: f32,
    }
}

pub fn upload(gpu: &Arc<Gpu>, display: &settings::Display) -> Result<Buffer> {
    // It is defined from 100 nits up, so for a dimmer display that picture is scaled down.
    let nits = if display.is_hdr() { display.peak_nits.max(100.0) } else { 100.0 };
    let gamut = if display.is_hdr() { Primaries::DISPLAY_P3 } else { Primaries::REC_709 };
    let it = Display::new(nits.into(), gamut);
    let padded = |matrix: Mat3| [0, 1, 2].map(|column| matrix.col(column).extend(0.0));
    let data = Aces2 {
        cones_to_display: padded(it.cones_to_display.as_mat3()),
        display_to_709: padded(gamut.matrix() * (display.headroom() * 100.0 / nits)),
        cusps: it.cusps().map(|cusp| cusp.map(|x| x as f32)),
        reach: it.reach().map(|x| x as f32),
        peak: it.peak as f32,
        most_input: it.most_input as f32,
        knee: it.knee as f32,
        gain: it.gain as f32,
        most_j: it.most_j as f32,
        grey_j: it.grey_j as f32,
        chroma_scale: it.chroma_scale as f32,
        grow: it.grow as f32,
        shrink: it.shrink as f32,
        focus_distance: it.focus_distance as f32,
        lower_power: it.lower_power as f32,
    };
    Buffer::with_data(gpu, "aces2 tables", bytemuck::bytes_of(&data), BufferUsageFlags::STORAGE_BUFFER)
}
