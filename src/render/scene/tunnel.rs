//! Pass 1: the tunnel and its lights, into the HDR image.

use std::mem::offset_of;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use ash::vk::{self, Bool32, Format, ImageUsageFlags as Usage};
use glam::{Mat4, UVec2, Vec3};

use crate::gpu::{Binding, Buffer, Commands, Gpu, Image, Load, Mesh, Pipeline, Sampler, Stages, Use, View};
use crate::render::Frame;
use crate::render::cached::Cached;
use crate::render::shaders::{self, shared};
use crate::render::tonemap::{self, Inputs};
use crate::scene::tunnel::{self, Vertex};
use crate::scene::{Pose, near_reach};
use crate::{files, settings};

shared! { block of TUNNEL_FRAG;
    struct Scene {
        view_projection: Mat4,
        eye: Vec3,
        tiling: f32,
        far_intensity: f32,
        ceiling: f32,
        pixel_angle: f32,
        _padding: f32,
    }
}

shared! { constants of TUNNEL_FRAG; struct Lighting { blinn_phong: Bool32, lamps: Bool32 } }

pub struct TunnelPass {
    pipeline: Pipeline,
    one_pass: Pipeline,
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
        let pipeline = |name, fragment| {
            let mesh = Some(Mesh { stride: size_of::<Vertex>(), attributes: ATTRIBUTES });
            Pipeline::new(name, Stages::Graphics { vertex: shaders::TUNNEL_VERT, fragment, mesh })
        };
        let (vertices, usage) = (tunnel::vertices(), vk::BufferUsageFlags::VERTEX_BUFFER);
        Ok(Self {
            pipeline: pipeline("tunnel", shaders::TUNNEL_FRAG),
            one_pass: pipeline("tunnel, tone-mapped", shaders::ONE_PASS_FRAG),
            vertices: Buffer::with_data(gpu, "tunnel vertices", bytemuck::cast_slice(&vertices), usage)?,
            wall: Cached::default(),
            sampler: Cached::default(),
        })
    }

    pub fn record(&mut self, cmd: &mut Commands<'_>, hdr: &View, settings: &settings::Scene) -> Result<()> {
        let bindings = [self.wall(cmd, settings)?, cmd.uniform(&Scene::new(settings, hdr.size))?];
        // There is no depth buffer: the inside faces of a box never hide each other.
        cmd.render(hdr, if fills(settings, hdr.size) { Load::DontCare } else { Load::Black }, |cmd| {
            cmd.bind(&self.pipeline, &Lighting::new(settings), &(), &bindings)?;
            cmd.bind_vertices(&self.vertices);
            cmd.draw(tunnel::VERTEX_COUNT);
            Ok(())
        })
    }

    /// For `--buffer none`.
    pub fn record_tone_mapped(
        &mut self,
        cmd: &mut Commands<'_>,
        target: &View,
        frame: &Frame<'_>,
        sides: &[Inputs],
    ) -> Result<()> {
        let settings = &frame.scene();
        let (wall, Lighting { blinn_phong, lamps }) = (self.wall(cmd, settings)?, Lighting::new(settings));
        let mut scenes = vec![Scene::new(settings, target.size)];
        // Only a pixel that is drawn gets tone-mapped and labelled. So the void is drawn first, as unlit walls.
        if !fills(settings, target.size) {
            let view_projection = Pose { position: Vec3::ZERO, yaw: 0.0, pitch: 0.0 }.view_projection(45.0, 1.0);
            scenes.insert(0, Scene { view_projection, ceiling: 0.0, ..scenes[0] });
        }
        tonemap::for_each_side(cmd, sides, target, frame.settings, |cmd, mut inputs| {
            (inputs.choices.blinn_phong, inputs.choices.lamps) = (blinn_phong, lamps);
            cmd.bind_vertices(&self.vertices);
            scenes.iter().try_for_each(|scene| {
                // Bindings 0 and 1 are the tunnel's own here.
                Inputs { hdr: wall, bloom: cmd.uniform(scene)?, ..inputs.clone() }.bind(cmd, &self.one_pass, None)?;
                cmd.draw(tunnel::VERTEX_COUNT);
                Ok(())
            })
        })
    }

    /// Uploads the texture, unless it is there already.
    pub fn wall(&mut self, cmd: &Commands<'_>, settings: &settings::Scene) -> Result<Binding> {
        let wall = self.wall.get(settings.texture.clone(), || upload_wall(cmd, settings.texture.as_deref()))?;
        let sampler = self.sampler.get((settings.anisotropy, settings.mipmaps), || wall_sampler(cmd.gpu, settings))?;
        Ok(Binding::sampled(wall, sampler))
    }
}

impl Scene {
    fn new(settings: &settings::Scene, size: UVec2) -> Self {
        Self {
            view_projection: settings.camera.view_projection(settings.fov, size.x as f32 / size.y as f32),
            eye: settings.camera.position,
            tiling: settings.tiling,
            far_intensity: settings.light_intensity,
            ceiling: settings.buffer.ceiling(),
            pixel_angle: settings.fov.to_radians() / size.y as f32,
            _padding: 0.0,
        }
    }
}

impl Lighting {
    fn new(settings: &settings::Scene) -> Self {
        Self { blinn_phong: (settings.lighting == settings::Lighting::BlinnPhong).into(), lamps: settings.lamps.into() }
    }
}

/// From inside, the walls cover every pixel.
fn fills(settings: &settings::Scene, size: UVec2) -> bool {
    tunnel::encloses(settings.camera.position, near_reach(settings.fov, size.x as f32 / size.y as f32))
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
