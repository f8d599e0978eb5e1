//! Pass 2 alone, on chosen values.

use ash::vk::{Format, ImageUsageFlags as Usage};
use clap::Parser;

use super::*;
use crate::files::FileKind;
use crate::gpu::{Download, Frames, Instance, Validation};
use crate::settings::Operator;

#[test]
fn each_operator_matches_its_float64_vectors() {
    let gpu = Gpu::new(Instance::new(Validation::Required, None).unwrap(), None, None).unwrap();
    let mut frames = Frames::new(&gpu, false).unwrap();
    let pass = tonemap::TonemapPass::new(&gpu).unwrap();
    for operator in Operator::all() {
        let lines = include_str!("../../tests/data/operator-vectors.csv").lines();
        let rows = lines.filter_map(|line| line.strip_prefix(operator.name)?.strip_prefix(','));
        let rows: Vec<Vec<f32>> = rows.map(|row| row.split(',').map(|x| x.parse().unwrap()).collect()).collect();
        assert_eq!(rows.len(), 24);
        let texels: Vec<[f32; 4]> = rows.iter().map(|row| [row[0], row[1], row[2], 1.0]).collect();

        let size = UVec2::new(24, 1);
        let hdr = Image::new(&gpu, "vectors", Format::R32G32B32A32_SFLOAT, size, Usage::SAMPLED | Usage::TRANSFER_DST)
            .unwrap();
        let Offscreen { target, .. } = &Offscreen::new(&gpu, size, FileKind::Exr).unwrap();
        let tone = crate::cli::Cli::parse_from(["", "--operator", operator.name]).settings.tone;
        let record = |cmd: &mut Commands<'_>| {
            cmd.barrier(&hdr, Use::NONE, Use::TRANSFER_WRITE);
            cmd.upload(&hdr, 0..1, bytemuck::cast_slice(&texels))?;
            cmd.barrier(&hdr, Use::TRANSFER_WRITE, Use::FRAGMENT_READ);
            cmd.barrier(&target.view, Use::NONE, Use::COLOR_WRITE);
            pass.record(cmd, &hdr, target, &tone)
        };
        frames.submit(record).unwrap();
        let bytes = Download::new(&mut frames, &target.view, Use::COLOR_WRITE, 16).unwrap().next().unwrap().unwrap();
        for (ours, row) in bytemuck::pod_collect_to_vec::<u8, [f32; 4]>(&bytes).iter().zip(&rows) {
            assert!((0..3).all(|i| (ours[i] - row[3 + i]).abs() < 1e-5), "{}: {row:?} gave {ours:?}", operator.name);
        }
    }
    drop((pass, frames, gpu));
    assert_eq!(crate::gpu::validation_errors(), 0);
}
