//! What moves by itself. Each is a function of time alone, so any frame rate gives the same film.

use std::f64::consts::TAU;

use glam::vec3;

use super::Pose;

const ENTRANCE_Z: f32 = -1.0;
const BRIGHT_END_Z: f32 = 43.0;

/// How much darker than noon the night is.
const NIGHT_STOPS: f64 = 10.0;

/// A loop of 20 seconds: 8 to walk to the bright end, 2 to turn, 8 to walk back and 2 to turn again.
pub fn tour(seconds: f64) -> Pose {
    let ease = |start: f64, end: f64| {
        let t = ((seconds % 20.0 - start) / (end - start)).clamp(0.0, 1.0) as f32;
        t * t * (3.0 - 2.0 * t)
    };
    let depth = ease(0.0, 8.0) - ease(10.0, 18.0);
    Pose {
        position: vec3(0.0, -0.6, ENTRANCE_Z + depth * (BRIGHT_END_Z - ENTRANCE_Z)),
        yaw: 90.0 + 180.0 * (ease(8.0, 10.0) + ease(18.0, 20.0)),
        pitch: -5.0 + 7.0 * depth,
    }
}

/// The share of noon's light, starting at noon. It swings evenly in stops, as the eye sees it.
pub fn daylight(seconds: f64, period: f32) -> f32 {
    (NIGHT_STOPS * 0.5 * ((TAU * seconds / f64::from(period)).cos() - 1.0)).exp2() as f32
}
