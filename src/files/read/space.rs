//! The one place that decides what colours a file's numbers mean.

use std::io::{Read, Seek};

use anyhow::{Context, Result, bail};

use super::ifd::{self, Directory};
use super::transfer::Transfer;
use super::{guard, icc};
use crate::color::Primaries;

const ADOBE_POWER: f64 = 563.0 / 256.0;

/// All that a file says of its colour. A reader fills in what its format has.
#[derive(Default)]
pub struct Tags {
    /// Primaries, curve, and whether the range is full.
    pub cicp: Option<(u8, u8, bool)>,
    pub icc: Option<Vec<u8>>,
    pub interop_id: Option<String>,
    pub aces_flag: bool,
    pub srgb_chunk: bool,
    pub chromaticities: Option<Primaries>,
    /// Light is the signal to this power.
    pub power: Option<f64>,
    pub exif_adobe_rgb: bool,
    /// Integers are sRGB unless something says otherwise, and floats are linear.
    pub integer: bool,
    /// If the samples come as codes, of at most 16 bits.
    pub bits: Option<u8>,
    pub grey: bool,
}

pub struct Space {
    pub primaries: Primaries,
    pub transfer: Transfer,
    /// Black is code 16 and white is 235, in 8 bits.
    pub narrow: bool,
    pub told_by: String,
}

impl Space {
    pub fn new(primaries: Primaries, transfer: Transfer) -> Self {
        Self { primaries, transfer, narrow: false, told_by: String::new() }
    }
}

/// The first description that can be followed counts. Returns a warning too, if an earlier one could not be.
pub fn decide(tags: &Tags, flag: Option<InputSpace>) -> (Space, Option<String>) {
    let plain = || if tags.integer { Transfer::Srgb } else { Transfer::LINEAR };
    let cicp =
        |(primaries, curve, full): (u8, u8, bool)| Ok(Space { narrow: !full, ..from_code_points(primaries, curve)? });
    // Code 2 is "unspecified", which leaves the word to a profile.
    let points = tags.cicp.filter(|&(primaries, curve, _)| tags.icc.is_none() || (primaries != 2 && curve != 2));
    let chromaticities = || {
        // Programs write a power of 2.2 for sRGB.
        let power = tags.power.filter(|power| power.is_finite() && (power - 2.2).abs() > 0.05);
        Space::new(tags.chromaticities.unwrap_or(Primaries::REC_709), power.map_or_else(plain, Transfer::Power))
    };
    type Follow<'a> = &'a dyn Fn() -> Option<Result<Space>>;
    let descriptions: [(&str, Follow); 8] = [
        ("--input-space", &|| flag.map(|flag| from_interop_id(flag.0.1))),
        ("the cICP chunk", &|| points.map(cicp)),
        ("the ICC profile", &|| tags.icc.as_ref().map(|bytes| guard::contained(|| icc::space(bytes, tags.grey)))),
        ("the sRGB chunk", &|| tags.srgb_chunk.then(|| Ok(Space::new(Primaries::REC_709, Transfer::Srgb)))),
        ("colorInteropID", &|| tags.interop_id.as_deref().filter(|&id| id != "unknown").map(from_interop_id)),
        ("the ACES container flag", &|| tags.aces_flag.then(|| Ok(Space::new(Primaries::AP0, Transfer::LINEAR)))),
        ("its chromaticities or gamma", &|| {
            (tags.chromaticities.is_some() || tags.power.is_some()).then(|| Ok(chromaticities()))
        }),
        ("Exif", &|| tags.exif_adobe_rgb.then(|| Ok(Space::new(Primaries::ADOBE_RGB, Transfer::Power(ADOBE_POWER))))),
    ];

    let mut fault = None;
    let mut follow = |(name, describe): (&str, &dyn Fn() -> Option<Result<Space>>)| {
        let space = describe()?.and_then(|space| space.primaries.to_rec_709().map(|_| space));
        let space =
            space.inspect_err(|error| _ = fault.get_or_insert(format!("{name} cannot be followed ({error})"))).ok()?;
        Some(if space.told_by.is_empty() { Space { told_by: name.into(), ..space } } else { space })
    };
    let mut space = (descriptions.into_iter().find_map(&mut follow))
        .unwrap_or_else(|| Space { told_by: "nothing: assumed".into(), ..Space::new(Primaries::REC_709, plain()) });
    space.narrow |= tags.cicp.is_some_and(|(.., full)| !full);
    let assumed = format!("{} primaries and the {} curve", space.primaries, space.transfer).replace("the the", "the");
    (space, fault.map(|fault| format!("{fault}, so {assumed} are assumed; --input-space can say otherwise")))
}

/// The numbers are those of ITU-T H.273.
pub fn from_code_points(primaries: u8, curve: u8) -> Result<Space> {
    let with_d65 = |[a, b, c, d, e, f]: [f32; 6]| Primaries::new([a, b, c, d, e, f, 0.3127, 0.3290]);
    let primaries = match primaries {
        1 | 2 => Primaries::REC_709,
        4 => Primaries::new([0.67, 0.33, 0.21, 0.71, 0.14, 0.08, 0.310, 0.316]),
        5 => with_d65([0.64, 0.33, 0.29, 0.60, 0.15, 0.06]),
        6 | 7 => with_d65([0.630, 0.340, 0.310, 0.595, 0.155, 0.070]),
        9 => Primaries::REC_2020,
        10 => Primaries::XYZ,
        11 => Primaries::new([0.680, 0.320, 0.265, 0.690, 0.150, 0.060, 0.314, 0.351]),
        12 => Primaries::DISPLAY_P3,
        22 => with_d65([0.630, 0.340, 0.295, 0.605, 0.155, 0.077]),
        other => bail!("primaries number {other} are not known"),
    };
    let transfer = match curve {
        // Video is shown by BT.1886, whichever camera curve made it.
        1 | 6 | 7 | 14 | 15 => Transfer::Power(2.4),
        2 | 13 => Transfer::Srgb,
        4 => Transfer::Power(2.2),
        5 => Transfer::Power(2.8),
        8 => Transfer::LINEAR,
        16 => Transfer::Pq,
        18 => Transfer::Hlg,
        other => bail!("curve number {other} is not known"),
    };
    Ok(Space::new(primaries, transfer))
}

/// The Color Interop Forum's names, such as `lin_ap1_scene`, are a curve, primaries and a state.
fn from_interop_id(id: &str) -> Result<Space> {
    let parse = || {
        let mut parts = id.rsplit(':').next()?.split('_');
        let (curve, primaries) = (parts.next()?, parts.next());
        let transfer = match curve {
            "data" => return Some(Space::new(Primaries::REC_709, Transfer::LINEAR)),
            "lin" => Transfer::LINEAR,
            "srgb" | "srgbe" => Transfer::Srgb,
            "pq" => Transfer::Pq,
            "hlg" => Transfer::Hlg,
            "g22" if primaries == Some("adobergb") => Transfer::Power(ADOBE_POWER),
            _ => Transfer::Power(f64::from(curve.strip_prefix('g')?.parse::<u8>().ok()?) / 10.0),
        };
        let primaries = match primaries? {
            "rec709" => Primaries::REC_709,
            "p3d65" => Primaries::DISPLAY_P3,
            "rec2020" => Primaries::REC_2020,
            "adobergb" => Primaries::ADOBE_RGB,
            "ap0" => Primaries::AP0,
            "ap1" => Primaries::AP1,
            "ciexyzd65" | "xyzd65" => Primaries::XYZ,
            _ => return None,
        };
        Some(Space::new(primaries, transfer))
    };
    parse().with_context(|| format!("\"{:.40}\" is not known", id.escape_debug().to_string()))
}

/// Cameras set to Adobe RGB embed no profile. `input` is an Exif block or a TIFF file.
pub fn exif_says_adobe_rgb(input: &mut (impl Read + Seek)) -> bool {
    const COLOR_SPACE: u16 = 40961;
    const INTEROPERABILITY: u16 = 40965;
    let mut says = || {
        let exif = Directory::first(input)?.child(input, ifd::EXIF)?;
        Some(match exif.number(input, COLOR_SPACE)? {
            0xffff => exif.child(input, INTEROPERABILITY)?.bytes(input, 1)?.starts_with(b"R03"),
            other => other == 2,
        })
    };
    says().unwrap_or(false)
}

/// A choice for `--input-space`: its name, and its interop ID.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InputSpace(&'static (&'static str, &'static str));

impl InputSpace {
    const ALL: &[(&str, &str)] = &[
        ("linear", "lin_rec709"),
        ("rec709", "lin_rec709"),
        ("acescg", "lin_ap1"),
        ("aces2065-1", "lin_ap0"),
        ("rec2020", "lin_rec2020"),
        ("p3", "lin_p3d65"),
        ("xyz", "lin_ciexyzd65"),
        ("srgb", "srgb_rec709"),
        ("display-p3", "srgb_p3d65"),
        ("adobe-rgb", "g22_adobergb"),
        ("rec2100-pq", "pq_rec2020"),
        ("rec2100-hlg", "hlg_rec2020"),
    ];

    pub fn all() -> impl Iterator<Item = Self> {
        Self::ALL.iter().map(Self)
    }

    pub fn name(self) -> &'static str {
        self.0.0
    }
}
