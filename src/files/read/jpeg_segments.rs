//! The structure of a JPEG picture: its segments, and where it ends.

use anyhow::{Context, Result};

pub const APP1: u8 = 0xe1;
pub const APP2: u8 = 0xe2;

pub struct Segments<'a> {
    /// Each one's marker and contents.
    all: Vec<(u8, &'a [u8])>,
    /// Whatever follows the picture.
    pub rest: &'a [u8],
}

impl<'a> Segments<'a> {
    /// Fails if there is no end marker, as the decoder would paint the missing part grey.
    /// Segments are skipped whole, as a thumbnail has an end too.
    pub fn of(mut rest: &'a [u8]) -> Result<Self> {
        let mut all = Vec::new();
        loop {
            rest = match *rest {
                [0xff, 0xd9, ..] => return Ok(Self { all, rest: &rest[2..] }),
                [0xff, marker @ (0xc0..=0xcf | 0xda..=0xfe), high, low, ..] => {
                    let end = 2 + usize::from(u16::from_be_bytes([high, low]));
                    all.extend(rest.get(4..end).map(|contents| (marker, contents)));
                    rest.get(end..).unwrap_or(&[])
                }
                _ => {
                    &rest[1 + rest.iter().skip(1).position(|&byte| byte == 0xff).context("the file is cut short")?..]
                }
            };
        }
    }

    /// What follows `name` in each segment that begins with it.
    pub fn named(&self, marker: u8, name: &'static [u8]) -> impl Iterator<Item = &'a [u8]> {
        self.all
            .iter()
            .filter(move |(it, _)| *it == marker)
            .filter_map(move |(_, contents)| contents.strip_prefix(name))
    }

    pub fn exif(&self) -> Option<&'a [u8]> {
        self.named(APP1, b"Exif\0\0").next()
    }

    /// A profile comes in pieces, each led by its number and their count.
    pub fn icc(&self) -> Option<Vec<u8>> {
        let mut pieces: Vec<_> = self.named(APP2, b"ICC_PROFILE\0").collect();
        pieces.sort_by_key(|piece| piece.first());
        (!pieces.is_empty()).then(|| pieces.iter().flat_map(|piece| piece.iter().skip(2)).copied().collect())
    }
}
