//! The scene of LearnOpenGL's HDR chapter (Joey de Vries): a long box, seen from inside.
//! Its four lights are in `shaders/scene/lighting.glsl`.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, vec2, vec3};

const CENTER: Vec3 = vec3(0.0, 0.0, 25.0);
const HALF_SIZE: Vec3 = vec3(2.5, 2.5, 27.5);

pub const VERTEX_COUNT: usize = 36;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
}

/// Whether a ball round `point` is wholly inside.
pub fn encloses(point: Vec3, radius: f32) -> bool {
    ((point - CENTER).abs() + radius).cmplt(HALF_SIZE).all()
}

/// Two triangles a face, counter-clockwise from inside.
pub fn vertices() -> Vec<Vertex> {
    const QUAD: [(f32, f32); 6] = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)];
    let face = |normal: Vec3| {
        let across = vec3(normal.z, normal.x, normal.y);
        QUAD.map(|(a, b)| {
            let corner = a * across + b * normal.cross(across) - normal;
            let uv = match normal.abs() {
                Vec3::X => vec2(corner.y, -corner.z),
                Vec3::Y => vec2(corner.x, -corner.z),
                _ => vec2(corner.x, corner.y),
            };
            Vertex { position: CENTER + corner * HALF_SIZE, normal, uv: 0.5 * uv + 0.5 }
        })
    };
    Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]).flat_map(face).collect()
}
