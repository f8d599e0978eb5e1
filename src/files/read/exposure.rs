//! A photograph's exposure, from its Exif.

use std::io::{BufRead, Seek};

use exif::{In, Reader, Tag, Value};

/// log2 of time · ISO / f². An aperture or a sensitivity that is not told is taken to be the same in every frame.
pub fn stops(input: &mut (impl BufRead + Seek)) -> Option<f32> {
    let read = Reader::new().continue_on_error(true).read_from_container(input);
    let exif = read.or_else(|error| error.distill_partial_result(drop)).ok()?;
    // TIFF/EP has these tags in the first directory, where Exif has them in its own.
    let field =
        |tag: Tag| exif.fields().find(|field| field.tag.number() == tag.number() && field.ifd_num == In::PRIMARY);
    let number = |tag| match &field(tag)?.value {
        Value::Rational(values) => Some(values.first()?.to_f64()),
        Value::SRational(values) => Some(values.first()?.to_f64()),
        other => other.get_uint(0).map(f64::from),
    };
    // 0 means that it is not known.
    let log2 = |tag| number(tag).map(f64::log2).filter(|stops| stops.is_finite());

    // The time is nominal, such as 1/30 for 1/32. The shutter speed value is nearer, where it can be believed.
    let (time, speed) = (log2(Tag::ExposureTime), number(Tag::ShutterSpeedValue).map(|value| -value));
    let time = speed.filter(|&speed| time.map_or(speed.is_normal(), |time| (time - speed).abs() < 0.2)).or(time)?;
    Some((time + log2(Tag::PhotographicSensitivity).unwrap_or(0.0) - 2.0 * log2(Tag::FNumber).unwrap_or(0.0)) as f32)
}
