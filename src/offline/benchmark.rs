//! `--benchmark`: the time of whole frames by the wall clock, and of each pass by the GPU's.

use std::time::Instant;

use anyhow::Result;
use glam::UVec2;
use serde_json::json;

use crate::console;
use crate::gpu::Frames;

const WARM_UP: u32 = 10;
const DEFAULT_FRAMES: u32 = 100;

pub fn run(
    frames: &mut Frames,
    count: Option<u32>,
    size: UVec2,
    mut draw: impl FnMut(&mut Frames, u32) -> Result<()>,
) -> Result<()> {
    let count = count.unwrap_or(DEFAULT_FRAMES);
    (0..WARM_UP).try_for_each(|_| draw(frames, 0))?;
    frames.finish()?;
    frames.timings.clear();

    let mut frame_ms = Vec::new();
    let mut passes_ms: Vec<(&str, Vec<f64>)> = Vec::new();
    for index in 0..count {
        let start = Instant::now();
        draw(frames, index)?;
        frames.finish()?;
        frame_ms.push(start.elapsed().as_secs_f64() * 1e3);
        for (name, ms) in frames.timings.drain(..) {
            match passes_ms.iter_mut().find(|(known, _)| *known == name) {
                Some((_, times)) => times.push(ms),
                None => passes_ms.push((name, vec![ms])),
            }
        }
    }

    let passes_ms: serde_json::Map<_, _> =
        passes_ms.iter_mut().map(|(name, times)| (name.to_string(), percentile(times, 50).into())).collect();
    let report = json!({
        "device": frames.gpu.adapter.name,
        "size": size.to_array(),
        "frames": count,
        "frame_ms": {
            "median": percentile(&mut frame_ms, 50),
            "min": percentile(&mut frame_ms, 0),
            "p99": percentile(&mut frame_ms, 99),
        },
        "passes_ms": passes_ms,
    });
    console::print(format_args!("{report:#}"))
}

/// By nearest rank, to a tenth of a microsecond.
fn percentile(times: &mut [f64], percent: usize) -> f64 {
    times.sort_by(f64::total_cmp);
    let rank = (times.len() * percent).div_ceil(100).max(1);
    (times[rank - 1] * 1e4).round() / 1e4
}

#[test]
fn percentiles_are_by_nearest_rank() {
    let mut times: Vec<f64> = (1..=200).rev().map(f64::from).collect();
    assert_eq!([0, 50, 99].map(|percent| percentile(&mut times, percent)), [1.0, 100.0, 198.0]);
}
