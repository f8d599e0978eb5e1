//! Parsers for the values of flags. Each error says what would have been accepted.

use std::ops::RangeInclusive;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use glam::{UVec2, Vec2, Vec3};

use crate::files::InputSpace;
use crate::scene::Pose;

pub fn number(range: RangeInclusive<f32>) -> impl Fn(&str) -> Result<f32, String> + Clone {
    move |text| {
        let value = text.trim().parse().ok().filter(|value| range.contains(value));
        value.ok_or_else(|| format!("expected a number from {} to {}", range.start(), range.end()))
    }
}

pub fn size(text: &str) -> Result<UVec2, String> {
    let side = |text: &str| text.trim().parse().ok().filter(|&side| side > 0);
    let size =
        text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some(UVec2::new(side(width)?, side(height)?)));
    size.ok_or_else(|| "expected WIDTHxHEIGHT in pixels, each at least 1, such as 1280x720".into())
}

pub fn pose(text: &str) -> Result<Pose, String> {
    let numbers: Vec<f32> = text.split(',').map(number(-1e6..=1e6)).collect::<Result<_, _>>().unwrap_or_default();
    match numbers[..] {
        [x, y, z, yaw, pitch] if pitch.abs() <= 90.0 => Ok(Pose { position: Vec3::new(x, y, z), yaw, pitch }),
        [_, _, _, _, _] => Err("the pitch must be from -90 to 90 degrees".into()),
        _ => Err("expected five numbers from -1000000 to 1000000, x,y,z,yaw,pitch, such as 0,0,0,90,0".into()),
    }
}

pub fn pan(text: &str) -> Result<Vec2, String> {
    let (x, y) = text.split_once(',').ok_or("expected two numbers, x,y")?;
    Ok(Vec2::new(number(-0.5..=0.5)(x)?, number(-0.5..=0.5)(y)?))
}

pub fn input_space() -> impl TypedValueParser<Value = InputSpace> {
    PossibleValuesParser::new(InputSpace::all().map(InputSpace::name))
        .try_map(|name| InputSpace::all().find(|space| space.name().eq_ignore_ascii_case(&name)).ok_or("not a space"))
}

pub fn stops(text: &str) -> Result<Vec<f32>, String> {
    text.split(',').map(number(-40.0..=40.0)).collect()
}
