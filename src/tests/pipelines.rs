//! Every pipeline, with no window. This also runs on drivers that compile but cannot draw, so it reads no picture.

use std::collections::BTreeSet;
use std::sync::Mutex;

use clap::Parser;
use glam::{UVec2, Vec3};

use crate::cli::Cli;
use crate::files::{self, FileKind};
use crate::gpu::{self, Frames, Gpu, Instance, Validation};
use crate::render::*;
use crate::settings::Operator;

static LOG: Log = Log(Mutex::new(BTreeSet::new()));

struct Log(Mutex<BTreeSet<String>>);

impl log::Log for Log {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        self.0.lock().unwrap().insert(record.args().to_string());
    }

    fn flush(&self) {}
}

/// Between them, these give each specialization constant each of its values.
const FLAGS: &[&str] = &[
    "--lighting blinn-phong --lamps --bloom gaussian --buffer r11g11b10 --gamma 2.2 --local 1 --compare blender-agx --view false-colour",
    "--scene chart --bloom chain --auto-exposure --local 1 --operator drago --compare gt7 --metering average --saturation 2 --view clipping",
    "--bloom chain --bloom-threshold 1 --buffer rgba32f --lut tests/data/warm.cube --no-dither",
    "tests/data/forms/flat.hdr --buffer rgba8 --lut tests/data/warm.cube --lut-input log2:-8:8",
    "tests/data/forms/flat.hdr --input-space acescg --display hdr10 --view gamut --buffer rgba32f --lut tests/data/warm.cube --lut-input reinhard --lut-output linear",
    "--buffer none --compare agx --lamps --lighting blinn-phong --camera 9,0,0,135,0",
    "--display hdr10 --lut tests/data/warm.cube --lut-input linear",
];

fn draw(frames: &mut Frames, flags: &str, encodings: &[Encoding]) {
    let Cli { mut settings, files, .. } = Cli::parse_from(["_"].into_iter().chain(flags.split(' ')));
    let (gpu, size) = (frames.gpu.clone(), UVec2::new(40, 24));
    settings.grade.load_table().unwrap();
    let mut renderer = Renderer::new(frames).unwrap();
    let picture = files.first().map(|path| {
        let picture = files::Shot::File(path.clone()).read(&settings.read_options(4096), &|_| {}).unwrap();
        let mut upload = Upload::new(&gpu, picture, true).unwrap();
        frames.submit(|cmd| renderer.upload(cmd, &mut upload)).unwrap();
        upload.finish()
    });
    let subject = picture.as_ref().map_or(Subject::Scene, |picture| Subject::Picture(Some(picture)));
    let mut frame = Frame::still(&settings, subject, 0.0);

    // Given encodings to try, it does all that a window with its panel would.
    let mut overlay = (!encodings.is_empty()).then(|| Overlay::new(&gpu).unwrap());
    let offscreen = &mut Offscreen::new(&gpu, size, FileKind::Png, &settings.display).unwrap();
    frames.submit(|cmd| renderer.draw(cmd, &frame, None, &offscreen.target)).unwrap();
    if let Some(overlay) = &mut overlay {
        overlay.lay_out_still(size, |ui| _ = ui.label("text"));
        frame.measure = Measure::Everything { cursor: UVec2::ONE };
        renderer.bake(frames, &settings, &[Vec3::ONE; 3]).unwrap();
    }
    for &encoding in encodings {
        offscreen.target.encoding = encoding;
        frames.submit(|cmd| renderer.draw(cmd, &frame, overlay.as_mut(), &offscreen.target)).unwrap();
    }
    frames.finish().unwrap();
}

#[test]
fn every_pipeline_builds_and_runs_with_no_word_from_the_layer() {
    log::set_logger(&LOG).unwrap();
    log::set_max_level(log::LevelFilter::Debug);
    let (instance, wanted) = (Instance::new(Validation::Required, None), std::env::var("HDR_TUNNEL_TEST_GPU").ok());
    let mut frames = Frames::new(&Gpu::new(instance.unwrap(), wanted.as_deref(), None).unwrap(), false).unwrap();
    println!("device: {}", frames.gpu.adapter.name);

    use Encoding::*;
    for (flags, encoding) in FLAGS.iter().zip([SrgbTarget, SrgbCodes, Linear, Pq10, ScRgb, SrgbTarget, ScRgbRelative]) {
        draw(&mut frames, flags, &[encoding]);
    }
    for operator in Operator::all() {
        draw(&mut frames, &format!("--scene chart --operator {}", operator.name()), &[]);
        draw(&mut frames, &format!("--scene chart --operator {} --display hdr10", operator.name()), &[]);
    }
    drop(frames);

    let log = LOG.0.lock().unwrap().clone();
    // GPU-assisted validation says which settings it has changed.
    let is_complaint = |line: &&String| line.starts_with("validation") && !line.contains("is adjusting settings");
    assert_eq!((log.iter().find(is_complaint), gpu::validation_errors()), (None, 0));
    for name in SHADER_NAMES {
        assert!(log.contains(&format!("compiling {name}")), "no pipeline had {name}");
    }
}
