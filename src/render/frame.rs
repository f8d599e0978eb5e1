//! What goes into a frame.

use glam::UVec2;

use super::LoadedPicture;
use crate::settings::{self, Settings};

#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub settings: &'a Settings,
    pub subject: Subject<'a>,
    /// In seconds, for the tour and the day cycle.
    pub time: f64,
    /// The seconds for which the eye has adapted since the last frame.
    pub elapsed: f32,
    /// Whether it had arrived, as far as the host knows.
    pub eye_at_rest: bool,
    /// Skip the passes whose inputs have not changed. A capture and the benchmark want them all.
    pub reuse: bool,
    pub measure: Measure,
}

impl<'a> Frame<'a> {
    /// The picture as it stands: the eye does not move, and nothing is measured.
    pub fn still(settings: &'a Settings, subject: Subject<'a>, time: f64) -> Self {
        Self { settings, subject, time, elapsed: 0.0, eye_at_rest: true, reuse: true, measure: Measure::Nothing }
    }

    pub fn scene(&self) -> settings::Scene {
        self.settings.scene.at(self.time)
    }
}

#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// The tunnel or the chart.
    Scene,
    /// A file, or black while there is none to show.
    Picture(Option<&'a LoadedPicture>),
}

impl<'a> Subject<'a> {
    pub fn picture(self) -> Option<&'a LoadedPicture> {
        if let Self::Picture(picture) = self { picture } else { None }
    }
}

/// How much of the `Readings` a frame sends back.
#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    Nothing,
    /// The meter, if it ran: enough to know when the eye has come to rest.
    Eye,
    Everything {
        cursor: UVec2,
    },
}
