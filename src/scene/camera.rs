//! A first-person camera in a right-handed world with +Y up.

use glam::camera::rh::{proj, view};
use glam::{Mat4, Vec2, Vec3};

const NEAR: f32 = 0.1;
const FAR: f32 = 100.0;

/// Angles are in degrees. Yaw 90 looks along +Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    pub position: Vec3,
    pub yaw: f32,
    pub pitch: f32,
}

/// How far the corners of the near plane are from the eye.
pub fn near_reach(fov_degrees: f32, aspect: f32) -> f32 {
    let half_height = (0.5 * fov_degrees).to_radians().tan();
    NEAR * Vec3::new(half_height * aspect, half_height, 1.0).length()
}

impl Pose {
    pub fn forward(&self) -> Vec3 {
        let (yaw, pitch) = (self.yaw.to_radians(), self.pitch.to_radians());
        Vec3::new(yaw.cos() * pitch.cos(), pitch.sin(), yaw.sin() * pitch.cos())
    }

    /// From the yaw alone, so that it is defined when the camera looks straight up.
    pub fn right(&self) -> Vec3 {
        let yaw = self.yaw.to_radians();
        Vec3::new(-yaw.sin(), 0.0, yaw.cos())
    }

    /// Turns right by `degrees.x` and up by `degrees.y`.
    pub fn turn(&mut self, degrees: Vec2) {
        self.yaw = (self.yaw + degrees.x) % 360.0;
        self.pitch = (self.pitch + degrees.y).clamp(-90.0, 90.0);
    }

    /// To clip space with Y down and depth from 0 to 1, where OpenGL has Y up and depth from -1.
    pub fn view_projection(&self, fov_degrees: f32, aspect: f32) -> Mat4 {
        let up = self.right().cross(self.forward());
        proj::vulkan::perspective(fov_degrees.to_radians(), aspect, NEAR, FAR)
            * view::look_to_mat4(self.position, self.forward(), up)
    }
}
