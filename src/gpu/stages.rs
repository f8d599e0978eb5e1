//! A pipeline's shaders and fixed state, and the making of one `VkPipeline` from them.

use std::borrow::Cow;
use std::io::Cursor;
use std::sync::Arc;

use anyhow::Result;
use ash::vk::{self, ShaderStageFlags as Stage};

use super::Gpu;
use super::owned::Owned;

#[derive(Clone)]
pub struct Shader {
    pub name: &'static str,
    /// Its SPIR-V. If there are several, specialization constant 0 says which.
    pub modules: Cow<'static, [Cow<'static, [u8]>]>,
}

#[derive(Clone)]
pub enum Stages {
    /// With no mesh, the vertex shader makes its own vertices.
    Graphics {
        vertex: Shader,
        fragment: Shader,
        mesh: Option<Mesh>,
    },
    Compute(Shader),
}

/// Triangles in a vertex buffer. Their back faces are culled.
#[derive(Clone)]
pub struct Mesh {
    pub stride: usize,
    /// The format and offset of each.
    pub attributes: &'static [(vk::Format, usize)],
}

/// The target's format, and the specialization constants: `[i]` is `layout(constant_id = i)`.
pub type Variant = (vk::Format, Vec<u32>);

impl Stages {
    pub(super) fn build(
        &self,
        gpu: &Arc<Gpu>,
        name: &str,
        layout: vk::PipelineLayout,
        (format, constants): &Variant,
    ) -> Result<Owned<vk::Pipeline>> {
        let entry = |id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 };
        let entries: Vec<_> = (0..constants.len() as u32).map(entry).collect();
        let choice = constants.first().map_or(0, |&first| first as usize);
        let constants = vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(constants));
        let stage = vk::PipelineShaderStageCreateInfo::default().name(c"main").specialization_info(&constants);

        let created = match self {
            Self::Graphics { vertex, fragment, mesh } => {
                let (vertex, fragment) = (vertex.module(gpu, choice)?, fragment.module(gpu, choice)?);
                let stages =
                    [stage.stage(Stage::VERTEX).module(*vertex), stage.stage(Stage::FRAGMENT).module(*fragment)];
                graphics(gpu, layout, &stages, mesh.as_ref(), *format)
            }
            Self::Compute(shader) => {
                let module = shader.module(gpu, choice)?;
                let stage = stage.stage(Stage::COMPUTE).module(*module);
                let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout);
                unsafe { gpu.device.create_compute_pipelines(vk::PipelineCache::null(), &[info], None) }
            }
        };
        Owned::new(gpu, name, created.map(|pipelines| pipelines[0]).map_err(|(_, error)| error))
    }
}

impl Shader {
    fn module(&self, gpu: &Arc<Gpu>, choice: usize) -> Result<Owned<vk::ShaderModule>> {
        log::debug!("compiling {}", self.name);
        let words = ash::util::read_spv(&mut Cursor::new(self.modules.get(choice).unwrap_or(&self.modules[0])))?;
        let info = vk::ShaderModuleCreateInfo::default().code(&words);
        Owned::new(gpu, self.name, unsafe { gpu.device.create_shader_module(&info, None) })
    }
}

fn graphics(
    gpu: &Gpu,
    layout: vk::PipelineLayout,
    stages: &[vk::PipelineShaderStageCreateInfo<'_>],
    mesh: Option<&Mesh>,
    format: vk::Format,
) -> Result<Vec<vk::Pipeline>, (Vec<vk::Pipeline>, vk::Result)> {
    let buffer = mesh.map(|mesh| vk::VertexInputBindingDescription::default().stride(mesh.stride as u32));
    let attribute = |(location, &(format, offset))| {
        vk::VertexInputAttributeDescription::default().location(location).format(format).offset(offset as u32)
    };
    let attributes: Vec<_> = (0..).zip(mesh.into_iter().flat_map(|mesh| mesh.attributes)).map(attribute).collect();
    let input = vk::PipelineVertexInputStateCreateInfo::default()
        .vertex_binding_descriptions(buffer.as_slice())
        .vertex_attribute_descriptions(&attributes);
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
    let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
    let raster = vk::PipelineRasterizationStateCreateInfo::default()
        .cull_mode(if mesh.is_some() { vk::CullModeFlags::BACK } else { vk::CullModeFlags::NONE })
        .front_face(vk::FrontFace::COUNTER_CLOCKWISE)
        .line_width(1.0);
    let multisample =
        vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
    let attachments =
        [vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA)];
    let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&attachments);
    let dynamic = vk::PipelineDynamicStateCreateInfo::default()
        .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
    let formats = [format];
    let mut rendering = vk::PipelineRenderingCreateInfo::default().color_attachment_formats(&formats);

    let info = vk::GraphicsPipelineCreateInfo::default()
        .stages(stages)
        .vertex_input_state(&input)
        .input_assembly_state(&assembly)
        .viewport_state(&viewport)
        .rasterization_state(&raster)
        .multisample_state(&multisample)
        .color_blend_state(&blend)
        .dynamic_state(&dynamic)
        .layout(layout)
        .push_next(&mut rendering);
    unsafe { gpu.device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None) }
}
