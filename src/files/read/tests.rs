//! Seeded property tests: our own readers round-trip, and no reader minds a damaged file.

use std::io::Cursor;

use fastrand::Rng;

use super::*;

const OPTIONS: ReadOptions = ReadOptions {
    layer: None,
    input_space: None,
    texel: Texel::Rgba32f,
    ceiling: f32::MAX,
    largest_side: 1024,
    paper_white: 203.0,
    as_frame: false,
};

fn decode_bytes(bytes: &[u8]) -> Result<Picture> {
    decode(Source { input: &mut Cursor::new(bytes), length: bytes.len() as u64 }, &OPTIONS)
}

fn encode_row(row: &[[u8; 4]], encoding: u8, file: &mut Vec<u8>) {
    match encoding {
        0 if row.len() >= 8 => {
            file.extend([2, 2, (row.len() >> 8) as u8, row.len() as u8]);
            for channel in 0..4 {
                let values: Vec<_> = row.iter().map(|pixel| pixel[channel]).collect();
                for stretch in values.chunk_by(|a, b| a == b || a % 2 == 0).flat_map(|stretch| stretch.chunks(127)) {
                    if stretch.iter().all(|&value| value == stretch[0]) {
                        file.extend([128 + stretch.len() as u8, stretch[0]]);
                    } else {
                        file.extend([&[stretch.len() as u8], stretch].concat());
                    }
                }
            }
        }
        1 => {
            for run in row.chunk_by(|a, b| a == b) {
                file.extend(run[0]);
                let mut repeats = run.len() - 1;
                while repeats > 0 {
                    file.extend([1, 1, 1, repeats as u8]);
                    repeats >>= 8;
                }
            }
        }
        _ => file.extend(row.as_flattened()),
    }
}

#[test]
fn radiance_round_trips_in_every_orientation_and_encoding() {
    let mut rng = Rng::with_seed(1);
    for case in 0..200 {
        let (width, height) = (rng.usize(1..if case % 5 == 0 { 700 } else { 20 }), rng.usize(1..12));
        let (mut pixel, change) = ([200, 3, 3, 128], if case % 2 == 0 { 0.002 } else { 0.6 });
        let mut next = || {
            if rng.f32() < change {
                pixel = [rng.u8(128..), rng.u8(..), rng.u8(..), rng.u8(20..250)];
            }
            pixel
        };
        let pixels: Vec<_> = (0..width * height).map(|_| next()).collect();

        // Radiance's Y points up, so -Y is the top row first.
        let axis = |name: &str, side: usize, forward: bool| {
            let sign = if forward == (name == "X") { '+' } else { '-' };
            (
                format!("{sign}{name} {side}"),
                (0..side).map(|i| if forward { i } else { side - 1 - i }).collect::<Vec<_>>(),
            )
        };
        let (x, y, by_columns) = (axis("X", width, rng.bool()), axis("Y", height, rng.bool()), rng.bool());
        let (outer, inner) = if by_columns { (&x, &y) } else { (&y, &x) };
        let header = format!("#?RGBE\nEXPOSURE=4\nFORMAT=32-bit_rle_rgbe\n\n{} {}\n", outer.0, inner.0);
        let mut file = header.replace('\n', if rng.bool() { "\r\n" } else { "\n" }).into_bytes();
        for &i in &outer.1 {
            let row: Vec<_> =
                inner.1.iter().map(|&j| pixels[if by_columns { j * width + i } else { i * width + j }]).collect();
            encode_row(&row, rng.u8(..3), &mut file);
        }

        let picture = decode_bytes(&file).unwrap();
        assert_eq!(picture.size.to_array(), [width as u32, height as u32]);
        let value =
            |&[r, g, b, e]: &[u8; 4]| [r, g, b].map(|m| (f64::from(m) / 256.0 * (f64::from(e) - 128.0).exp2()) as f32);
        assert!(picture.pixels().eq(pixels.iter().map(value)), "case {case}");
        assert!(decode_bytes(&file[..rng.usize(..file.len())]).is_err(), "case {case}");
    }
}

#[test]
fn pfm_round_trips_any_bits_in_both_byte_orders() {
    let mut rng = Rng::with_seed(2);
    for case in 0..300 {
        let (width, height, grey, little) = (rng.usize(1..20), rng.usize(1..20), rng.bool(), rng.bool());
        let channels = if grey { 1 } else { 3 };
        let values: Vec<_> =
            (0..width * height * channels).map(|_| f32::from_bits(rng.u32(..) >> u32::from(!grey))).collect();
        let header = format!(
            "{}\n# a comment\n{width} {height}\n{}",
            if grey { "Pf" } else { "PF" },
            if little { "-1.0\n" } else { "2\n" }
        );
        let mut file = header.replace('\n', ["\n", "\r\n"][case % 2]).into_bytes();
        let header_length = file.len();
        for value in values.chunks(width * channels).rev().flatten() {
            file.extend(if little { value.to_le_bytes() } else { value.to_be_bytes() });
        }

        let picture = decode_bytes(&file).unwrap();
        let repaired = |value: f32| if value > 0.0 { value.min(f32::MAX) } else { 0.0 };
        let expected = values.chunks(channels).map(|pixel| [0, 1, 2].map(|i| repaired(pixel[i % channels])));
        assert!(picture.pixels().eq(expected), "case {case}");
        assert_eq!(picture.repairs.nan as usize, values.iter().filter(|value| value.is_nan()).count());
        assert_eq!(picture.repairs.negative as usize, values.iter().filter(|&&value| value < 0.0).count());
        assert!(decode_bytes(&file[..rng.usize(header_length..file.len() - 1)]).is_err(), "case {case}");
    }
}

fn samples_of_each_format() -> Vec<(String, Vec<u8>)> {
    let forms = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/forms");
    let names = [
        "expected.exr",
        "dwaa.exr",
        "piz-tiled.exr",
        "run-length.hdr",
        "flat.hdr",
        "big-endian.pfm",
        "float.tif",
        "half.tif",
    ];
    let mut samples: Vec<_> = names.map(|name| (name.into(), fs::read(forms.join(name)).unwrap())).into();
    for format in [image::ImageFormat::Png, image::ImageFormat::Jpeg] {
        let mut file = Cursor::new(Vec::new());
        image::RgbImage::from_fn(48, 32, |x, y| [5 * x as u8, 7 * y as u8, (x * y) as u8].into())
            .write_to(&mut file, format)
            .unwrap();
        samples.push((format!("{format:?}"), file.into_inner()));
    }
    samples
}

#[test]
fn a_damaged_file_gives_an_error_with_its_name_or_a_clean_picture() {
    let folder = tempfile::tempdir().unwrap();
    let mut rng = Rng::with_seed(3);
    for (name, whole) in samples_of_each_format() {
        let read = |bytes: &[u8]| {
            fs::write(folder.path().join(&name), bytes).unwrap();
            read_picture(&folder.path().join(&name), &OPTIONS)
                .inspect_err(|error| assert!(error.to_string().contains(&name)))
        };
        read(&whole).unwrap();
        for _ in 0..40 {
            // The last bytes of a TIFF file are tags that nothing needs.
            let length = rng.usize(..whole.len() - if name.ends_with("tif") { 200 } else { 0 });
            assert!(read(&whole[..length]).is_err(), "{name} cut to {length}");
        }
        for _ in 0..400 {
            let mut bytes = whole.clone();
            for _ in 0..rng.usize(1..4) {
                // Headers are at the start, or for TIFF at the end.
                let at = [rng.usize(..whole.len()), rng.usize(..whole.len().min(500)), whole.len() - rng.usize(1..300)]
                    [rng.usize(..3)];
                bytes[at] = [0, 1, 0x7f, 0xff, rng.u8(..)][rng.usize(..5)];
            }
            if let Ok(picture) = read(&bytes) {
                assert!(
                    picture.pixels().flatten().all(|value| value.is_finite() && (value >= 0.0 || picture.about.wide))
                );
            }
        }
    }
}

#[test]
fn radiance_runs_that_make_no_progress_or_overrun_are_refused() {
    for rows in
        [&[1, 1, 1, 5][..], &[9, 9, 9, 128, 1, 1, 1, 8], &[2, 2, 0, 8, 0, 0], &[2, 2, 0, 8, 137, 0], &[2, 2, 0, 9]]
    {
        let file = [b"#?RADIANCE\n\n-Y 1 +X 8\n", rows, &[1, 1, 1, 0].repeat(40)].concat();
        assert!(format!("{:#}", decode_bytes(&file).err().unwrap()).starts_with("in row 0"));
    }
}

#[test]
fn logluv_rows_round_trip_and_any_bytes_are_safe() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..300 {
        let mut pixel = [0; 4];
        let mut next = || {
            pixel =
                if rng.bool() && pixel[0] > 0 { pixel } else { [rng.u8(48..80), rng.u8(..), rng.u8(..), rng.u8(..)] };
            pixel
        };
        let pixels: Vec<[u8; 4]> = (0..40).map(|_| next()).collect();
        let mut data = Vec::new();
        for byte in 0..4 {
            for run in pixels.chunk_by(|a, b| a[byte] == b[byte]) {
                data.extend([if run.len() == 1 { 1 } else { 126 + run.len() as u8 }, run[0][byte]]);
            }
        }
        for ([x, y, z], [high, low, u, v]) in logluv::row(&mut &data[..], 40, false).unwrap().into_iter().zip(pixels) {
            let codes = [
                256.0 * (y.log2() + 64.0),
                4.0 * 410.0 * x / (x + 15.0 * y + 3.0 * z),
                9.0 * 410.0 * y / (x + 15.0 * y + 3.0 * z),
            ];
            assert_eq!(codes.map(|code| code as u16), [u16::from_be_bytes([high, low]), u.into(), v.into()]);
        }
        assert!(logluv::row(&mut &data[..rng.usize(..data.len())], 40, false).is_err());
        rng.shuffle(&mut data);
        assert!(logluv::row(&mut &data[..], 40, rng.bool()).map_or(true, |row| row.len() == 40));
    }
}

/// No guard is round these, so a panic of ours would fail the test.
#[test]
fn damage_to_a_profile_exif_or_a_gain_map_never_costs_the_picture() {
    let mut rng = Rng::with_seed(5);
    for name in ["icc-gamut.jpg", "exif-adobe.jpg", "gain-map.jpg"] {
        let whole = fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/cases").join(name)).unwrap();
        let segments = jpeg_segments::Segments::of(&whole).unwrap();
        let described = segments.named(0xe1, b"").chain(segments.named(0xe2, b"")).chain([segments.rest]);
        let place =
            |part: &[u8]| part.first().map(|first| whole.element_offset(first).unwrap()).map(|at| at..at + part.len());
        let places: Vec<_> = described.filter_map(place).flatten().collect();
        for case in 0..1500 {
            let mut bytes = whole.clone();
            for _ in 0..rng.usize(1..4) {
                bytes[*rng.choice(&places).unwrap()] = [0, 1, 0x7f, 0xff, rng.u8(..)][rng.usize(..5)];
            }
            _ = gain_numbers::find(&bytes, &jpeg_segments::Segments::of(&bytes).unwrap());
            let picture = decode_bytes(&bytes).unwrap_or_else(|error| panic!("{name}, case {case}: {error}"));
            assert!(picture.pixels().flatten().all(f32::is_finite));
        }
    }
}
