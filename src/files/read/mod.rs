//! From a file of any supported format, told by its content, to a [`Picture`].

mod canvas;
mod exposure;
mod exr;
mod exr_layers;
mod gain_map;
pub mod gain_numbers;
mod guard;
mod icc;
mod ifd;
mod jpeg;
pub mod jpeg_segments;
mod logluv;
mod orientation;
mod pfm;
mod png;
mod radiance;
mod reducer;
mod repair;
mod sniff;
mod space;
#[cfg(test)]
mod tests;
mod tiff;
mod transfer;

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::converter::Foreign;
use super::regular::check_regular;
use super::{Picture, Texel};
pub(super) use canvas::Canvas;
use sniff::Format;
pub use space::InputSpace;
pub(super) use space::Tags;

#[derive(Clone, Debug, PartialEq)]
pub struct ReadOptions {
    pub layer: Option<String>,
    pub input_space: Option<InputSpace>,
    /// `Rgba16f` or `Rgba32f`.
    pub texel: Texel,
    /// Larger values stop here.
    pub ceiling: f32,
    pub largest_side: u32,
    /// The nits that become 1, in a file that holds nits.
    pub paper_white: f32,
    /// For a bracket: keep the file's own primaries and curve, leave out any gain map, and find its exposure.
    pub as_frame: bool,
}

pub trait Input: BufRead + Seek + Send {}
impl<T: BufRead + Seek + Send> Input for T {}

/// A file, open at its start.
pub struct Source<'a> {
    pub input: &'a mut dyn Input,
    pub length: u64,
}

/// Every error names the file.
pub fn read_picture(path: &Path, options: &ReadOptions) -> Result<Picture> {
    let read_file = |path: &Path| {
        let length = check_regular(path)?;
        let input = &mut BufReader::with_capacity(1 << 16, File::open(path)?);
        ensure!(!sniff::is_raw_by_name(path, input)?, camera_raw());
        guard::contained(|| {
            let mut picture = decode(Source { input, length }, options)?;
            input.rewind()?;
            picture.about.exposure_stops = options.as_frame.then(|| exposure::stops(input)).flatten();
            Ok(picture)
        })
    };
    let read = || {
        read_file(path).or_else(|error| {
            let foreign = error.downcast::<Foreign>()?;
            let (_folder, converted) = foreign.convert(path)?;
            let mut picture = read_file(&converted).with_context(|| format!("after {}", foreign.program))?;
            picture.about.format = format!("{}, through {}", foreign.form, foreign.program);
            if foreign.is_rough {
                let warning = format!("{foreign}, which {} converts only roughly, with no profile", foreign.program);
                picture.about.warnings = vec![warning];
            }
            Ok(picture)
        })
    };
    let plainly = |error: anyhow::Error| match error.downcast_ref::<io::Error>() {
        Some(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => anyhow!("the file is cut short"),
        _ => error,
    };
    read().map_err(plainly).with_context(|| format!("cannot read {}", path.display()))
}

pub fn decode(source: Source<'_>, options: &ReadOptions) -> Result<Picture> {
    ensure!(source.length > 0, "the file is empty");
    match sniff::format(source.input)? {
        Some(Format::Exr) => exr::read(source, options),
        Some(Format::Radiance) => radiance::read(source, options),
        Some(Format::Pfm) => pfm::read(source, options),
        Some(Format::Tiff) => tiff::read(source, options),
        Some(Format::Png) => png::read(source, options),
        Some(Format::Jpeg) => jpeg::read(source, options),
        Some(Format::CameraRaw) => bail!(camera_raw()),
        Some(Format::Other { name, command }) => {
            bail!("it is {name}, which has no reader here\n  Convert it, with its range and colour: {command}")
        }
        None => bail!("it is not an OpenEXR, Radiance, PFM, TIFF, PNG or JPEG file"),
    }
}

/// Linear, in ProPhoto with its profile, with the camera's white balance and a white level that is the same for
/// every frame.
fn camera_raw() -> Foreign {
    Foreign {
        form: "a camera raw file".into(),
        program: "dcraw_emu",
        is_rough: false,
        arguments: "-4 -w -c 0 -T -o 4 -Z out.tif in.raw".into(),
        advice:
            "It opens with LibRaw's dcraw_emu installed, in a version that knows the camera: the package is libraw-bin \
            in Debian and Ubuntu, LibRaw-samples in Fedora, and libraw elsewhere."
                .into(),
    }
}

/// Puts the pictures in each folder, sorted by name, in that folder's place.
pub fn expand_folders(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let list = || fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>();
        let mut found = list().with_context(|| format!("cannot read the folder {}", path.display()))?;
        found.retain(|file| sniff::may_be_a_picture(file));
        ensure!(!found.is_empty(), "the folder {} has no pictures", path.display());
        found.sort();
        files.extend(found);
    }
    Ok(files)
}
