//! The program has no library, so the fuzzer builds `src/files`, which imports nothing else, by itself.

#[allow(dead_code, unused_imports, reason = "only the readers are used")]
#[path = "../../src/files/mod.rs"]
mod files;

/// Decodes with no guard against panics. The signature keeps the fuzzer within one reader.
pub fn picture(signature: &[u8], bytes: &[u8]) {
    let options = files::ReadOptions { layer: None, texel: files::Texel::Rgba16f, ceiling: 65504.0, largest_side: 600 };
    let source = files::read::Source { input: &mut std::io::Cursor::new(bytes), length: bytes.len() as u64 };
    if bytes.starts_with(signature)
        && let Ok(picture) = files::read::decode(source, &options)
    {
        assert!(picture.pixels().flatten().all(|value| (0.0..=65504.0).contains(&value)));
    }
}
