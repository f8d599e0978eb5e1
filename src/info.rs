//! `--info`: what a picture file holds. It needs no GPU.

use anyhow::{Result, ensure};

use crate::console;
use crate::files::{ReadOptions, Shot, Texel};
use crate::settings::Settings;

pub fn run(shots: &[Shot], settings: &Settings) -> Result<()> {
    let options = ReadOptions { texel: Texel::Rgba32f, ceiling: f32::MAX, ..settings.read_options(1 << 20) };
    let mut failures = 0;
    for shot in shots {
        match describe(shot, &options) {
            Ok(description) => console::print(description)?,
            Err(error) if shots.len() == 1 => return Err(error),
            Err(error) => {
                console::report(&error);
                failures += 1;
            }
        }
    }
    ensure!(failures == 0, "{failures} of {} files could not be read", shots.len());
    Ok(())
}

fn describe(shot: &Shot, options: &ReadOptions) -> Result<String> {
    let picture = console::read(shot, options)?;
    let (about, luminance) = (&picture.about, picture.luminance());
    let (size, shown) = (about.stored_size, about.shown_size(about.stored_size));
    let stretch = if size == shown {
        String::new()
    } else {
        format!(" (pixel aspect {}, shown as {}x{})", about.pixel_aspect, shown.x, shown.y)
    };
    let rows = [
        ("format", about.format.clone()),
        ("size", format!("{}x{}{stretch}", size.x, size.y)),
        ("layers", about.layers.join(", ")),
        ("primaries", about.primaries.to_string()),
        ("curve", about.curve.clone()),
        ("colour told by", about.told_by.clone()),
        ("gamut used", if about.wide { "beyond Rec.709" } else { "within Rec.709" }.into()),
        ("minimum luminance", console::significant(luminance.min, 6)),
        ("maximum luminance", console::significant(luminance.max, 6)),
        ("log-average luminance", console::significant(luminance.log_average, 6)),
        ("range", format!("{:.2} stops", luminance.stops)),
    ];
    Ok(rows
        .iter()
        .chain(&about.more)
        .fold(shot.path().display().to_string(), |text, (name, value)| format!("{text}\n  {name:<23}{value}")))
}
