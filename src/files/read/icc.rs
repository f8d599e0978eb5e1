//! ICC profiles, through moxcms.

use anyhow::{Context, Result, anyhow, bail, ensure};
use glam::DMat3;
use moxcms::{ColorProfile, DataColorSpace, Layout, ProfileText, RenderingIntent, ToneReprCurve, TransformOptions};

use super::space::{self, Space};
use super::transfer::{Curve, Transfer};
use crate::color::{self, Primaries};

/// `grey` is whether the picture is. That can go with an RGB profile, but not the other way round.
pub fn space(bytes: &[u8], grey: bool) -> Result<Space> {
    let profile = ColorProfile::new_from_slice(bytes).map_err(|_| anyhow!("it is damaged"))?;
    let name: String = match &profile.description {
        Some(ProfileText::PlainString(text)) => text,
        Some(ProfileText::Description(text)) => &text.ascii_string,
        Some(ProfileText::Localizable(texts)) => texts.first().map_or("", |text| &text.value),
        None => "",
    }
    .chars()
    .filter(|c| !c.is_control())
    .take(80)
    .collect();

    // A profile's curves and tables stop at SDR white, so one for HDR says what it is in another way.
    let points = profile.cicp.map(|it| (it.color_primaries as u8, it.transfer_characteristics as u8));
    let Space { primaries, transfer, .. } = match (profile.color_space, points) {
        (DataColorSpace::Rgb, Some((primaries, curve @ (16 | 18)))) => space::from_code_points(primaries, curve)?,
        (DataColorSpace::Rgb, _) if name.contains("ITUR_2100_PQ_FULL") => Space::new(Primaries::REC_2020, Transfer::Pq),
        (DataColorSpace::Rgb, _) => from_table(&profile).unwrap_or_else(|| from_matrix(&profile))?,
        (DataColorSpace::Gray, _) if grey => from_grey(&profile)?,
        (other, _) => bail!("it is for {other:?}, and the pixels are {}", if grey { "grey" } else { "RGB" }),
    };
    Ok(Space { told_by: format!("the ICC profile \"{name}\""), ..Space::new(primaries, transfer) })
}

/// The matrix is used as it is: moxcms's own transforms clip to their destination.
fn from_matrix(profile: &ColorProfile) -> Result<Space> {
    let primaries = Primaries::from_colorants(DMat3::from_cols_array_2d(&profile.colorant_matrix().v).transpose());
    Ok(Space::new(primaries, curves([&profile.red_trc, &profile.green_trc, &profile.blue_trc])?))
}

/// A table outranks a matrix. ProPhoto holds every real colour, so nothing is lost to the clip.
fn from_table(profile: &ColorProfile) -> Option<Result<Space>> {
    let rendering_intent = match (&profile.lut_a_to_b_colorimetric, &profile.lut_a_to_b_perceptual) {
        (Some(_), _) => RenderingIntent::RelativeColorimetric,
        (None, Some(_)) => RenderingIntent::Perceptual,
        (None, None) => return None,
    };
    let wide = ColorProfile::new_pro_photo_rgb();
    // By default, moxcms rounds each input to 8 bits.
    let options = TransformOptions {
        rendering_intent,
        prefer_fixed_point: false,
        interpolation_method: moxcms::InterpolationMethod::Tetrahedral,
        barycentric_weight_scale: moxcms::BarycentricWeightScale::High,
        ..Default::default()
    };
    let table = profile.create_transform_f32(Layout::Rgb, &wide, Layout::Rgb, options);
    // Damage may show only when the table is used, and its corners are where it would.
    let corners: Vec<f32> = (0..24).map(|i| ((i / 3) >> (i % 3) & 1) as f32).collect();
    let table = table.and_then(|table| table.transform(&corners, &mut [0.0; 24]).map(|()| table));
    Some(table.map(|table| Space::new(Primaries::PROPHOTO, Transfer::Table(table))).context("its table is damaged"))
}

fn from_grey(profile: &ColorProfile) -> Result<Space> {
    let mut curve = profile.gray_trc.clone();
    // With a Lab connection space the curve gives L*, and not light.
    if profile.pcs == DataColorSpace::Lab {
        let lightness = evaluator(&curve)?;
        let light = |l: f32| if l > 0.08 { ((l + 0.16) / 1.16).powi(3) } else { l / 9.033 };
        let code = |i: u16| (65535.0 * light(lightness(f32::from(i) / 4095.0))).round() as u16;
        curve = Some(ToneReprCurve::Lut((0..4096).map(code).collect()));
    }
    Ok(Space::new(Primaries::REC_709, curves([&curve; 3])?))
}

fn evaluator(curve: &Option<ToneReprCurve>) -> Result<Curve> {
    let curve = curve.as_ref().and_then(|curve| curve.make_linear_evaluator().ok()).context("it lacks a curve")?;
    // The evaluator of a pure power has no value at 0.
    let curve = move |signal: f32| curve.evaluate_value(signal.max(1e-9));
    let is_sound = (0..=255).all(|code| (-0.01..10.0).contains(&curve(code as f32 / 255.0)));
    ensure!(is_sound && curve(1.0) > curve(0.0), "its curves are damaged");
    Ok(Box::new(curve))
}

/// Most profiles are a rounding of sRGB or of no curve at all. Those are taken as exact.
fn curves([r, g, b]: [&Option<ToneReprCurve>; 3]) -> Result<Transfer> {
    let curves = [evaluator(r)?, evaluator(g)?, evaluator(b)?];
    let all_follow = |expected: fn(f64) -> f64| {
        let mut signals = (0..=255).map(|code| f64::from(code) / 255.0);
        signals.all(|signal| {
            let code = |light| 255.0 * color::srgb_encode(light);
            let error = |curve: &Curve| code(curve(signal as f32).into()) - code(expected(signal));
            curves.iter().all(|curve| error(curve).abs() < 0.4)
        })
    };
    Ok(match (all_follow(color::srgb_decode), all_follow(|signal| signal)) {
        (true, _) => Transfer::Srgb,
        (_, true) => Transfer::LINEAR,
        _ => Transfer::Curves(curves),
    })
}
