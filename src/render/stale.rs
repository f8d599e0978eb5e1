//! Which passes a frame has to run. The others are off, or their last results still hold.

use glam::UVec2;

use super::{Frame, Measure, Subject};
use crate::settings::Settings;

/// Pass 2 always runs.
#[derive(Clone, Copy)]
pub struct Stale {
    pub scene: bool,
    pub metering: bool,
    /// The eye has no state to go on from, and starts adapted.
    pub eye: bool,
    pub statistics: bool,
    pub bloom: bool,
    pub local: bool,
}

/// All that the last frame's results came from.
#[derive(Default)]
pub struct LastFrame(Option<Sources>);

struct Sources {
    settings: Settings,
    /// The frame's size, and which file it shows, if it is of files.
    subject: (UVec2, Option<Option<u64>>),
    metered: bool,
}

impl LastFrame {
    pub fn replace(&mut self, frame: &Frame<'_>, size: UVec2) -> Stale {
        let (settings, picture) =
            (Settings { scene: frame.scene(), ..frame.settings.clone() }, frame.subject.picture());
        let adapting = settings.effects.auto_exposure;
        let subject = (size, matches!(frame.subject, Subject::Picture(_)).then(|| picture.map(|picture| picture.id)));
        let metered = adapting || matches!(frame.measure, Measure::Everything { .. });
        let needs_statistics = |settings: &Settings| settings.operators().any(|operator| operator.needs_statistics());

        let was_adapting = self.0.as_ref().is_some_and(|last| last.settings.effects.auto_exposure);
        let is_same_scene = |last: &Sources| last.subject == subject && last.settings.scene == settings.scene;
        let kept = self.0.take().filter(|last| frame.reuse && is_same_scene(last));
        let holds = |check: &dyn Fn(&Sources) -> bool| kept.as_ref().is_some_and(check);
        let eye_moves = adapting != was_adapting || (adapting && !frame.eye_at_rest);
        let stale = Stale {
            // A file at its own size was uploaded straight into an HDR image.
            scene: kept.is_none()
                && picture.is_none_or(|picture| picture.as_hdr_image(size, &settings.scene).is_none()),
            metering: metered
                && (eye_moves
                    || !holds(&|last| last.metered && last.settings.effects.metering == settings.effects.metering)),
            eye: !(adapting && was_adapting),
            statistics: needs_statistics(&settings) && !holds(&|last| needs_statistics(&last.settings)),
            bloom: !holds(&|last| last.settings.bloom() == settings.bloom()),
            local: eye_moves || !holds(&|last| last.settings == settings),
        };
        self.0 = Some(Sources { settings, subject, metered });
        stale
    }
}
