//! What the keys and the mouse do to the settings.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::time::Instant;

use glam::{UVec2, Vec2, vec2};
use winit::event::{KeyEvent, MouseScrollDelta, WindowEvent};
use winit::keyboard::{KeyCode, PhysicalKey};

use crate::scene::Framing;
use crate::settings::{self, Operator, Settings};

const METRES_PER_SECOND: f32 = 5.0;
const STOPS_PER_SECOND: f32 = 2.0;
const ZOOM_PER_NOTCH: f32 = 1.1;

/// Keys go by position, so that they keep their shape on any layout.
const HELD_KEYS: [KeyCode; 6] =
    [KeyCode::KeyW, KeyCode::KeyA, KeyCode::KeyS, KeyCode::KeyD, KeyCode::KeyQ, KeyCode::KeyE];
const DIGITS: [KeyCode; 10] = {
    use KeyCode::*;
    [Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9, Digit0]
};

/// What a key asks of the viewer, beyond a change of settings.
pub enum Action {
    Quit,
    Screenshot,
    /// Go forward or back through the files.
    Step(isize),
}

/// What the mouse is moving over.
#[derive(Clone, Copy)]
pub struct Stage {
    pub window: UVec2,
    /// `None` in the tunnel.
    pub picture: Option<UVec2>,
}

pub struct Controls {
    held: HashSet<KeyCode>,
    /// The held keys have had their effect up to this moment.
    applied_until: Instant,
    cursor: Option<Vec2>,
    dragging: bool,
    shift: bool,
    /// The operator that Space will bring back.
    parked: Option<Operator>,
}

impl Controls {
    pub fn new() -> Self {
        Self {
            held: HashSet::new(),
            applied_until: Instant::now(),
            cursor: None,
            dragging: false,
            shift: false,
            parked: None,
        }
    }

    pub fn is_moving(&self) -> bool {
        !self.held.is_empty()
    }

    pub fn handle(&mut self, event: &WindowEvent, settings: &mut Settings, stage: Stage) -> Option<Action> {
        match event {
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } if !event.repeat => {
                return self.key(event, settings);
            }
            // Releases go to whichever window has the focus now.
            WindowEvent::Focused(false) => {
                self.held.clear();
                self.dragging = false;
            }
            WindowEvent::ModifiersChanged(modifiers) => self.shift = modifiers.state().shift_key(),
            WindowEvent::MouseInput { state, .. } => self.dragging = state.is_pressed(),
            WindowEvent::CursorMoved { position, .. } => {
                let cursor = vec2(position.x as f32, position.y as f32);
                if let Some(last) = self.cursor.replace(cursor).filter(|_| self.dragging) {
                    drag(cursor - last, &mut settings.scene, stage);
                }
            }
            WindowEvent::MouseWheel { delta, .. } => {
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

    fn key(&mut self, event: &KeyEvent, settings: &mut Settings) -> Option<Action> {
        let PhysicalKey::Code(key) = event.physical_key else { return None };
        // A tap shorter than a frame still counts for as long as it lasted.
        self.advance(Instant::now(), settings);
        if !event.state.is_pressed() {
            self.held.remove(&key);
            return None;
        }
        let operator = &mut settings.tone.operator;
        match key {
            KeyCode::Escape => return Some(Action::Quit),
            KeyCode::KeyP => return Some(Action::Screenshot),
            KeyCode::ArrowLeft => return Some(Action::Step(-1)),
            KeyCode::ArrowRight => return Some(Action::Step(1)),
            KeyCode::KeyF => settings.scene.set_framing(Framing::FIT),
            KeyCode::Space if *operator == Operator::CLAMP => *operator = self.parked.unwrap_or(*operator),
            KeyCode::Space => self.parked = Some(std::mem::replace(operator, Operator::CLAMP)),
            _ if HELD_KEYS.contains(&key) => _ = self.held.insert(key),
            _ => {
                let index = DIGITS.iter().position(|&digit| digit == key)?;
                *operator = *Operator::all().get(if self.shift { index + DIGITS.len() } else { index })?;
            }
        }
        None
    }

    /// Applies the held keys for the time that has passed, whatever the frame rate.
    pub fn advance(&mut self, now: Instant, settings: &mut Settings) {
        let seconds = now.duration_since(std::mem::replace(&mut self.applied_until, now)).as_secs_f32();
        let axis = |more, less| f32::from(self.held.contains(&more)) - f32::from(self.held.contains(&less));

        let camera = &mut settings.scene.camera;
        let heading =
            axis(KeyCode::KeyW, KeyCode::KeyS) * camera.forward() + axis(KeyCode::KeyD, KeyCode::KeyA) * camera.right();
        camera.position += heading.normalize_or_zero() * METRES_PER_SECOND * seconds;

        let ev = settings.tone.ev + axis(KeyCode::KeyE, KeyCode::KeyQ) * STOPS_PER_SECOND * seconds;
        settings.tone.ev = within(ev, settings::EV);
    }
}

fn drag(pixels: Vec2, scene: &mut settings::Scene, stage: Stage) {
    let mut framing = scene.framing();
    match stage.picture {
        Some(picture) => framing.drag(pixels, picture, stage.window),
        None => scene.camera.turn(pixels * vec2(1.0, -1.0) * 2.0 * scene.fov / stage.window.y as f32),
    }
    scene.set_framing(framing);
}

fn zoom(factor: f32, cursor: Option<Vec2>, scene: &mut settings::Scene, stage: Stage) {
    let mut framing = scene.framing();
    let cursor = cursor.unwrap_or(0.5 * stage.window.as_vec2());
    match stage.picture {
        Some(picture) => framing.zoom_to(within(framing.zoom * factor, settings::ZOOM), cursor, picture, stage.window),
        None => scene.fov = within(scene.fov / factor, settings::FOV),
    }
    scene.set_framing(framing);
}

fn within(value: f32, range: RangeInclusive<f32>) -> f32 {
    value.clamp(*range.start(), *range.end())
}

#[test]
fn held_keys_act_by_time_and_not_by_frame() {
    use clap::Parser;
    for frames in [4, 250] {
        let mut settings = crate::cli::Cli::parse_from(["", "--camera", "0,0,0,90,0"]).settings;
        let mut controls = Controls::new();
        controls.held.extend([KeyCode::KeyW, KeyCode::KeyE]);
        let start = controls.applied_until;
        for frame in 1..=frames {
            controls.advance(start + std::time::Duration::from_secs(1) * frame / frames, &mut settings);
        }
        assert!((settings.tone.ev - STOPS_PER_SECOND).abs() < 1e-3);
        assert!(settings.scene.camera.position.abs_diff_eq(glam::Vec3::Z * METRES_PER_SECOND, 1e-3));
    }
}
