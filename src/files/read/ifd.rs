//! TIFF's directories of tags, which Exif, maker notes and a JPEG's list of pictures use too.
//! A tag that is missing or damaged is `None`.

use std::io::{Read, Seek, SeekFrom};

pub const EXIF: u16 = 34665;

pub struct Directory {
    pub big_endian: bool,
    /// The bytes in a count or an offset: 4, or 8 in BigTIFF.
    width: usize,
    /// Where the entries start.
    start: u64,
    entries: Vec<u8>,
}

fn read(input: &mut (impl Read + Seek), at: u64, length: u64) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    input.seek(SeekFrom::Start(at)).ok()?;
    (input.take(length).read_to_end(&mut bytes).ok()? as u64 == length).then_some(bytes)
}

fn number(bytes: &[u8], big_endian: bool) -> u64 {
    let push = |sum: u64, &byte: &u8| sum << 8 | u64::from(byte);
    if big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
}

impl Directory {
    /// `input` begins with a TIFF header, from which all offsets count.
    pub fn first(input: &mut (impl Read + Seek)) -> Option<Self> {
        let header = read(input, 0, 4)?;
        let (big_endian, width) = (header[0] == b'M', if header.contains(&b'+') { 8 } else { 4 });
        let offset = number(&read(input, width as u64, width as u64)?, big_endian);
        Self::at(input, offset, big_endian, width)
    }

    pub fn at(input: &mut (impl Read + Seek), offset: u64, big_endian: bool, width: usize) -> Option<Self> {
        let count_bytes = if width == 4 { 2 } else { 8 };
        let count = u16::try_from(number(&read(input, offset, count_bytes)?, big_endian)).ok()?;
        let start = offset + count_bytes;
        Some(Self { big_endian, width, start, entries: read(input, start, u64::from(count) * (4 + 2 * width as u64))? })
    }

    pub fn next(&self, input: &mut (impl Read + Seek)) -> Option<Self> {
        let offset = number(&read(input, self.start + self.entries.len() as u64, self.width as u64)?, self.big_endian);
        Self::at(input, Some(offset).filter(|&offset| offset > 0)?, self.big_endian, self.width)
    }

    /// The directory that a tag points to.
    pub fn child(&self, input: &mut (impl Read + Seek), tag: u16) -> Option<Self> {
        let offset = self.number(input, tag)?;
        Self::at(input, offset, self.big_endian, self.width)
    }

    /// Where a tag's values lie, the bytes in each, and their count.
    pub fn locate(&self, tag: u16) -> Option<(u64, u64, u64)> {
        let (length, number) = (4 + 2 * self.width, |bytes| number(bytes, self.big_endian));
        let (index, entry) =
            self.entries.chunks(length).enumerate().find(|(_, it)| number(&it[..2]) == u64::from(tag))?;
        let size = match number(&entry[2..4]) {
            3 | 8 => 2,
            4 | 9 | 11 | 13 => 4,
            5 | 10 | 12 | 16..=18 => 8,
            _ => 1,
        };
        let (count, value) = entry[4..].split_at(self.width);
        let is_inline = number(count).checked_mul(size)? <= self.width as u64;
        let inline = self.start + ((index + 1) * length - self.width) as u64;
        Some((if is_inline { inline } else { number(value) }, size, number(count)))
    }

    pub fn bytes(&self, input: &mut (impl Read + Seek), tag: u16) -> Option<Vec<u8>> {
        let (at, size, count) = self.locate(tag)?;
        read(input, at, size * count)
    }

    pub fn numbers(&self, input: &mut (impl Read + Seek), tag: u16) -> Option<Vec<u64>> {
        let size = self.locate(tag)?.1 as usize;
        Some(self.bytes(input, tag)?.chunks(size).map(|bytes| number(bytes, self.big_endian)).collect())
    }

    pub fn number(&self, input: &mut (impl Read + Seek), tag: u16) -> Option<u64> {
        let (at, size, _) = self.locate(tag).filter(|(.., count)| *count > 0)?;
        Some(number(&read(input, at, size)?, self.big_endian))
    }

    /// The bytes of a tag as 32-bit words, whatever its type.
    pub fn words(&self, input: &mut (impl Read + Seek), tag: u16) -> Option<Vec<u32>> {
        Some(self.bytes(input, tag)?.chunks_exact(4).map(|bytes| number(bytes, self.big_endian) as u32).collect())
    }

    /// A rational, taken as signed.
    pub fn ratio(&self, input: &mut (impl Read + Seek), tag: u16) -> Option<f32> {
        let [above, below] = self.words(input, tag)?[..] else { return None };
        Some(above as i32 as f32 / below as i32 as f32).filter(|ratio| ratio.is_finite())
    }
}
