//! Telling a file's format from its content.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use super::Input;
use super::ifd::Directory;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Exr,
    Radiance,
    Pfm,
    Tiff,
    Png,
    Jpeg,
    CameraRaw,
    /// One that we know, and do not read.
    Other {
        name: &'static str,
        command: &'static str,
    },
}

const AVIF: Format = Format::Other { name: "an AVIF file", command: "avifdec --depth 16 in.avif out.png" };
const HEIC: Format = Format::Other {
    name: "a HEIC file",
    command: "heif-convert in.heic out.png, and open an HDR one with --input-space rec2100-pq or rec2100-hlg",
};
const JPEG_XL: Format = Format::Other { name: "a JPEG XL file", command: "djxl in.jxl out.exr" };
const JPEG_XR: Format = Format::Other { name: "a JPEG XR file", command: "JxrDecApp -i in.jxr -o out.tif" };

/// Offset, bytes and format. The first match counts.
const SIGNATURES: &[(usize, &[u8], Format)] = &[
    (0, b"v/1\x01", Format::Exr),
    (0, b"#?", Format::Radiance),
    (0, b"\x89PNG", Format::Png),
    (0, b"\xff\xd8\xff", Format::Jpeg),
    (4, b"ftypcrx ", Format::CameraRaw),
    (4, b"ftypavi", AVIF),
    (4, b"ftyphe", HEIC),
    (4, b"ftypmif1", HEIC),
    (0, b"\xff\x0a", JPEG_XL),
    (4, b"JXL ", JPEG_XL),
    (0, b"II\xbc", JPEG_XR),
    (6, b"HEAPCCDR", Format::CameraRaw),
    (8, b"CR\x02\0", Format::CameraRaw),
    (0, b"FUJIFILM", Format::CameraRaw),
    (0, b"IIRO", Format::CameraRaw),
    (0, b"IIRS", Format::CameraRaw),
    (0, b"MMOR", Format::CameraRaw),
    (0, b"IIU\0", Format::CameraRaw),
    (0, b"FOVb", Format::CameraRaw),
    (0, b"\0MRM", Format::CameraRaw),
    (0, b"II*\0", Format::Tiff),
    (0, b"MM\0*", Format::Tiff),
    (0, b"II+\0", Format::Tiff),
    (0, b"MM\0+", Format::Tiff),
];

/// Leaves `input` at its start.
pub fn format(input: &mut dyn Input) -> io::Result<Option<Format>> {
    let mut head = Vec::new();
    input.take(24).read_to_end(&mut head)?;
    let signed = SIGNATURES.iter().find(|(at, bytes, _)| head.get(*at..).is_some_and(|rest| rest.starts_with(bytes)));
    let format = match (signed.map(|signature| signature.2), &head[..]) {
        (Some(Format::Tiff), _) if wraps_sensor_data(input) => Some(Format::CameraRaw),
        (None, [b'P', b'F' | b'f', space, ..]) if space.is_ascii_whitespace() => Some(Format::Pfm),
        (format, _) => format,
    };
    input.rewind()?;
    Ok(format)
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn has_raw_name(path: &Path) -> bool {
    let names = "3fr arw cr2 cr3 crw dcr dng erf fff iiq kdc mef mos mrw nef nrw orf pef raf rw2 rwl sr2 srf srw x3f";
    names.split(' ').any(|name| name == extension(path))
}

/// Some makers' files look like any TIFF, whose picture would be their thumbnail, and some like nothing we know.
pub fn is_raw_by_name(path: &Path, input: &mut dyn Input) -> io::Result<bool> {
    Ok(has_raw_name(path) && matches!(format(input)?, Some(Format::Tiff) | None))
}

/// For files found in a folder. A damaged picture still counts, by its name, so that it is reported.
pub fn may_be_a_picture(path: &Path) -> bool {
    let hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let by_name = ["exr", "hdr", "pic", "pfm", "tif", "tiff", "png", "jpg", "jpeg"].contains(&&*extension(path));
    let content = || File::open(path).and_then(|file| format(&mut BufReader::new(file)));
    let by_content = || !matches!(content(), Ok(None | Some(Format::Other { .. })) | Err(_));
    !hidden && path.is_file() && (by_name || has_raw_name(path) || by_content())
}

/// DNG, NEF, ARW and others are TIFF files, whose first picture is a thumbnail or the sensor's mosaic.
fn wraps_sensor_data(mut input: &mut dyn Input) -> bool {
    const SUBFILE_TYPE: u16 = 254;
    const PHOTOMETRIC: u16 = 262;
    const MAKE: u16 = 271;
    const SUB_PICTURES: u16 = 330;
    const DNG_VERSION: u16 = 50706;

    let Some(tags) = Directory::first(&mut input) else { return false };
    let has = |tag| tags.locate(tag).is_some();
    let offsets = tags.numbers(&mut input, SUB_PICTURES).unwrap_or_default();
    let mut others: Vec<_> =
        offsets.iter().take(8).filter_map(|&at| Directory::at(&mut input, at, tags.big_endian, 4)).collect();
    others.extend(tags.next(&mut input));
    let mosaic =
        others.iter().chain([&tags]).any(|it| matches!(it.number(&mut input, PHOTOMETRIC), Some(32803 | 34892)));
    let thumbnail = tags.number(&mut input, SUBFILE_TYPE) == Some(1);
    has(DNG_VERSION) || mosaic || (thumbnail && has(MAKE) && has(SUB_PICTURES))
}
