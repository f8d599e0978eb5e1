//! The `VkPipeline`s of one [`Pipeline`](super::Pipeline), each built when it is first asked for.

use std::collections::HashMap;
use std::io::Cursor;
use std::sync::{Arc, Mutex};

use anyhow::Result;
use ash::vk;

use super::device::{Gpu, lock};
use super::owned::Owned;
use super::pipeline::{Geometry, Shader, Stages};

/// The target's format, and the specialization constants: `[i]` is `layout(constant_id = i)`.
pub type Variant = (vk::Format, Vec<u32>);

pub struct Variants {
    pub layout: Owned<vk::PipelineLayout>,
    built: Mutex<HashMap<Variant, Owned<vk::Pipeline>>>,
    name: &'static str,
    stages: Stages,
    gpu: Arc<Gpu>,
}

impl Variants {
    pub fn new(gpu: &Arc<Gpu>, name: &'static str, stages: Stages, layout: Owned<vk::PipelineLayout>) -> Self {
        Self { layout, built: Mutex::default(), name, stages, gpu: gpu.clone() }
    }

    pub fn find(&self, variant: &Variant) -> Option<vk::Pipeline> {
        lock(&self.built).get(variant).map(|pipeline| **pipeline)
    }

    /// The lock is not held meanwhile, so one thread's build never holds up another's frame.
    pub fn find_or_build(&self, variant: Variant) -> Result<vk::Pipeline> {
        if let Some(pipeline) = self.find(&variant) {
            return Ok(pipeline);
        }
        let pipeline = self.build(variant.0, &variant.1)?;
        Ok(**lock(&self.built).entry(variant).or_insert(pipeline))
    }

    fn build(&self, format: vk::Format, constants: &[u32]) -> Result<Owned<vk::Pipeline>> {
        let entry = |id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 };
        let entries: Vec<_> = (0..constants.len() as u32).map(entry).collect();
        let specialization =
            vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(constants));
        let stage = |stage, module: &Owned<vk::ShaderModule>| {
            vk::PipelineShaderStageCreateInfo::default()
                .stage(stage)
                .module(**module)
                .name(c"main")
                .specialization_info(&specialization)
        };

        let created = match &self.stages {
            Stages::Graphics { vertex, fragment, geometry } => {
                let (vertex, fragment) = (self.module(vertex)?, self.module(fragment)?);
                let stages =
                    [stage(vk::ShaderStageFlags::VERTEX, &vertex), stage(vk::ShaderStageFlags::FRAGMENT, &fragment)];
                self.graphics(&stages, geometry, format)
            }
            Stages::Compute(shader) => {
                let module = self.module(shader)?;
                let info = vk::ComputePipelineCreateInfo::default()
                    .stage(stage(vk::ShaderStageFlags::COMPUTE, &module))
                    .layout(*self.layout);
                unsafe { self.gpu.device.create_compute_pipelines(vk::PipelineCache::null(), &[info], None) }
            }
        };
        Owned::new(&self.gpu, self.name, created.map(|pipelines| pipelines[0]).map_err(|(_, error)| error))
    }

    fn module(&self, shader: &Shader) -> Result<Owned<vk::ShaderModule>> {
        log::debug!("compiling {}", shader.name);
        let words = ash::util::read_spv(&mut Cursor::new(shader.spirv))?;
        let info = vk::ShaderModuleCreateInfo::default().code(&words);
        Owned::new(&self.gpu, shader.name, unsafe { self.gpu.device.create_shader_module(&info, None) })
    }

    fn graphics(
        &self,
        stages: &[vk::PipelineShaderStageCreateInfo<'_>],
        geometry: &Geometry,
        format: vk::Format,
    ) -> Result<Vec<vk::Pipeline>, (Vec<vk::Pipeline>, vk::Result)> {
        let (buffer, attributes, cull_mode) = match *geometry {
            Geometry::Generated => (None, &[][..], vk::CullModeFlags::NONE),
            Geometry::Mesh { stride, attributes } => (
                Some(vk::VertexInputBindingDescription::default().stride(stride as u32)),
                attributes,
                vk::CullModeFlags::BACK,
            ),
        };
        let attribute = |(location, &(format, offset))| vk::VertexInputAttributeDescription {
            location,
            binding: 0,
            format,
            offset: offset as u32,
        };
        let attributes: Vec<_> = (0..).zip(attributes).map(attribute).collect();
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(buffer.as_slice())
            .vertex_attribute_descriptions(&attributes);
        let assembly =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster = vk::PipelineRasterizationStateCreateInfo::default()
            .cull_mode(cull_mode)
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
            .layout(*self.layout)
            .push_next(&mut rendering);
        unsafe { self.gpu.device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None) }
    }
}
