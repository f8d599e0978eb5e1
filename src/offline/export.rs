//! `--export-lut`: the grade and the operator as a table for other programs.

use std::path::Path;

use anyhow::Result;

use crate::files::{self, TableInput, TableOutput};
use crate::gpu::Frames;
use crate::render::Renderer;
use crate::settings::{Gamma, Grade, Operator, Settings};

const SIZE: u32 = 65;
const DEFAULT_INPUT: TableInput = TableInput::Log2 { low: -12.0, high: 10.0 };

pub fn run(frames: &mut Frames, renderer: &Renderer, settings: &Settings, path: &Path) -> Result<()> {
    let Settings { tone, grade, .. } = settings;
    let (input, output) = (grade.lut_input.unwrap_or(DEFAULT_INPUT), grade.lut_output.unwrap_or(TableOutput::Srgb));
    warn_of_differences(settings);

    let baked = Settings {
        // The flags are about the new table, so one that is read goes by its own comment, if it has one.
        grade: Grade {
            lut_input: grade.lut_note.0.or(grade.lut_input),
            lut_output: grade.lut_note.1.or(grade.lut_output),
            ..grade.clone()
        },
        display: Settings::default().display,
        ..settings.clone()
    };
    let entries: Vec<_> =
        renderer.bake(frames, &baked, &input.lattice(SIZE))?.into_iter().map(|c| output.encode(c)).collect();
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

/// Names each reason why the table would not give the picture that the same flags do.
fn warn_of_differences(settings: &Settings) {
    let Settings { tone, grade, effects, display, .. } = settings;
    if display.is_hdr() || effects.auto_exposure || effects.local > 0.0 || settings.bloom().is_some() {
        log::warn!("the table is for an SDR display, and leaves out bloom, adaptation and local tone mapping");
    }
    if tone.multiplier() != 1.0 {
        log::warn!("the table leaves out the exposure: multiply by {} ahead of it", tone.multiplier());
    }
    if tone.gamma == Gamma::Power22 {
        log::warn!("the table leaves out --gamma 2.2");
    }
    if grade.lut_input == Some(TableInput::Srgb) && tone.operator != Operator::CLAMP {
        log::warn!("an srgb table is read as a look, after the operator: export it or read it with --operator clamp");
    }
    if let Some(table) = &grade.lut
        && grade.lut_note == (None, None)
        && (grade.lut_input.is_some() || grade.lut_output.is_some())
    {
        log::warn!("--lut-input and --lut-output describe both {} and the new table", table.display());
    }
}
