//! Files put together byte by byte, in forms that no crate of ours writes.

use image::RgbImage;

/// One row of 8-bit samples, after these chunks.
pub fn png(kind: png::ColorType, row: &[u8], chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, (row.len() / kind.samples()) as u32, 1);
    encoder.set_color(kind);
    let mut writer = encoder.write_header().unwrap();
    chunks.iter().for_each(|(name, data)| writer.write_chunk(png::chunk::ChunkType(**name), data).unwrap());
    writer.write_image_data(row).unwrap();
    writer.finish().unwrap();
    file
}

/// Each segment is a marker and its contents.
pub fn jpeg(picture: &RgbImage, segments: &[(u8, &[u8])]) -> Vec<u8> {
    let mut plain = Vec::new();
    image::codecs::jpeg::JpegEncoder::new_with_quality(&mut plain, 100).encode_image(picture).unwrap();
    let segment =
        |(marker, data): &(u8, &[u8])| [&[0xff, *marker][..], &(data.len() as u16 + 2).to_be_bytes(), data].concat();
    [&plain[..2], &segments.iter().flat_map(segment).collect::<Vec<_>>(), &plain[2..]].concat()
}

/// A little-endian file with one strip. Each tag's values are numbers, or else bytes.
pub fn tiff(strip: &[u8], numbers: &[(u16, &[u32])], bytes: &[(u16, &[u8])]) -> Vec<u8> {
    let strip_tags: [(u16, &[u32]); 2] = [(273, &[8]), (279, &[strip.len() as u32])];
    let numbers = numbers.iter().chain(&strip_tags).map(|&(tag, values)| {
        let (kind, count) =
            if [282, 283, 33434, 33437].contains(&tag) { (5u16, values.len() / 2) } else { (4, values.len()) };
        let (kind, width) = if tag == 338 { (3, 2) } else { (kind, 4) };
        (
            tag,
            kind,
            count,
            values.iter().flat_map(|value| value.to_le_bytes().into_iter().take(width)).collect::<Vec<_>>(),
        )
    });
    let mut tags: Vec<_> =
        numbers.chain(bytes.iter().map(|&(tag, data)| (tag, 1, data.len(), data.to_vec()))).collect();
    tags.sort();
    let (mut data, mut directory) = (strip.to_vec(), (tags.len() as u16).to_le_bytes().to_vec());
    for (tag, kind, count, mut value) in tags {
        if value.len() > 4 {
            let offset = (8 + data.len() as u32).to_le_bytes();
            data.extend(std::mem::replace(&mut value, offset.into()));
        }
        value.resize(4, 0);
        directory.extend([&tag.to_le_bytes()[..], &kind.to_le_bytes(), &(count as u32).to_le_bytes(), &value].concat());
    }
    [&b"II*\0"[..], &(8 + data.len() as u32).to_le_bytes(), &data, &directory, &[0; 4]].concat()
}
