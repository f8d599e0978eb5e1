//! From a bracket of exposures to one HDR picture: read, align, find the camera's curve, and take a weighted mean.

mod align;
mod curve;
mod frame;

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use glam::{IVec2, UVec2, Vec2, Vec3};
use half::f16;

use super::parallel::in_parallel;
use super::read::{Canvas, Tags};
use super::{About, Picture, ReadOptions};
use crate::color::MID_GREY;
use curve::Curve;
use frame::Frame;

/// Each frame that is being read takes as much memory again as two that have been.
const READERS: usize = 2;

pub fn check_counts(paths: &[PathBuf], stops: Option<&[f32]>) -> Result<()> {
    let names = paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ");
    ensure!(
        paths.len() >= 2,
        "--merge needs two frames or more, and has only {names}\n  Give each frame, or their folder."
    );
    let count = stops.map_or(paths.len(), <[f32]>::len);
    ensure!(
        count == paths.len(),
        "--stops has {count} numbers for {} frames\n  Give one for each of: {names}",
        paths.len()
    );
    Ok(())
}

pub fn merge(
    paths: &[PathBuf],
    stops: Option<&[f32]>,
    options: &ReadOptions,
    progress: &(dyn Fn(&str) + Sync),
) -> Result<Picture> {
    let frames = in_parallel(paths.len(), READERS, |index| {
        progress(&format!("reading frame {} of {}", index + 1, paths.len()));
        Frame::read(&paths[index], stops.map(|stops| stops[index]), options)
    })?;
    let mut frames = frames.into_iter().collect::<Result<Vec<_>>>()?;
    frames.sort_by(|a, b| a.stops.total_cmp(&b.stops));
    frames.array_windows().try_for_each(|[dark, bright]| check_pair(dark, bright))?;

    progress("aligning");
    let middle = frames.len() / 2;
    let steps = in_parallel(frames.len() - 1, usize::MAX, |index| align::shift(&frames[index], &frames[index + 1]))?;
    let (origin, centre) = (steps[..middle].iter().sum::<IVec2>(), frames[middle].stops);
    for (index, frame) in frames.iter_mut().enumerate() {
        (frame.shift, frame.stops) = (steps[..index].iter().sum::<IVec2>() - origin, frame.stops - centre);
    }

    progress("merging");
    let Frame { size, about: first, .. } = &frames[middle];
    let tags = Tags { chromaticities: Some(first.primaries), ..Tags::default() };
    let options = ReadOptions { layer: None, input_space: None, ..options.clone() };
    let canvas = Canvas::new(
        *size,
        Default::default(),
        About { pixel_aspect: first.pixel_aspect, ..about(&frames) },
        &tags,
        &options,
    )?;
    let curve = first.stored_grey.map(|grey| Curve::recover(&frames, grey, MID_GREY));
    in_parallel(size.y as usize, usize::MAX, |y| {
        let row = match &curve {
            Some(curve) => merge_codes(&frames, y as u32, curve),
            None => merge_light(&frames, y as u32),
        };
        canvas.put(UVec2::new(0, y as u32), &row);
    })?;

    let mut picture = canvas.finish();
    (picture.about.told_by, picture.about.absolute) = (first.told_by.clone(), first.absolute);
    picture.about.curve = if curve.is_some() { "recovered from the frames" } else { "linear" }.into();
    Ok(picture)
}

fn check_pair(dark: &Frame, bright: &Frame) -> Result<()> {
    let (a, b, [size, other]) = (dark.path.display(), bright.path.display(), [dark.size, bright.size]);
    if size != other {
        bail!(
            "{a} is {}x{}, and {b} is {}x{}\n  Export the frames at one size, and the same way up.",
            size.x,
            size.y,
            other.x,
            other.y
        );
    }
    ensure!(
        bright.stops - dark.stops > 0.01,
        "{a} and {b} have the same exposure\n  Leave one out, or give the true exposures with --stops."
    );
    let space = |frame: &Frame| (frame.about.primaries.to_string(), frame.about.stored_grey.is_some());
    ensure!(
        space(dark) == space(bright),
        "{a} and {b} are in different colour spaces\n  Export the frames alike, or give --input-space."
    );
    Ok(())
}

fn about(frames: &[Frame]) -> About {
    let mut about = About::new(&format!("a bracket of {} frames", frames.len()));
    for Frame { path, stops, shift, about: own, .. } in frames {
        let name = path.file_name().unwrap_or_default().display();
        about.more.push(("frame", format!("{name}: {stops:+.2} stops, shifted by {}, {}", shift.x, shift.y)));
        about.notes.extend(own.notes.iter().map(|note| format!("in {name}, {note}")));
        about.warnings.extend(own.warnings.iter().map(|warning| format!("in {name}, {warning}")));
    }
    about.more.push(("range gained", format!("{:.2} stops", frames[frames.len() - 1].stops - frames[0].stops)));
    about
}

/// Each channel by itself, in stops. A code counts most where it is far from black and from white.
fn merge_codes(frames: &[Frame], y: u32, curve: &Curve) -> Vec<Vec3> {
    // Each is a sum of stops, a sum of weights, and whether shorter frames may still have something to add.
    let mut sums = vec![[Vec3::Z; 3]; frames[0].size.x as usize];
    let dim = f16::from_f32(16.0 / 255.0).to_bits();
    for frame in frames.iter().rev() {
        let (start, pixels) = frame.row(y);
        for (sum, pixel) in sums[start..].iter_mut().zip(pixels) {
            for (sum, &code) in sum.iter_mut().zip(pixel) {
                let Vec2 { x: stops, y: weight } = curve.at(code);
                *sum += sum.z * weight * Vec3::new(stops - frame.stops, 1.0, 0.0);
                // Where this frame is dim, a shorter one has only noise.
                sum.z *= f32::from(code.to_bits() >= dim);
            }
        }
    }
    // Where every frame is black or white, the longest or the shortest is the nearest.
    let nearest = |x: u32, channel: usize| {
        let mut seen = frames.iter().filter_map(|frame| Some((curve.at(frame.pixel(x, y)?[channel]).x, frame.stops)));
        let shortest = seen.next().unwrap_or_default();
        let (stops, exposure) =
            if shortest.0 > MID_GREY.log2() { shortest } else { seen.next_back().unwrap_or(shortest) };
        stops - exposure
    };
    let light = |(x, sum): (u32, [Vec3; 3])| {
        [0, 1, 2].map(|i| if sum[i].y > 0.0 { sum[i].x / sum[i].y } else { nearest(x, i) }.exp2())
    };
    (0..).zip(sums).map(light).map(Vec3::from).collect()
}

/// A frame counts by the light that it gathered, until a channel nears its top. A raw file's matrix has mixed
/// the channels, so one that clipped in the camera may lie well below the top here.
fn merge_light(frames: &[Frame], y: u32) -> Vec<Vec3> {
    let top = frames.iter().map(|frame| frame.largest).fold(f32::MIN_POSITIVE, f32::max);
    let mut sums = vec![(Vec3::ZERO, 0.0); frames[0].size.x as usize];
    for frame in frames {
        let ((start, pixels), exposure) = (frame.row(y), frame.stops.exp2());
        for ((sum, weights), pixel) in sums[start..].iter_mut().zip(pixels) {
            let light = Vec3::from(pixel.map(f32::from));
            // The shortest frame keeps a trace of weight, for where all have clipped.
            let weight = (3.5 - 5.0 * light.max_element() / top).min(1.0).max(if *weights == 0.0 { 1e-6 } else { 0.0 });
            (*sum, *weights) = (*sum + weight * light, *weights + weight * exposure);
        }
    }
    sums.into_iter().map(|(sum, weights)| sum / weights).collect()
}
