//! Pass 1: the tunnel and its lights, into the HDR image.

use std::mem::offset_of;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use ash::vk::{self, DescriptorType, Format, ImageUsageFlags as Usage};
use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec3};

use super::cached::Cached;
use super::shaders::{self, test_layout};
use crate::gpu::{
    Binding, Buffer, Commands, Geometry, Gpu, Image, Load, Pipeline, PipelineDesc, Sampler, Stages, Use, View,
};
use crate::scene::near_reach;
use crate::scene::tunnel::{self, Vertex};
use crate::{files, settings};

/// The twin of the block in `shaders/include/scene.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Scene {
    view_projection: Mat4,
    eye: Vec3,
    tiling: f32,
    far_intensity: f32,
    ceiling: f32,
    pixel_angle: f32,
    _padding: f32,
}

test_layout!(scene_matches_the_shader: TUNNEL_FRAG, Scene {
    view_projection, eye, tiling, far_intensity, ceiling, pixel_angle,
});

pub struct TunnelPass {
    pipeline: Pipeline,
    vertices: Buffer,
    wall: Cached<Option<PathBuf>, Image>,
    sampler: Cached<(f32, bool), Sampler>,
}

impl TunnelPass {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        const ATTRIBUTES: &[(Format, usize)] = &[
            (Format::R32G32B32_SFLOAT, offset_of!(Vertex, position)),
            (Format::R32G32B32_SFLOAT, offset_of!(Vertex, normal)),
            (Format::R32G32_SFLOAT, offset_of!(Vertex, uv)),
        ];
        let geometry = Geometry::Mesh { stride: size_of::<Vertex>(), attributes: ATTRIBUTES };
        let desc = PipelineDesc {
            name: "tunnel",
            stages: Stages::Graphics { vertex: shaders::TUNNEL_VERT, fragment: shaders::TUNNEL_FRAG, geometry },
            bindings: &[DescriptorType::COMBINED_IMAGE_SAMPLER],
            push_constants: size_of::<Scene>(),
        };
        let (vertices, usage) = (tunnel::vertices(), vk::BufferUsageFlags::VERTEX_BUFFER);
        Ok(Self {
            pipeline: Pipeline::new(gpu, desc)?,
            vertices: Buffer::with_data(gpu, "tunnel vertices", bytemuck::cast_slice(&vertices), usage)?,
            wall: Cached::default(),
            sampler: Cached::default(),
        })
    }

    /// Uploads the texture, unless it is there already.
    pub fn wall(&mut self, cmd: &Commands<'_>, settings: &settings::Scene) -> Result<View> {
        Ok(**self.wall.get(settings.texture.clone(), || upload_wall(cmd, settings.texture.as_deref()))?)
    }

    pub fn record(&mut self, cmd: &mut Commands<'_>, hdr: &View, settings: &settings::Scene) -> Result<()> {
        let wall = self.wall(cmd, settings)?;
        let sampler = self.sampler.get((settings.anisotropy, settings.mipmaps), || wall_sampler(cmd.gpu, settings))?;
        let aspect = hdr.size.x as f32 / hdr.size.y as f32;
        let scene = Scene {
            view_projection: settings.camera.view_projection(settings.fov, aspect),
            eye: settings.camera.position,
            tiling: settings.tiling,
            far_intensity: settings.light_intensity,
            ceiling: settings.buffer.ceiling(),
            pixel_angle: settings.fov.to_radians() / hdr.size.y as f32,
            _padding: 0.0,
        };

        // From inside, the walls cover every pixel.
        let inside = tunnel::encloses(settings.camera.position, near_reach(settings.fov, aspect));
        // There is no depth buffer: the inside faces of a box never hide each other.
        cmd.render(hdr, if inside { Load::DontCare } else { Load::Black }, |cmd| {
            let blinn_phong = settings.lighting == settings::Lighting::BlinnPhong;
            cmd.bind(
                &self.pipeline,
                &[blinn_phong.into(), settings.lamps.into()],
                &[Binding::sampled(&wall, sampler)],
            )?;
            cmd.push_constants(&self.pipeline, &scene);
            cmd.bind_vertices(&self.vertices);
            cmd.draw(tunnel::VERTEX_COUNT);
            Ok(())
        })
    }
}

fn upload_wall(cmd: &Commands<'_>, path: Option<&Path>) -> Result<Image> {
    let texels = files::load_texture(path)?;
    let usage = Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
    let wall =
        Image::with_mips(cmd.gpu, "wall texture", Format::R8G8B8A8_SRGB, texels.dimensions().into(), usage, u32::MAX)
            .context("cannot use the texture")?;
    cmd.barrier(&wall, Use::NONE, Use::TRANSFER_WRITE);
    cmd.upload(&wall, 0..wall.size.y, &texels)?;
    cmd.generate_mips(&wall);
    cmd.barrier(&wall, Use::TRANSFER_READ, Use::SHADER_READ);
    Ok(wall)
}

fn wall_sampler(gpu: &Arc<Gpu>, settings: &settings::Scene) -> Result<Sampler> {
    // Addressing is left at its default, which is to repeat.
    let info = vk::SamplerCreateInfo::default()
        .mag_filter(vk::Filter::LINEAR)
        .min_filter(vk::Filter::LINEAR)
        .mipmap_mode(vk::SamplerMipmapMode::LINEAR)
        .max_lod(if settings.mipmaps { vk::LOD_CLAMP_NONE } else { 0.0 })
        .max_anisotropy(settings.anisotropy);
    Sampler::new(gpu, "wall sampler", info)
}
