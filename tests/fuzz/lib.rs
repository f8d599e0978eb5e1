//! The program has no library, so the fuzzer builds `src/files` and the colour maths that it imports by themselves.

#[allow(dead_code, reason = "only the readers are used")]
#[path = "../../src/color.rs"]
mod color;
#[allow(dead_code, unused_imports, reason = "only the readers are used")]
#[path = "../../src/files/mod.rs"]
mod files;

/// Decodes with no guard against panics. The signature keeps the fuzzer within one reader.
pub fn picture(signature: &[u8], bytes: &[u8]) {
    let options = files::ReadOptions {
        layer: None,
        texel: files::Texel::Rgba16f,
        ceiling: 65504.0,
        largest_side: 600,
        paper_white: 203.0,
    };
    let source = files::read::Source { input: &mut std::io::Cursor::new(bytes), length: bytes.len() as u64 };
    if bytes.starts_with(signature)
        && let Ok(picture) = files::read::decode(source, &options)
    {
        assert!(picture.pixels().flatten().all(|value| (0.0..=65504.0).contains(&value)));
    }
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
