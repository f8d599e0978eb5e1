//! Pipelines. Each variant (a target format and specialization constants) is built when first bound.

use std::collections::HashMap;
use std::io::Cursor;
use std::sync::{Arc, Mutex};

use anyhow::Result;
use ash::vk;

use super::device::{Gpu, lock};
use super::owned::Owned;

/// A shader as `build.rs` compiled it.
pub struct Shader {
    pub name: &'static str,
    pub spirv: &'static [u8],
}

pub struct PipelineDesc<'a> {
    pub name: &'static str,
    pub stages: Stages,
    /// The types of bindings 0, 1, 2… of set 0. They are pushed at the draw: there are no descriptor pools.
    pub bindings: &'a [vk::DescriptorType],
    /// In bytes. Every device allows 128.
    pub push_constants: usize,
}

pub enum Stages {
    Graphics { vertex: Shader, fragment: Shader, geometry: Geometry },
    Compute(Shader),
}

pub enum Geometry {
    /// The vertex shader makes its own vertices.
    Generated,
    /// Triangles in a vertex buffer, as `(format, offset)` attributes. Back faces are culled.
    Mesh { stride: usize, attributes: &'static [(vk::Format, usize)] },
}

type Variant = (vk::Format, Vec<u32>);

pub struct Pipeline {
    pub(super) layout: Owned<vk::PipelineLayout>,
    pub(super) stage_flags: vk::ShaderStageFlags,
    pub(super) bind_point: vk::PipelineBindPoint,
    variants: Mutex<HashMap<Variant, Owned<vk::Pipeline>>>,
    name: &'static str,
    stages: Stages,
    gpu: Arc<Gpu>,
    _set_layout: Owned<vk::DescriptorSetLayout>,
}

impl Pipeline {
    pub fn new(gpu: &Arc<Gpu>, desc: PipelineDesc<'_>) -> Result<Self> {
        let (stage_flags, bind_point) = match desc.stages {
            Stages::Graphics { .. } => {
                (vk::ShaderStageFlags::VERTEX | vk::ShaderStageFlags::FRAGMENT, vk::PipelineBindPoint::GRAPHICS)
            }
            Stages::Compute(_) => (vk::ShaderStageFlags::COMPUTE, vk::PipelineBindPoint::COMPUTE),
        };

        let binding = |(index, &kind)| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(index)
                .descriptor_type(kind)
                .descriptor_count(1)
                .stage_flags(stage_flags)
        };
        let bindings: Vec<_> = (0..).zip(desc.bindings).map(binding).collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default()
            .flags(vk::DescriptorSetLayoutCreateFlags::PUSH_DESCRIPTOR_KHR)
            .bindings(&bindings);
        let set_layout = Owned::new(gpu, desc.name, unsafe { gpu.device.create_descriptor_set_layout(&info, None) })?;

        let range = vk::PushConstantRange::default().stage_flags(stage_flags).size(desc.push_constants as u32);
        let ranges = (range.size > 0).then_some(range);
        let sets = [*set_layout];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(ranges.as_slice());
        let layout = Owned::new(gpu, desc.name, unsafe { gpu.device.create_pipeline_layout(&info, None) })?;

        Ok(Self {
            layout,
            stage_flags,
            bind_point,
            variants: Mutex::default(),
            name: desc.name,
            stages: desc.stages,
            gpu: gpu.clone(),
            _set_layout: set_layout,
        })
    }

    /// `constants[i]` is the value of `layout(constant_id = i)`.
    pub(super) fn variant(&self, format: vk::Format, constants: &[u32]) -> Result<vk::Pipeline> {
        let key = (format, constants.to_vec());
        if let Some(pipeline) = lock(&self.variants).get(&key) {
            return Ok(**pipeline);
        }
        let pipeline = self.build(format, constants)?;
        Ok(**lock(&self.variants).entry(key).or_insert(pipeline))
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
