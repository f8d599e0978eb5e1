//! `--export-lut`: the grade and the operator as a table for other programs.

use std::path::Path;

use anyhow::Result;

use crate::files::{self, TableInput, TableOutput};
use crate::gpu::Frames;
use crate::render::Renderer;
use crate::settings::Settings;

const SIZE: u32 = 65;
const DEFAULT_INPUT: TableInput = TableInput::Log2 { low: -12.0, high: 10.0 };

pub fn run(frames: &mut Frames, renderer: &Renderer, settings: &Settings, path: &Path) -> Result<()> {
    let Settings { tone, grade, effects, display, .. } = settings;
    if display.is_hdr() || effects.auto_exposure || effects.local > 0.0 || settings.bloom().is_some() {
        log::warn!("the table is for an SDR display, and leaves out bloom, adaptation and local tone mapping");
    }
    let settings = &Settings { display: Settings::default().display, ..settings.clone() };
    if tone.multiplier() != 1.0 {
        log::warn!("the table leaves out the exposure: multiply by {} ahead of it", tone.multiplier());
    }
    let (input, output) = (grade.lut_input.unwrap_or(DEFAULT_INPUT), grade.lut_output.unwrap_or(TableOutput::Srgb));
    let entries: Vec<_> =
        renderer.bake(frames, settings, &input.lattice(SIZE))?.into_iter().map(|c| output.encode(c)).collect();
    let about = format!(
        "Rec.709 in and out: operator {}{}, white balance {}, saturation {}, contrast {}",
        tone.operator.name,
        if grade.lut.is_some() { " and a table" } else { "" },
        grade.white_balance,
        grade.saturation,
        grade.contrast
    );
    files::write_cube(path, &about, input, output, SIZE, &entries)
}
