//! Pipelines: their layout, and a `VkPipeline` for each variant, built when it is first bound.

use std::collections::HashMap;
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::JoinHandle;

use anyhow::Result;
use ash::vk::{self, ShaderStageFlags as Stage};

use super::device::{Gpu, lock};
use super::owned::Owned;
use super::stages::{Stages, Variant};

/// Stands for one `VkPipeline` for each target format and set of specialization constants.
pub struct Pipeline {
    variants: Arc<Variants>,
    /// Taken from what the first draw gives it, so that no second list of bindings has to agree with that.
    layout: OnceLock<(Owned<vk::PipelineLayout>, Owned<vk::DescriptorSetLayout>)>,
    builder: Option<(Sender<Request>, JoinHandle<()>)>,
}

type Request = (Arc<Gpu>, vk::PipelineLayout, Variant);

struct Variants {
    name: &'static str,
    stages: Stages,
    built: Mutex<HashMap<Variant, Owned<vk::Pipeline>>>,
}

impl Pipeline {
    pub fn new(name: &'static str, stages: Stages) -> Self {
        let variants = Arc::new(Variants { name, stages, built: Mutex::default() });
        Self { variants, layout: OnceLock::new(), builder: None }
    }

    pub fn name(&self) -> &'static str {
        self.variants.name
    }

    /// Another like it, with any other SPIR-V that there is for the name of its last shader.
    pub fn with_spirv<'a>(&self, other: impl Fn(&str) -> Option<&'a [u8]>) -> Self {
        let mut stages = self.variants.stages.clone();
        let (Stages::Graphics { fragment: shader, .. } | Stages::Compute(shader)) = &mut stages;
        if let Some(spirv) = other(shader.name) {
            shader.modules = vec![spirv.to_vec().into()].into();
        }
        Self::new(self.name(), stages)
    }

    /// From now on, whenever a variant has to be built, a thread builds those that differ from it in
    /// constant 0 alone, which has `choices` values. Switching among them then finds them ready.
    pub fn build_ahead(&mut self, choices: u32) -> Result<()> {
        let ((requests, inbox), variants) = (channel(), self.variants.clone());
        self.builder = Some((requests, std::thread::Builder::new().spawn(move || variants.serve(&inbox, choices))?));
        Ok(())
    }

    pub(super) fn kind(&self) -> (Stage, vk::PipelineBindPoint) {
        match self.variants.stages {
            Stages::Graphics { .. } => (Stage::VERTEX | Stage::FRAGMENT, vk::PipelineBindPoint::GRAPHICS),
            Stages::Compute(_) => (Stage::COMPUTE, vk::PipelineBindPoint::COMPUTE),
        }
    }

    /// One set, whose descriptors are pushed at the draw: there are no pools. Every device can push 128 bytes.
    pub(super) fn layout(
        &self,
        gpu: &Arc<Gpu>,
        writes: &[vk::WriteDescriptorSet<'_>],
        push_bytes: usize,
    ) -> Result<vk::PipelineLayout> {
        if let Some((layout, _)) = self.layout.get() {
            return Ok(**layout);
        }
        let (name, stages) = (self.variants.name, self.kind().0);
        let one = vk::DescriptorSetLayoutBinding::default().descriptor_count(1).stage_flags(stages);
        let bindings: Vec<_> =
            writes.iter().map(|w| one.binding(w.dst_binding).descriptor_type(w.descriptor_type)).collect();
        let pushed = vk::DescriptorSetLayoutCreateFlags::PUSH_DESCRIPTOR_KHR;
        let info = vk::DescriptorSetLayoutCreateInfo::default().flags(pushed).bindings(&bindings);
        let set = Owned::new(gpu, name, unsafe { gpu.device.create_descriptor_set_layout(&info, None) })?;

        let range = vk::PushConstantRange::default().stage_flags(stages).size(push_bytes as u32);
        let (sets, ranges) = ([*set], (push_bytes > 0).then_some(range));
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(ranges.as_slice());
        let layout = Owned::new(gpu, name, unsafe { gpu.device.create_pipeline_layout(&info, None) })?;
        Ok(*self.layout.get_or_init(|| (layout, set)).0)
    }

    pub(super) fn variant(&self, gpu: &Arc<Gpu>, layout: vk::PipelineLayout, variant: Variant) -> Result<vk::Pipeline> {
        let is_new = !lock(&self.variants.built).contains_key(&variant);
        let pipeline = self.variants.find_or_build(gpu, layout, &variant)?;
        if let Some((requests, _)) = self.builder.as_ref().filter(|_| is_new) {
            _ = requests.send((gpu.clone(), layout, variant));
        }
        Ok(pipeline)
    }
}

impl Variants {
    /// The lock is not held meanwhile, so one thread's build never holds up another's frame.
    fn find_or_build(&self, gpu: &Arc<Gpu>, layout: vk::PipelineLayout, variant: &Variant) -> Result<vk::Pipeline> {
        if let Some(pipeline) = lock(&self.built).get(variant) {
            return Ok(**pipeline);
        }
        let pipeline = self.stages.build(gpu, self.name, layout, variant)?;
        Ok(**lock(&self.built).entry(variant.clone()).or_insert(pipeline))
    }

    fn serve(&self, inbox: &Receiver<Request>, choices: u32) {
        while let Ok((gpu, layout, mut variant)) = inbox.recv() {
            let mut choice = 0;
            while choice < choices {
                variant.1[0] = choice;
                // A failure will be met again, and reported, if the variant is ever bound.
                _ = self.find_or_build(&gpu, layout, &variant);
                match inbox.try_recv() {
                    Ok((.., newer)) => (variant, choice) = (newer, 0),
                    Err(TryRecvError::Empty) => choice += 1,
                    Err(TryRecvError::Disconnected) => return,
                }
            }
        }
    }
}

impl Drop for Pipeline {
    /// The thread uses the layout, and holds the device, which must be gone before the program ends.
    fn drop(&mut self) {
        if let Some((requests, thread)) = self.builder.take() {
            drop(requests);
            _ = thread.join();
        }
    }
}
