//! Finding the gain map in a JPEG file, and its numbers: by ISO 21496-1, by Ultra HDR's and Adobe's XMP, or by Apple's.

use std::io::Cursor;

use anyhow::{Context, Result, bail, ensure};
use glam::Vec3;

use super::ifd::{self, Directory};
use super::jpeg_segments::{APP1, APP2, Segments};

const ISO: &[u8] = b"urn:iso:std:iso:ts:21496:-1\0";
const XMP: &[u8] = b"http://ns.adobe.com/xap/1.0/\0";
const ADOBE: &str = "http://ns.adobe.com/hdr-gain-map/1.0/";
const APPLE: &str = "http://ns.apple.com/HDRGainMap/1.0/";

/// HDR = (base + base_offset) · gain − hdr_offset
pub struct Numbers {
    pub form: &'static str,
    pub curve: Curve,
    pub base_offset: Vec3,
    pub hdr_offset: Vec3,
}

/// How the gain follows from the map.
#[derive(Clone, Copy)]
pub enum Curve {
    Stops { least: Vec3, most: Vec3, gamma: Vec3 },
    Apple { headroom: f32 },
}

/// The map's own JPEG picture, and its numbers. It is an error if the file speaks of one that cannot be used.
pub fn find<'a>(file: &'a [u8], base: &Segments<'a>) -> Result<Option<(&'a [u8], Numbers)>> {
    // An editor that changes the first picture's length may leave the list as it was, so what follows is tried too.
    let following = base.rest.windows(3).position(|start| start == b"\xff\xd8\xff").map(|at| &base.rest[at..]);
    for picture in listed_pictures(file, base).unwrap_or_default().into_iter().chain(following) {
        let Ok(segments) = Segments::of(picture) else { continue };
        let numbers = match (
            segments.named(APP2, ISO).find(|bytes| bytes.len() > 4),
            xmp(&segments, ADOBE),
            xmp(&segments, APPLE),
        ) {
            (Some(bytes), ..) => from_iso(bytes)?,
            (_, Some(xmp), _) => from_adobe(&xmp)?,
            (.., Some(xmp)) => from_apple(&xmp, base)?,
            _ => continue,
        };
        numbers.check()?;
        return Ok(Some((picture, numbers)));
    }
    let apple = listed_pictures(file, base).is_some() && apple_headroom(base).is_some();
    ensure!(
        base.named(APP2, ISO).next().is_none() && xmp(base, ADOBE).is_none() && !apple,
        "it is missing or cut short"
    );
    Ok(None)
}

/// Each picture but the first in the Multi-Picture Format's list, to the end of the file.
fn listed_pictures<'a>(file: &'a [u8], base: &Segments<'a>) -> Option<Vec<&'a [u8]>> {
    const ENTRIES: u16 = 0xb002;
    let list = base.named(APP2, b"MPF\0").next()?;
    let (origin, input) = (file.element_offset(list.first()?)?, &mut Cursor::new(list));
    // A type, a length, an offset from the list's own start, and one more word.
    let entries = Directory::first(input)?.words(input, ENTRIES)?;
    Some(entries.chunks_exact(4).skip(1).take(16).filter_map(|entry| file[origin..].get(entry[2] as usize..)).collect())
}

impl Numbers {
    fn check(&self) -> Result<()> {
        let within = |v: Vec3, low: f32, high: f32| v.to_array().iter().all(|x| (low..=high).contains(x));
        let is_sound = match self.curve {
            Curve::Stops { least, most, gamma } => {
                within(least, -32.0, 32.0) && within(most, -32.0, 32.0) && within(gamma, 0.01, 100.0)
            }
            Curve::Apple { headroom } => (1.0..=1e3).contains(&headroom),
        };
        ensure!(
            is_sound && within(self.base_offset, -1.0, 1.0) && within(self.hdr_offset, -1.0, 1.0),
            "its numbers are out of range"
        );
        Ok(())
    }
}

fn from_iso(bytes: &[u8]) -> Result<Numbers> {
    const THREE_CHANNELS: u8 = 0x80;
    const IN_BASE_PRIMARIES: u8 = 0x40;
    const ONE_DENOMINATOR: u8 = 0x08;
    const HDR_BASE: u8 = 0x04;
    let [0, 0, _, _, flags, ref rest @ ..] = *bytes else { bail!("its version is too new") };
    let words: Vec<_> = rest.as_chunks().0.iter().map(|&word| u32::from_be_bytes(word)).collect();
    let ratio = |above: u32, below: u32| above as i32 as f32 / below as f32;
    let values: Vec<_> = match words.split_first() {
        Some((&below, rest)) if flags & ONE_DENOMINATOR != 0 => rest.iter().map(|&above| ratio(above, below)).collect(),
        _ => words.chunks_exact(2).map(|pair| ratio(pair[0], pair[1])).collect(),
    };
    // Two headrooms, and then five numbers for each channel.
    let step = if flags & THREE_CHANNELS == 0 { 0 } else { 5 };
    ensure!(values.len() >= 7 + 2 * step, "its numbers are cut short");
    ensure!(flags & HDR_BASE == 0 && values[0] <= values[1], "it leads from HDR to SDR");
    // One gain for all channels is the same in any primaries.
    ensure!(flags & IN_BASE_PRIMARIES != 0 || step == 0, "it is in other primaries");
    let [least, most, gamma, base_offset, hdr_offset] =
        [2, 3, 4, 5, 6].map(|i| Vec3::new(values[i], values[i + step], values[i + 2 * step]));
    Ok(Numbers { form: "ISO 21496-1", curve: Curve::Stops { least, most, gamma }, base_offset, hdr_offset })
}

fn from_adobe(xmp: &Xmp) -> Result<Numbers> {
    ensure!(
        !xmp.text("BaseRenditionIsHDR").is_some_and(|text| text.trim().eq_ignore_ascii_case("true")),
        "it leads from HDR to SDR"
    );
    let curve = Curve::Stops {
        least: xmp.numbers("GainMapMin", Some(0.0))?,
        most: xmp.numbers("GainMapMax", None)?,
        gamma: xmp.numbers("Gamma", Some(1.0))?,
    };
    let offset = |name| xmp.numbers(name, Some(1.0 / 64.0));
    Ok(Numbers { form: "Ultra HDR", curve, base_offset: offset("OffsetSDR")?, hdr_offset: offset("OffsetHDR")? })
}

fn from_apple(xmp: &Xmp, base: &Segments<'_>) -> Result<Numbers> {
    let headroom = xmp.numbers("HDRGainMapHeadroom", apple_headroom(base))?.x;
    Ok(Numbers { form: "Apple", curve: Curve::Apple { headroom }, base_offset: Vec3::ZERO, hdr_offset: Vec3::ZERO })
}

/// Older files have it as two numbers in the maker note. The formula is Apple's.
fn apple_headroom(base: &Segments<'_>) -> Option<f32> {
    const MAKER_NOTE: u16 = 37500;
    let exif = &mut Cursor::new(base.exif()?);
    let note = Directory::first(exif)?.child(exif, ifd::EXIF)?.bytes(exif, MAKER_NOTE)?;
    let note = &mut Cursor::new(Some(note).filter(|note| note.starts_with(b"Apple iOS"))?);
    let tags = Directory::at(note, 14, true, 4)?;
    let (a, b) = (tags.ratio(note, 33)?, tags.ratio(note, 48)?);
    let stops = match (a < 1.0, b <= 0.01) {
        (true, true) => 1.8 - 20.0 * b,
        (true, false) => 1.601 - 0.101 * b,
        (false, true) => 3.0 - 70.0 * b,
        (false, false) => 2.303 - 0.303 * b,
    };
    Some(stops.max(0.0).exp2())
}

/// The name and the text of each property in one namespace.
struct Xmp(Vec<(String, String)>);

/// If the XMP is damaged and yet names the namespace, there are no properties.
fn xmp(segments: &Segments<'_>, namespace: &str) -> Option<Xmp> {
    let text = segments.named(APP1, XMP).map(String::from_utf8_lossy).find(|text| text.contains(namespace))?;
    // The parser takes some stack for each level of nesting.
    let text = Some(text.trim_end_matches('\0')).filter(|text| text.matches('<').count() < 500);
    let document = text.and_then(|text| roxmltree::Document::parse(text).ok());
    let mut properties = Vec::new();
    // Each is an attribute, or an element that may hold a list.
    for node in document.iter().flat_map(roxmltree::Document::descendants) {
        let ours = node.attributes().filter(|attribute| attribute.namespace() == Some(namespace));
        properties.extend(ours.map(|attribute| (attribute.name().into(), attribute.value().into())));
        if node.tag_name().namespace() == Some(namespace) {
            let texts: Vec<_> =
                node.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect();
            properties.push((node.tag_name().name().into(), texts.join(" ")));
        }
    }
    Some(Xmp(properties))
}

impl Xmp {
    fn text(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(it, _)| it == name).map(|(_, text)| text.as_str())
    }

    /// One for all channels, or one for each.
    fn numbers(&self, name: &str, default: Option<f32>) -> Result<Vec3> {
        let Some(text) = self.text(name) else {
            return default.map(Vec3::splat).with_context(|| format!("it has no {name}"));
        };
        match text.split_whitespace().map(str::parse).collect::<Result<Vec<f32>, _>>().as_deref() {
            Ok(&[all]) => Ok(Vec3::splat(all)),
            Ok(&[r, g, b]) => Ok(Vec3::new(r, g, b)),
            _ => bail!("its {name} is not one number or three"),
        }
    }
}
