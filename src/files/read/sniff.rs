//! Telling a file's format from its content.

use std::fs::File;
use std::io::{self, BufReader, Read, SeekFrom};
use std::path::Path;

use super::Input;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Exr,
    Radiance,
    Pfm,
    Tiff,
    Png,
    Jpeg,
    CameraRaw,
}

/// Offset, bytes and format. The first match counts.
const SIGNATURES: &[(usize, &[u8], Format)] = &[
    (0, b"v/1\x01", Format::Exr),
    (0, b"#?", Format::Radiance),
    (0, b"\x89PNG", Format::Png),
    (0, b"\xff\xd8\xff", Format::Jpeg),
    (4, b"ftypcrx ", Format::CameraRaw),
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
    input.take(16).read_to_end(&mut head)?;
    let signed = SIGNATURES.iter().find(|(at, bytes, _)| head.get(*at..).is_some_and(|rest| rest.starts_with(bytes)));
    let format = match (signed.map(|signature| signature.2), &head[..]) {
        (Some(Format::Tiff), _) if wraps_sensor_data(input, &head).unwrap_or(false) => Some(Format::CameraRaw),
        (None, [b'P', b'F' | b'f', space, ..]) if space.is_ascii_whitespace() => Some(Format::Pfm),
        (format, _) => format,
    };
    input.rewind()?;
    Ok(format)
}

/// For files found in a folder. A damaged picture still counts, by its name, so that it is reported.
pub fn may_be_a_picture(path: &Path) -> bool {
    let hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let by_name = ["exr", "hdr", "pic", "pfm", "tif", "tiff", "png", "jpg", "jpeg"].contains(&extension.as_str());
    let by_content = || matches!(File::open(path).and_then(|file| format(&mut BufReader::new(file))), Ok(Some(_)));
    !hidden && path.is_file() && (by_name || by_content())
}

/// DNG, NEF, ARW and others are TIFF files, whose first picture is a thumbnail or the sensor's mosaic.
fn wraps_sensor_data(input: &mut dyn Input, head: &[u8]) -> io::Result<bool> {
    const SUBFILE_TYPE: u32 = 254;
    const PHOTOMETRIC: u32 = 262;
    const MAKE: u32 = 271;
    const SUB_PICTURES: u32 = 330;
    const DNG_VERSION: u32 = 50706;

    let number = |bytes: &[u8]| {
        let push = |sum: u32, &byte: &u8| sum << 8 | u32::from(byte);
        if head[0] == b'M' { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
    };
    if head.len() < 8 || number(&head[2..4]) != 42 {
        return Ok(false);
    }
    input.seek(SeekFrom::Start(number(&head[4..8]).into()))?;
    let mut count = [0; 2];
    input.read_exact(&mut count)?;
    let mut directory = vec![0; 12 * number(&count) as usize];
    input.read_exact(&mut directory)?;

    let value = |tag| directory.chunks(12).find(|entry| number(&entry[..2]) == tag).map(|entry| &entry[8..]);
    let mosaic = value(PHOTOMETRIC).is_some_and(|bytes| matches!(number(&bytes[..2]), 32803 | 34892));
    let thumbnail = value(SUBFILE_TYPE).is_some_and(|bytes| number(bytes) == 1);
    Ok(value(DNG_VERSION).is_some() || mosaic || (thumbnail && value(MAKE).is_some() && value(SUB_PICTURES).is_some()))
}
