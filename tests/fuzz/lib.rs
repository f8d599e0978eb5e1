//! The program has no library, so the fuzzer builds `src/files` and the colour maths that it imports by themselves.

#[allow(dead_code, reason = "only the readers are used")]
#[path = "../../src/color.rs"]
mod color;
#[allow(dead_code, unused_imports, reason = "only the readers are used")]
#[path = "../../src/files/mod.rs"]
mod files;

fn decode(bytes: &[u8]) -> anyhow::Result<()> {
    let options = files::ReadOptions {
        layer: None,
        input_space: None,
        texel: files::Texel::Rgba16f,
        ceiling: 65504.0,
        largest_side: 100,
        paper_white: 203.0,
        as_frame: false,
    };
    let source = files::read::Source { input: &mut std::io::Cursor::new(bytes), length: bytes.len() as u64 };
    assert!(files::read::decode(source, &options)?.pixels().flatten().all(|value| value.abs() <= 65504.0));
    Ok(())
}

/// Decodes with no guard against panics. The signature keeps the fuzzer within one reader.
pub fn picture(signature: &[u8], bytes: &[u8]) {
    if bytes.starts_with(signature) {
        _ = decode(bytes);
    }
}

/// A small JPEG file's segments, its gain map, Exif and XMP.
pub fn gain_map(bytes: &[u8]) {
    if let Ok(segments) = files::read::jpeg_segments::Segments::of(bytes) {
        _ = files::read::gain_numbers::find(bytes, &segments);
        picture(b"\xff\xd8\xff", bytes);
    }
}

/// Whatever the profile, the picture must open.
pub fn profile(bytes: &[u8]) {
    let plain = include_bytes!("../data/cases/exif-adobe.jpg");
    let length = (bytes.len() as u16 + 16).to_be_bytes();
    decode(&[b"\xff\xd8\xff\xe2", &length[..], b"ICC_PROFILE\0\x01\x01", bytes, &plain[2..]].concat()).unwrap();
}

/// What the parser accepts must be safe for the shader to index.
pub fn cube(bytes: &[u8]) {
    let Ok(table) = files::cube::parse(bytes) else { return };
    for (grid, dimensions) in [(table.curves, 1), (table.cube, 3)] {
        let Some(grid) = grid else { continue };
        assert!(grid.size >= 2 && grid.entries.len() == grid.size.pow(dimensions) as usize);
        assert!(grid.domain[0].cmplt(grid.domain[1]).all() && grid.entries.iter().all(|entry| entry.is_finite()));
    }
}
