//! Pipelines: their shaders, and their layout.

use std::sync::Arc;
use std::sync::mpsc::{Sender, TryRecvError, channel};
use std::thread::JoinHandle;

use anyhow::Result;
use ash::vk;

use super::Gpu;
use super::owned::Owned;
use super::variants::{Variant, Variants};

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

/// Stands for one `VkPipeline` for each target format and set of specialization constants.
pub struct Pipeline {
    pub(super) stage_flags: vk::ShaderStageFlags,
    pub(super) bind_point: vk::PipelineBindPoint,
    variants: Arc<Variants>,
    builder: Option<(Sender<Variant>, JoinHandle<()>)>,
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

        let variants = Arc::new(Variants::new(gpu, desc.name, desc.stages, layout));
        Ok(Self { stage_flags, bind_point, variants, builder: None, _set_layout: set_layout })
    }

    /// From now on, whenever a variant has to be built, a thread builds those that differ from it in
    /// constant 0 alone, which has `choices` values. Switching among them then finds them ready.
    pub fn build_ahead(&mut self, choices: u32) -> Result<()> {
        let (requests, inbox) = channel::<Variant>();
        let variants = self.variants.clone();
        let work = move || {
            while let Ok(mut variant) = inbox.recv() {
                let mut choice = 0;
                while choice < choices {
                    variant.1[0] = choice;
                    // A failure will be met again, and reported, if the variant is ever bound.
                    _ = variants.find_or_build(variant.clone());
                    match inbox.try_recv() {
                        Ok(newer) => (variant, choice) = (newer, 0),
                        Err(TryRecvError::Empty) => choice += 1,
                        Err(TryRecvError::Disconnected) => return,
                    }
                }
            }
        };
        self.builder = Some((requests, std::thread::Builder::new().spawn(work)?));
        Ok(())
    }

    pub(super) fn layout(&self) -> vk::PipelineLayout {
        *self.variants.layout
    }

    pub(super) fn variant(&self, variant: Variant) -> Result<vk::Pipeline> {
        let is_new = self.variants.find(&variant).is_none();
        let pipeline = self.variants.find_or_build(variant.clone())?;
        if let Some((requests, _)) = self.builder.as_ref().filter(|_| is_new) {
            _ = requests.send(variant);
        }
        Ok(pipeline)
    }
}

impl Drop for Pipeline {
    /// The thread holds the device, which must be gone before the program ends.
    fn drop(&mut self) {
        if let Some((requests, thread)) = self.builder.take() {
            drop(requests);
            _ = thread.join();
        }
    }
}
