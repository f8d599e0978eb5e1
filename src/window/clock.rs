//! The time that the tour, the day cycle and the eye go by.

use std::time::Instant;

#[derive(Default)]
pub struct Clock {
    /// In seconds.
    pub time: f64,
    /// When the last frame began, if another was meant to follow it at once.
    running_since: Option<Instant>,
}

impl Clock {
    /// Starts a frame, and returns the seconds since the last.
    pub fn tick(&mut self) -> f32 {
        let now = Instant::now();
        let elapsed = self.running_since.replace(now).map_or(0.0, |last| (now - last).as_secs_f64());
        self.time += elapsed;
        elapsed as f32
    }

    /// The time until the next frame will not count, or the eye would adapt in one jump after a rest.
    pub fn pause(&mut self) {
        self.running_since = None;
    }
}
