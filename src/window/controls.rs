//! What the keys and the mouse do to the settings.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::time::Instant;

use glam::{UVec2, Vec2, Vec3, vec2};
use winit::event::{KeyEvent, MouseScrollDelta, WindowEvent};
use winit::keyboard::{KeyCode, PhysicalKey};

use crate::scene::Framing;
use crate::settings::{self, BufferFormat, Operator, SceneKind, Settings};

/// For `--help` and the panel.
pub const KEYS: &[(&str, &str)] = &[
    ("W A S D", "walk"),
    ("Drag", "look round, or pan a file"),
    ("Scroll", "zoom"),
    ("Q E", "less and more exposure"),
    ("Space", "tone mapping off and on"),
    ("1 to 0", "operators; Shift for ten more"),
    ("[ ]", "previous and next operator"),
    ("Left Right", "previous and next file"),
    ("F", "fit a file to the window"),
    ("P", "screenshot"),
    ("F1", "panel"),
    ("Esc", "quit"),
];

const METRES_PER_SECOND: f32 = 5.0;
const STOPS_PER_SECOND: f32 = 2.0;
const ZOOM_PER_NOTCH: f32 = 1.1;
/// How near to the divider a drag must start, in points.
const DIVIDER_GRIP: f32 = 12.0;

/// Keys go by position, so that they keep their shape on any layout.
const WALKING_KEYS: [KeyCode; 4] = [KeyCode::KeyW, KeyCode::KeyA, KeyCode::KeyS, KeyCode::KeyD];
const DIGITS: [KeyCode; 10] = {
    use KeyCode::*;
    [Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9, Digit0]
};

/// What a key or a button asks of the viewer, beyond a change of settings.
#[derive(Clone, Copy)]
pub enum Action {
    Quit,
    Screenshot,
    TogglePanel,
    Copy,
    Capture,
    /// Say why the operator cannot be changed.
    ExplainTable,
    /// Go forward or back through the files.
    Step(isize),
}

/// What the input is aimed at.
#[derive(Clone, Copy)]
pub struct Stage {
    pub window: UVec2,
    pub pixels_per_point: f32,
    /// The size of the file, or `None` in the built-in scene.
    pub picture: Option<UVec2>,
    pub panel_has_mouse: bool,
    pub panel_has_keyboard: bool,
}

#[derive(Clone, Copy)]
enum Drag {
    Picture,
    Divider,
}

pub struct Controls {
    /// In pixels.
    pub cursor: Option<Vec2>,
    held: HashSet<KeyCode>,
    /// The held keys have had their effect up to this moment.
    applied_until: Instant,
    drag: Option<Drag>,
    shift: bool,
    /// The operator that Space will bring back.
    parked: Option<Operator>,
}

impl Controls {
    pub fn new() -> Self {
        Self {
            cursor: None,
            held: HashSet::new(),
            applied_until: Instant::now(),
            drag: None,
            shift: false,
            parked: None,
        }
    }

    pub fn is_moving(&self) -> bool {
        !self.held.is_empty()
    }

    /// A press on the panel is the panel's alone. A release always counts, so that nothing sticks.
    pub fn handle(&mut self, event: &WindowEvent, settings: &mut Settings, stage: Stage) -> Option<Action> {
        match event {
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } if !event.repeat => {
                return self.key(event, settings, stage);
            }
            WindowEvent::ModifiersChanged(modifiers) => self.shift = modifiers.state().shift_key(),
            // Releases go to whichever window has the focus now.
            WindowEvent::Focused(false) => (self.held, self.drag) = (HashSet::new(), None),
            WindowEvent::MouseInput { state, .. } => {
                let divider =
                    settings.comparing.compare.as_ref().map(|_| settings.comparing.split(stage.window.x) as f32);
                let on_divider = divider
                    .zip(self.cursor)
                    .is_some_and(|(x, at)| (at.x - x).abs() <= DIVIDER_GRIP * stage.pixels_per_point);
                self.drag = (state.is_pressed() && !stage.panel_has_mouse).then_some(if on_divider {
                    Drag::Divider
                } else {
                    Drag::Picture
                });
            }
            WindowEvent::CursorLeft { .. } if self.drag.is_none() => self.cursor = None,
            WindowEvent::CursorMoved { position, .. } => {
                let cursor = vec2(position.x as f32, position.y as f32);
                match (self.drag, self.cursor.replace(cursor)) {
                    (Some(Drag::Divider), _) => {
                        settings.comparing.divider = (cursor.x / stage.window.x as f32).clamp(0.0, 1.0)
                    }
                    (Some(Drag::Picture), Some(last)) => drag(cursor - last, &mut settings.scene, stage),
                    _ => {}
                }
            }
            WindowEvent::MouseWheel { delta, .. } if !stage.panel_has_mouse => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => *lines,
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y as f32 / 40.0,
                };
                zoom(ZOOM_PER_NOTCH.powf(notches), self.cursor, &mut settings.scene, stage);
            }
            _ => {}
        }
        None
    }

    fn key(&mut self, event: &KeyEvent, settings: &mut Settings, stage: Stage) -> Option<Action> {
        let PhysicalKey::Code(key) = event.physical_key else { return None };
        // A tap shorter than a frame still counts for as long as it lasted.
        self.advance(Instant::now(), settings);
        if !event.state.is_pressed() {
            self.held.remove(&key);
            return None;
        }
        let operator = &mut settings.tone.operator;
        match key {
            KeyCode::F1 => return Some(Action::TogglePanel),
            _ if stage.panel_has_keyboard => {}
            KeyCode::Escape => return Some(Action::Quit),
            KeyCode::KeyP => return Some(Action::Screenshot),
            KeyCode::ArrowLeft => return Some(Action::Step(-1)),
            KeyCode::ArrowRight => return Some(Action::Step(1)),
            KeyCode::KeyF => settings.scene.set_framing(Framing::FIT),
            _ if ([KeyCode::Space, KeyCode::BracketLeft, KeyCode::BracketRight].contains(&key)
                || DIGITS.contains(&key))
                && settings.grade.stand_in().is_some() =>
            {
                return Some(Action::ExplainTable);
            }
            KeyCode::Space if *operator == Operator::CLAMP => {
                *operator = self.parked.clone().unwrap_or(Settings::default().tone.operator)
            }
            KeyCode::Space => self.parked = Some(std::mem::replace(operator, Operator::CLAMP)),
            KeyCode::BracketLeft | KeyCode::BracketRight => {
                let all =
                    Operator::all().filter(|it| !it.needs_statistics() || settings.scene.buffer != BufferFormat::None);
                let mut all: Vec<_> = all.collect();
                if key == KeyCode::BracketLeft {
                    all.reverse();
                }
                *operator = all[all.iter().position(|it| it == operator).map_or(0, |at| (at + 1) % all.len())].clone();
            }
            KeyCode::KeyQ | KeyCode::KeyE => _ = self.held.insert(key),
            _ if WALKING_KEYS.contains(&key) && stage.picture.is_none() && settings.scene.kind == SceneKind::Tunnel => {
                settings.scene.tour = false;
                self.held.insert(key);
            }
            _ => {
                let index = DIGITS.iter().position(|&digit| digit == key)?;
                *operator = Operator::all().nth(if self.shift { index + DIGITS.len() } else { index })?;
            }
        }
        None
    }

    /// Applies the held keys for the time that has passed, whatever the frame rate.
    pub fn advance(&mut self, now: Instant, settings: &mut Settings) {
        let seconds = now.duration_since(std::mem::replace(&mut self.applied_until, now)).as_secs_f32();
        let axis = |more, less| f32::from(self.held.contains(&more)) - f32::from(self.held.contains(&less));

        let camera = &mut settings.scene.camera;
        // A walk is level, wherever the camera looks.
        let (right, ahead) = (camera.right(), Vec3::Y.cross(camera.right()));
        let heading = axis(KeyCode::KeyW, KeyCode::KeyS) * ahead + axis(KeyCode::KeyD, KeyCode::KeyA) * right;
        camera.position += heading.normalize_or_zero() * METRES_PER_SECOND * seconds;
        settings.tone.add_stops(axis(KeyCode::KeyE, KeyCode::KeyQ) * STOPS_PER_SECOND * seconds);
    }
}

fn drag(pixels: Vec2, scene: &mut settings::Scene, stage: Stage) {
    if let Some(picture) = stage.picture {
        scene.set_framing(scene.framing().dragged(pixels, picture, stage.window));
    } else if scene.kind == SceneKind::Tunnel {
        scene.tour = false;
        scene.camera.turn(pixels * vec2(1.0, -1.0) * 2.0 * scene.fov / stage.window.y as f32);
    }
}

fn zoom(factor: f32, cursor: Option<Vec2>, scene: &mut settings::Scene, stage: Stage) {
    if let Some(picture) = stage.picture {
        let (zoom, cursor) =
            (within(scene.zoom * factor, settings::ZOOM), cursor.unwrap_or(0.5 * stage.window.as_vec2()));
        scene.set_framing(scene.framing().zoomed(zoom, cursor, picture, stage.window));
    } else if scene.kind == SceneKind::Tunnel {
        scene.fov = within(scene.fov / factor, settings::FOV);
    }
}

fn within(value: f32, range: RangeInclusive<f32>) -> f32 {
    value.clamp(*range.start(), *range.end())
}

#[test]
fn held_keys_act_by_time_and_not_by_frame() {
    for frames in [4, 250] {
        let (mut settings, mut controls) = (Settings::default(), Controls::new());
        controls.held.extend([KeyCode::KeyW, KeyCode::KeyE]);
        let (start, camera) = (controls.applied_until, settings.scene.camera);
        for frame in 1..=frames {
            controls.advance(start + std::time::Duration::from_secs(1) * frame / frames, &mut settings);
        }
        assert!((settings.tone.ev - STOPS_PER_SECOND).abs() < 1e-3);
        // The default view is along +Z, and a little downwards.
        assert!(settings.scene.camera.position.abs_diff_eq(camera.position + Vec3::Z * METRES_PER_SECOND, 1e-3));
    }
}
