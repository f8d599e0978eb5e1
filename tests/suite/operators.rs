//! Pass 2: exposure, the operators, the encoding and the dither.

use glam::DVec3;

use crate::support::{Picture, Sandbox, data, maths};

const VIEW: &str = "--size 160x90 --camera 0,0,35,80,0 --anisotropy 1";

#[test]
fn exposure_and_stops_scale_the_input_and_white_is_honoured() {
    let sandbox = Sandbox::new();
    let expected = sandbox.hdr(VIEW).map(|c| (c * 3.0 / 4.0).map(|x| (x * (1.0 + x / 36.0) / (1.0 + x)).min(1.0)));
    let ours = sandbox.linear(&format!("{VIEW} --operator reinhard-extended --white 6 --exposure 3 --ev -2"));
    assert!(ours.difference(&expected).max() < 1e-5);
}

#[test]
fn each_operator_matches_its_float64_vectors() {
    let sandbox = Sandbox::new();
    let vectors = std::fs::read_to_string(data("operator-vectors.csv")).unwrap();
    for name in sandbox.operators() {
        let rows = vectors.lines().filter_map(|line| line.strip_prefix(&name)?.strip_prefix(','));
        let rows: Vec<Vec<f64>> = rows.map(|row| row.split(',').map(|x| x.parse().unwrap()).collect()).collect();
        assert!(!rows.is_empty(), "tests/data/operator-vectors.csv has no rows for {name}");
        // Many rows, so that each vector meets many values of the dither.
        let columns = |first: usize| Picture::from_fn(rows.len(), 32, |x, _| DVec3::from_slice(&rows[x][first..]));
        sandbox.save("vectors.pfm", &columns(0));

        let flags = format!("vectors.pfm --operator {name}");
        let codes = columns(3).map(maths::srgb_codes);
        let linear = sandbox.linear(&flags).difference(&columns(3)).max();
        let [dithered, rounded] =
            ["", "--no-dither"].map(|more| sandbox.shown(&format!("{flags} {more}")).difference(&codes).max());
        println!("{name}: {linear:.1e} linear, {rounded:.2} codes, {dithered:.2} with dither");
        assert!(linear < 2e-4 && rounded < 1.0 && dithered < 1.05);
    }
}

#[test]
fn both_gammas_round_to_the_nearest_code() {
    let sandbox = Sandbox::new();
    let linear = sandbox.hdr(VIEW).map(|c| 1.0 - (-c).exp());
    let error =
        |flags, expected: Picture| sandbox.shown(&format!("{VIEW} --no-dither {flags}")).difference(&expected).max();
    // Vulkan lets the hardware's sRGB encoding be a little out.
    assert!(error("", linear.map(maths::srgb_codes)) < 0.8);
    assert!(error("--gamma 2.2", linear.map(|c| 255.0 * c.powf(1.0 / 2.2))) < 0.51);
}

#[test]
fn dither_keeps_the_average_of_a_dark_wall() {
    let sandbox = Sandbox::new();
    image::GrayImage::from_pixel(1, 1, [128].into()).save(sandbox.path("grey.png")).unwrap();
    let view = "--size 128x128 --texture grey.png --anisotropy 1 --camera 0,0,0,0,0";
    let exact = sandbox.linear(view).map(maths::srgb_codes);
    let worst_block = |flags| {
        let error = sandbox.shown(&format!("{view} {flags}")).zip(&exact, |ours, exact| ours - exact);
        Picture::from_fn(8, 8, |x, y| error.crop(16 * x, 16 * y, 16, 16).pixels.iter().sum::<DVec3>() / 256.0).max()
    };
    assert!(worst_block("") < 0.05);
    assert!(worst_block("--no-dither") > 0.25);
    assert_eq!(sandbox.shown(&format!("{view} --exposure 0")).max(), 0.0);
}

#[test]
fn a_jpeg_is_the_same_picture() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{VIEW} --output a.JPG")).succeeds();
    assert!(sandbox.load("a.JPG").difference(&sandbox.shown(VIEW)).mean() < 2.0);
}
