//! HDR rendering in two passes, and nothing else: `cargo run --example minimal`.
//!
//! ```text
//! "scene" ──> hdr colour (16-bit floats) ──> "tone map" ──> swapchain image (8-bit sRGB)
//! ```
//!
//! A display shows light from 0 to 1, and the tunnel's runs from 0.003 to 5. So pass 1 keeps the light as it
//! is, in floats, and pass 2 chooses what to show of it. `Renderer::record` is both, and comes first below.
//! Q and E change the exposure, Space turns tone mapping off and on, and Esc quits.
//!
//! To take it away, copy this folder, `assets/wood.png`, the four files of `shaders/operators` that
//! `tonemap.frag` includes, and `build.rs` without the lines that name `operator_table`. It needs the crates
//! ash, ash-window, winit, gpu-allocator, glam and image, and shaderc to build, as in `Cargo.toml`.
#![allow(unsafe_code)]

use std::{error::Error, ffi::CStr, mem::ManuallyDrop, mem::swap, process::ExitCode};

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};
use ash::vk::{CommandBuffer, Extent2D, Format, ImageUsageFlags as Usage};
use ash::{ext, khr};
use glam::camera::rh::{proj, view};
use glam::{Vec3, vec3};
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::{KeyCode, PhysicalKey};
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use winit::window::{Window, WindowId};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Half floats reach 65504, in steps of a thousandth of the value. Every device can draw to them.
const HDR_FORMAT: Format = Format::R16G16B16A16_SFLOAT;

/// In the order of the `switch` in `tonemap.frag`.
const OPERATORS: [&str; 4] = ["clamp", "reinhard", "exposure", "aces"];

/// The push constants of `tonemap.frag`.
#[derive(Clone, Copy)]
struct Tone {
    exposure: f32,
    curve: u32,
}

/// The SPIR-V that `build.rs` made of a shader in this folder.
macro_rules! spirv {
    ($name:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/examples/minimal/", $name, ".spv"))
    };
}

// ---- 1. The two passes --------------------------------------------------------------------------

/// One way to use an image: in which stage, with what access, and in which layout.
#[derive(Clone, Copy)]
struct Use(Stage, Access, Layout);

const DRAWING: Use =
    Use(Stage::COLOR_ATTACHMENT_OUTPUT, Access::COLOR_ATTACHMENT_WRITE, Layout::COLOR_ATTACHMENT_OPTIMAL);
const SAMPLING: Use = Use(Stage::FRAGMENT_SHADER, Access::SHADER_READ, Layout::SHADER_READ_ONLY_OPTIMAL);

impl Renderer {
    fn record(&self, cmd: CommandBuffer, screen: &Image, tone: Tone) {
        let (gpu, aspect) = (&self.gpu, self.size.width as f32 / self.size.height as f32);
        let camera = proj::vulkan::perspective(45f32.to_radians(), aspect, 0.1, 100.0)
            * view::look_to_mat4(vec3(0.0, -0.6, -1.0), vec3(0.0, -0.0875, 1.0).normalize(), Vec3::Y);

        // Barrier 1. The last frame's pass 2 may still be reading the HDR image, so wait before writing over it.
        // A read leaves nothing to flush, and UNDEFINED says that the old contents are not wanted.
        gpu.barrier(cmd, self.hdr.image, Use(Stage::FRAGMENT_SHADER, Access::NONE, Layout::UNDEFINED), DRAWING);

        // Pass 1: the wall texture and four lights give linear light, far above 1.
        let camera = camera.to_cols_array().map(f32::to_ne_bytes);
        self.pass(cmd, &self.scene, &self.wall, &self.hdr, camera.as_flattened(), 36);

        // Barrier 2. Pass 2's fragment shader must see what pass 1 wrote, in a layout that it can sample.
        gpu.barrier(cmd, self.hdr.image, DRAWING, SAMPLING);

        // Barrier 3. The display may still have the swapchain image. The submit waits for the "acquired"
        // semaphore at the output stage, so starting from that stage puts the change of layout after the wait.
        gpu.barrier(cmd, screen.image, Use(Stage::COLOR_ATTACHMENT_OUTPUT, Access::NONE, Layout::UNDEFINED), DRAWING);

        // Pass 2: the exposure and the operator give display light, which the sRGB format encodes as it stores.
        // Push constants travel in the command buffer, so a new exposure needs no buffer and no wait.
        let tone = [tone.exposure.to_ne_bytes(), tone.curve.to_ne_bytes()];
        self.pass(cmd, &self.tonemap, &self.hdr, screen, tone.as_flattened(), 3);

        // Barrier 4. Presenting needs a layout of its own. The submit signals the "rendered" semaphore at the
        // output stage, so ending at that stage puts the change of layout before the signal.
        gpu.barrier(
            cmd,
            screen.image,
            DRAWING,
            Use(Stage::COLOR_ATTACHMENT_OUTPUT, Access::NONE, Layout::PRESENT_SRC_KHR),
        );
    }

    /// Each pass samples one image and draws into another, under a label that RenderDoc shows.
    fn pass(&self, cmd: CommandBuffer, pass: &Pass, source: &Image, target: &Image, push: &[u8], vertices: u32) {
        let Gpu { device, push_descriptor, debug, .. } = &self.gpu;
        let sampled = [vk::DescriptorImageInfo::default()
            .sampler(self.sampler)
            .image_view(source.view)
            .image_layout(Layout::SHADER_READ_ONLY_OPTIMAL)];
        let write = vk::WriteDescriptorSet::default()
            .descriptor_type(vk::DescriptorType::COMBINED_IMAGE_SAMPLER)
            .image_info(&sampled);
        // There is no depth buffer: with back faces culled, the inside faces of a box never overlap.
        let attachments = [vk::RenderingAttachmentInfo::default()
            .image_view(target.view)
            .image_layout(Layout::COLOR_ATTACHMENT_OPTIMAL)
            .load_op(vk::AttachmentLoadOp::CLEAR)
            .store_op(vk::AttachmentStoreOp::STORE)];
        let area = vk::Rect2D::from(self.size);
        let rendering = vk::RenderingInfo::default().render_area(area).layer_count(1).color_attachments(&attachments);
        let viewport = vk::Viewport::default().width(self.size.width as f32).height(self.size.height as f32);
        let label = vk::DebugUtilsLabelEXT::default().label_name(pass.name);
        unsafe {
            debug.iter().for_each(|debug| debug.cmd_begin_debug_utils_label(cmd, &label));
            device.cmd_begin_rendering(cmd, &rendering);
            device.cmd_set_viewport(cmd, 0, &[viewport.max_depth(1.0)]);
            device.cmd_set_scissor(cmd, 0, &[area]);
            device.cmd_bind_pipeline(cmd, vk::PipelineBindPoint::GRAPHICS, pass.pipeline);
            // A pushed descriptor needs no pool or set, and so nothing to update when the HDR image is replaced.
            push_descriptor.cmd_push_descriptor_set(cmd, vk::PipelineBindPoint::GRAPHICS, self.layout, 0, &[write]);
            device.cmd_push_constants(cmd, self.layout, vk::ShaderStageFlags::ALL_GRAPHICS, 0, push);
            device.cmd_draw(cmd, vertices, 1, 0, 0);
            device.cmd_end_rendering(cmd);
            debug.iter().for_each(|debug| debug.cmd_end_debug_utils_label(cmd));
        }
    }
}

// ---- 2. A frame: wait, acquire, record, submit, present -----------------------------------------

/// What each of the two frames in flight has to itself: the host records one while the GPU runs the other.
#[derive(Clone, Copy, Default)]
struct Frame {
    commands: CommandBuffer,
    finished: vk::Fence,
    acquired: vk::Semaphore,
}

impl Renderer {
    /// Tries until a frame is shown, as on Wayland no redraw comes before that. With no area, it waits for a resize.
    fn show(&mut self, window: &Window, tone: Tone) -> Result<()> {
        while !self.stale || self.resize(window)? {
            self.stale = !self.frame(window, tone)?;
            if !self.stale {
                window.request_redraw();
                break;
            }
        }
        Ok(())
    }

    /// False if the swapchain is out of date. That is no failure, and can happen even to a new one.
    fn frame(&mut self, window: &Window, tone: Tone) -> Result<bool> {
        self.frames.rotate_left(1);
        let Frame { commands, finished, acquired } = self.frames[0];
        let Gpu { device, swapchains, queue, .. } = &self.gpu;
        unsafe { device.wait_for_fences(&[finished], true, u64::MAX) }?;

        // A suboptimal image is still drawn: some surfaces stay so, and a new size comes as an event anyway.
        let result = unsafe { swapchains.acquire_next_image(self.swapchain, u64::MAX, acquired, vk::Fence::null()) };
        if result == Err(vk::Result::ERROR_OUT_OF_DATE_KHR) {
            return Ok(false);
        }
        let (index, _suboptimal) = result?;
        let (screen, rendered) = &self.screens[index as usize];

        // The fence is reset only now that a submit will signal it again.
        unsafe { device.reset_fences(&[finished]) }?;
        let at_output = |semaphore| {
            [vk::SemaphoreSubmitInfo::default().semaphore(semaphore).stage_mask(Stage::COLOR_ATTACHMENT_OUTPUT)]
        };
        let (wait, signal) = (at_output(acquired), at_output(*rendered));
        let submit = vk::SubmitInfo2::default().wait_semaphore_infos(&wait).signal_semaphore_infos(&signal);
        self.gpu.submit(commands, submit, finished, || self.record(commands, screen, tone))?;

        let (wait, chains, indices) = ([*rendered], [self.swapchain], [index]);
        let present = vk::PresentInfoKHR::default().wait_semaphores(&wait).swapchains(&chains).image_indices(&indices);
        // On Wayland this holds the next redraw while the window is hidden, in place of a present that blocks.
        window.pre_present_notify();
        match unsafe { swapchains.queue_present(*queue, &present) } {
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => Ok(false),
            result => Ok(result.map(|_suboptimal| true)?),
        }
    }

    /// Makes the swapchain and the HDR image, at the window's size. False if that has no area.
    fn resize(&mut self, window: &Window) -> Result<bool> {
        unsafe { self.gpu.device.device_wait_idle() }?;
        let Gpu { surfaces, physical, surface, .. } = &self.gpu;
        let limits = unsafe { surfaces.get_physical_device_surface_capabilities(*physical, *surface) }?;
        // On Windows and X11 both limits are the surface's own size. On Wayland and macOS, ours decides.
        let (wanted, least, most) = (window.inner_size(), limits.min_image_extent, limits.max_image_extent);
        self.size.width = wanted.width.max(least.width).min(most.width);
        self.size.height = wanted.height.max(least.height).min(most.height);
        if [wanted.width, wanted.height, self.size.width, self.size.height].contains(&0) {
            return Ok(false);
        }

        // A maximum of 0 means that there is none. The lowest alpha mode is OPAQUE wherever that is offered.
        let most_images = if limits.max_image_count == 0 { u32::MAX } else { limits.max_image_count };
        let alpha = 1 << limits.supported_composite_alpha.as_raw().trailing_zeros();
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(*surface)
            .min_image_count((limits.min_image_count + 1).min(most_images))
            .image_format(self.format)
            .image_color_space(vk::ColorSpaceKHR::SRGB_NONLINEAR)
            .image_extent(self.size)
            .image_array_layers(1)
            .image_usage(Usage::COLOR_ATTACHMENT)
            .pre_transform(limits.current_transform)
            .composite_alpha(vk::CompositeAlphaFlagsKHR::from_raw(alpha))
            .present_mode(vk::PresentModeKHR::FIFO)
            .old_swapchain(self.swapchain);
        let new = unsafe { self.gpu.swapchains.create_swapchain(&info, None) }?;
        self.destroy_sized();
        self.swapchain = new;

        for image in unsafe { self.gpu.swapchains.get_swapchain_images(new) }? {
            // One semaphore per image, not per frame in flight: no fence tells when a present has finished
            // with it. Only acquiring the same image again does.
            let rendered = unsafe { self.gpu.device.create_semaphore(&Default::default(), None) }?;
            let (screen, _) = self.screens.push_mut((Image { image, ..Default::default() }, rendered));
            screen.view = self.gpu.view(image, self.format)?;
        }
        let usage = Usage::COLOR_ATTACHMENT | Usage::SAMPLED;
        self.hdr.create(&mut self.gpu, c"hdr colour", HDR_FORMAT, self.size, usage)?;
        Ok(true)
    }
}

// ---- 3. What the passes need --------------------------------------------------------------------

#[derive(Default)]
struct Pass {
    name: &'static CStr,
    pipeline: vk::Pipeline,
}

/// Each handle starts as null, which is safe to destroy, so `drop` can clean up after a failure at any step.
struct Renderer {
    layout: vk::PipelineLayout,
    set_layout: vk::DescriptorSetLayout,
    scene: Pass,
    tonemap: Pass,
    sampler: vk::Sampler,
    wall: Image,
    pool: vk::CommandPool,
    frames: [Frame; 2],
    /// Of the swapchain.
    format: Format,
    /// Whether the four fields below have to be made again.
    stale: bool,
    size: Extent2D,
    hdr: Image,
    swapchain: vk::SwapchainKHR,
    /// Each swapchain image, and the semaphore that says it has been rendered.
    screens: Vec<(Image, vk::Semaphore)>,
    gpu: Gpu,
}

impl Renderer {
    fn new(gpu: Gpu) -> Result<Self> {
        // A format means nothing without its colour space, so look for the pair.
        let offered = unsafe { gpu.surfaces.get_physical_device_surface_formats(gpu.physical, gpu.surface) }?;
        let color_space = vk::ColorSpaceKHR::SRGB_NONLINEAR;
        let format = [Format::B8G8R8A8_SRGB, Format::R8G8B8A8_SRGB]
            .into_iter()
            .find(|&format| offered.contains(&vk::SurfaceFormatKHR { format, color_space }))
            .ok_or("the window offers no sRGB format")?;
        let (layout, set_layout, scene, tonemap, sampler, wall) = Default::default();
        let (pool, frames, size, hdr, swapchain, screens) = Default::default();
        #[rustfmt::skip]
        let mut this = Self {
            layout, set_layout, scene, tonemap, sampler, wall, pool, frames, format,
            stale: true, size, hdr, swapchain, screens, gpu,
        };
        this.create_frames()?;
        this.create_pipelines()?;
        this.create_wall()?;
        Ok(this)
    }

    fn create_frames(&mut self) -> Result<()> {
        let device = &self.gpu.device;
        let resettable = vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER;
        let info = vk::CommandPoolCreateInfo::default().flags(resettable).queue_family_index(self.gpu.family);
        self.pool = unsafe { device.create_command_pool(&info, None) }?;
        for frame in &mut self.frames {
            let one = vk::CommandBufferAllocateInfo::default().command_pool(self.pool).command_buffer_count(1);
            // Signalled, as the first frames have nothing to wait for.
            let signalled = vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED);
            frame.commands = unsafe { device.allocate_command_buffers(&one) }?[0];
            frame.finished = unsafe { device.create_fence(&signalled, None) }?;
            frame.acquired = unsafe { device.create_semaphore(&Default::default(), None) }?;
        }
        Ok(())
    }

    /// One layout serves both passes: one image to sample, and push constants as large as a matrix.
    fn create_pipelines(&mut self) -> Result<()> {
        let bindings = [vk::DescriptorSetLayoutBinding::default()
            .descriptor_type(vk::DescriptorType::COMBINED_IMAGE_SAMPLER)
            .descriptor_count(1)
            .stage_flags(vk::ShaderStageFlags::FRAGMENT)];
        let pushed = vk::DescriptorSetLayoutCreateFlags::PUSH_DESCRIPTOR_KHR;
        let info = vk::DescriptorSetLayoutCreateInfo::default().flags(pushed).bindings(&bindings);
        self.set_layout = unsafe { self.gpu.device.create_descriptor_set_layout(&info, None) }?;

        let sets = [self.set_layout];
        let ranges = [vk::PushConstantRange::default().stage_flags(vk::ShaderStageFlags::ALL_GRAPHICS).size(64)];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&ranges);
        self.layout = unsafe { self.gpu.device.create_pipeline_layout(&info, None) }?;

        self.scene = self.create_pass(c"scene", [spirv!("tunnel.vert"), spirv!("tunnel.frag")], HDR_FORMAT)?;
        self.tonemap = self.create_pass(c"tone map", [spirv!("tonemap.vert"), spirv!("tonemap.frag")], self.format)?;
        Ok(())
    }

    fn create_pass(&self, name: &'static CStr, [vertex, fragment]: [&[u8]; 2], target: Format) -> Result<Pass> {
        let device = &self.gpu.device;
        let module = |spirv| -> Result<_> {
            // This copies the bytes into words, which are aligned as Vulkan needs.
            let code = ash::util::read_spv(&mut std::io::Cursor::new(spirv))?;
            Ok(unsafe { device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None) }?)
        };
        let stage = vk::PipelineShaderStageCreateInfo::default().name(c"main");
        let stages = [
            stage.stage(vk::ShaderStageFlags::VERTEX).module(module(vertex)?),
            stage.stage(vk::ShaderStageFlags::FRAGMENT).module(module(fragment)?),
        ];
        let no_vertex_buffers = vk::PipelineVertexInputStateCreateInfo::default();
        let triangles =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let culling =
            vk::PipelineRasterizationStateCreateInfo::default().cull_mode(vk::CullModeFlags::BACK).line_width(1.0);
        let samples =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let opaque = [vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA)];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&opaque);
        // These two are given at each pass, so a pipeline outlives any resize.
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let formats = [target];
        let mut rendering = vk::PipelineRenderingCreateInfo::default().color_attachment_formats(&formats);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&no_vertex_buffers)
            .input_assembly_state(&triangles)
            .viewport_state(&viewport)
            .rasterization_state(&culling)
            .multisample_state(&samples)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(self.layout)
            .push_next(&mut rendering);
        let created = unsafe { device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None) };
        stages.iter().for_each(|stage| unsafe { device.destroy_shader_module(stage.module, None) });
        Ok(Pass { name, pipeline: created.map_err(|(_, error)| error)?[0] })
    }

    /// The far walls are seen almost edge on. Mipmaps stop them shimmering, and anisotropy keeps them sharp.
    fn create_wall(&mut self) -> Result<()> {
        let info = vk::SamplerCreateInfo::default()
            .mag_filter(vk::Filter::LINEAR)
            .min_filter(vk::Filter::LINEAR)
            .mipmap_mode(vk::SamplerMipmapMode::LINEAR)
            .max_lod(vk::LOD_CLAMP_NONE)
            .anisotropy_enable(self.gpu.has_anisotropy)
            .max_anisotropy(16.0);
        self.sampler = unsafe { self.gpu.device.create_sampler(&info, None) }?;

        let texels = image::load_from_memory(include_bytes!("../../assets/wood.png"))?.into_rgba8();
        let size = Extent2D { width: texels.width(), height: texels.height() };
        let usage = Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        self.wall.create(&mut self.gpu, c"wall texture", Format::R8G8B8A8_SRGB, size, usage)?;

        // The texels go by way of a buffer that the host can write.
        let info = vk::BufferCreateInfo::default().size(texels.len() as u64).usage(vk::BufferUsageFlags::TRANSFER_SRC);
        let (staging, mut memory) = (unsafe { self.gpu.device.create_buffer(&info, None) }?, Allocation::default());
        let mut upload = || -> Result<()> {
            let needs = unsafe { self.gpu.device.get_buffer_memory_requirements(staging) };
            memory = self.gpu.allocate(needs, MemoryLocation::CpuToGpu)?;
            memory.mapped_slice_mut().ok_or("the buffer is not mapped")?[..texels.len()].copy_from_slice(&texels);
            unsafe { self.gpu.device.bind_buffer_memory(staging, memory.memory(), memory.offset()) }?;
            let cmd = self.frames[0].commands;
            self.gpu.submit(cmd, Default::default(), vk::Fence::null(), || self.fill_wall(cmd, staging, size))?;
            Ok(unsafe { self.gpu.device.device_wait_idle() }?)
        };
        let uploaded = upload();
        unsafe { self.gpu.device.destroy_buffer(staging, None) };
        self.gpu.allocator.free(memory)?;
        uploaded
    }

    /// Copies to the first mip level, and halves each level into the next. A blit filters sRGB in linear light.
    fn fill_wall(&self, cmd: CommandBuffer, staging: vk::Buffer, size: Extent2D) {
        // One layout allows both ends of a blit, so each barrier can cover the whole image.
        let copying = Use(Stage::ALL_TRANSFER, Access::TRANSFER_READ | Access::TRANSFER_WRITE, Layout::GENERAL);
        let (gpu, image, layout) = (&self.gpu, self.wall.image, Layout::GENERAL);
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
        let corners = |level: u32| {
            [
                vk::Offset3D::default(),
                vk::Offset3D { x: size.width as i32 >> level, y: size.height as i32 >> level, z: 1 },
            ]
        };
        gpu.barrier(cmd, image, Use(Stage::NONE, Access::NONE, Layout::UNDEFINED), copying);
        let copy = vk::BufferImageCopy::default().image_subresource(layers).image_extent(size.into());
        unsafe { gpu.device.cmd_copy_buffer_to_image(cmd, staging, image, layout, &[copy]) };
        for level in 1..mip_levels(size) {
            gpu.barrier(cmd, image, copying, copying);
            let blit = vk::ImageBlit::default()
                .src_subresource(layers.mip_level(level - 1))
                .src_offsets(corners(level - 1))
                .dst_subresource(layers.mip_level(level))
                .dst_offsets(corners(level));
            unsafe { gpu.device.cmd_blit_image(cmd, image, layout, image, layout, &[blit], vk::Filter::LINEAR) };
        }
        gpu.barrier(cmd, image, copying, SAMPLING);
    }

    fn destroy_sized(&mut self) {
        self.hdr.destroy(&mut self.gpu);
        for (screen, rendered) in self.screens.drain(..) {
            // The image itself is the swapchain's.
            unsafe { self.gpu.device.destroy_image_view(screen.view, None) };
            unsafe { self.gpu.device.destroy_semaphore(rendered, None) };
        }
        unsafe { self.gpu.swapchains.destroy_swapchain(self.swapchain, None) };
    }
}

impl Drop for Renderer {
    fn drop(&mut self) {
        // This fails when the device is lost, and a lost device is idle too.
        _ = unsafe { self.gpu.device.device_wait_idle() };
        self.destroy_sized();
        self.wall.destroy(&mut self.gpu);
        let device = &self.gpu.device;
        unsafe {
            for frame in self.frames {
                device.destroy_fence(frame.finished, None);
                device.destroy_semaphore(frame.acquired, None);
            }
            device.destroy_command_pool(self.pool, None);
            device.destroy_sampler(self.sampler, None);
            device.destroy_pipeline(self.scene.pipeline, None);
            device.destroy_pipeline(self.tonemap.pipeline, None);
            device.destroy_pipeline_layout(self.layout, None);
            device.destroy_descriptor_set_layout(self.set_layout, None);
        }
    }
}

#[derive(Default)]
struct Image {
    image: vk::Image,
    view: vk::ImageView,
    memory: Allocation,
}

/// Every mip level of a colour image.
const WHOLE_IMAGE: vk::ImageSubresourceRange = vk::ImageSubresourceRange {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    base_mip_level: 0,
    level_count: vk::REMAINING_MIP_LEVELS,
    base_array_layer: 0,
    layer_count: 1,
};

fn mip_levels(size: Extent2D) -> u32 {
    size.width.min(size.height).ilog2() + 1
}

impl Image {
    /// An image that is not drawn to is a texture, and gets mip levels.
    fn create(&mut self, gpu: &mut Gpu, name: &CStr, format: Format, size: Extent2D, usage: Usage) -> Result<()> {
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(size.into())
            .mip_levels(if usage.contains(Usage::COLOR_ATTACHMENT) { 1 } else { mip_levels(size) })
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(usage);
        self.image = unsafe { gpu.device.create_image(&info, None) }?;
        let needs = unsafe { gpu.device.get_image_memory_requirements(self.image) };
        self.memory = gpu.allocate(needs, MemoryLocation::GpuOnly)?;
        unsafe { gpu.device.bind_image_memory(self.image, self.memory.memory(), self.memory.offset()) }?;
        self.view = gpu.view(self.image, format)?;
        let name = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(self.image).object_name(name);
        Ok(gpu.debug.iter().try_for_each(|debug| unsafe { debug.set_debug_utils_object_name(&name) })?)
    }

    fn destroy(&mut self, gpu: &mut Gpu) {
        let Self { image, view, memory } = std::mem::take(self);
        unsafe { gpu.device.destroy_image_view(view, None) };
        unsafe { gpu.device.destroy_image(image, None) };
        _ = gpu.allocator.free(memory);
    }
}

// ---- 4. The device ------------------------------------------------------------------------------

struct Gpu {
    /// Holds the Vulkan library open.
    _entry: ash::Entry,
    instance: ash::Instance,
    surface: vk::SurfaceKHR,
    physical: vk::PhysicalDevice,
    has_anisotropy: bool,
    device: ash::Device,
    family: u32,
    queue: vk::Queue,
    allocator: ManuallyDrop<Allocator>,
    surfaces: khr::surface::Instance,
    swapchains: khr::swapchain::Device,
    push_descriptor: khr::push_descriptor::Device,
    debug: Option<ext::debug_utils::Device>,
}

fn lists(extensions: &[vk::ExtensionProperties], name: &CStr) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

impl Gpu {
    /// A failure here ends the program, which frees whatever had been made.
    fn new(window: &Window) -> Result<Self> {
        let entry = unsafe { ash::Entry::load() }.map_err(|error| format!("Vulkan is not installed: {error}"))?;
        let (display, handle) = (window.display_handle()?.as_raw(), window.window_handle()?.as_raw());

        // The layer prints what it finds. Set VK_LAYER_VALIDATE_SYNC=1, and it checks the barriers too.
        let validation = c"VK_LAYER_KHRONOS_validation";
        let installed = unsafe { entry.enumerate_instance_layer_properties() }?;
        let validate = cfg!(debug_assertions) && installed.iter().any(|it| it.layer_name_as_c_str() == Ok(validation));
        if cfg!(debug_assertions) && !validate {
            eprintln!("warning: the Vulkan validation layer is not installed");
        }
        let layers = validate.then_some(validation.as_ptr());

        // Labels are optional. MoltenVK's devices are hidden from a program that does not ask for portability.
        let offered = unsafe { entry.enumerate_instance_extension_properties(None) }?;
        let optional = [ext::debug_utils::NAME, khr::portability_enumeration::NAME];
        let [has_labels, portable] = optional.map(|name| lists(&offered, name));
        let mut extensions = ash_window::enumerate_required_extensions(display)?.to_vec();
        extensions.extend(optional.iter().filter(|name| lists(&offered, name)).map(|name| name.as_ptr()));
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
        let info = vk::InstanceCreateInfo::default()
            .flags(if portable { vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR } else { Default::default() })
            .application_info(&application)
            .enabled_layer_names(layers.as_slice())
            .enabled_extension_names(&extensions);
        let instance = unsafe { entry.create_instance(&info, None) }
            .map_err(|error| format!("no Vulkan driver can draw to this window: {error}"))?;
        let surface = unsafe { ash_window::create_surface(&entry, &instance, display, handle, None) }?;
        let surfaces = khr::surface::Instance::new(&entry, &instance);

        // The best device that has what we use, and a queue that can both draw and present.
        let mut candidates = unsafe { instance.enumerate_physical_devices() }?;
        candidates.sort_by_key(|&it| match unsafe { instance.get_physical_device_properties(it) }.device_type {
            vk::PhysicalDeviceType::DISCRETE_GPU => 0,
            vk::PhysicalDeviceType::CPU => 2,
            _ => 1,
        });
        let needed = [khr::swapchain::NAME, khr::push_descriptor::NAME];
        let usable = |physical| unsafe {
            let offered = instance.enumerate_device_extension_properties(physical).ok()?;
            let mut has = vk::PhysicalDeviceVulkan13Features::default();
            let mut features = vk::PhysicalDeviceFeatures2::default().push_next(&mut has);
            instance.get_physical_device_features2(physical, &mut features);
            let families = instance.get_physical_device_queue_family_properties(physical);
            let family = (0..families.len() as u32).find(|&index| {
                families[index as usize].queue_flags.contains(vk::QueueFlags::GRAPHICS)
                    && surfaces.get_physical_device_surface_support(physical, index, surface) == Ok(true)
            })?;
            let will_do = has.dynamic_rendering == vk::TRUE && needed.iter().all(|name| lists(&offered, name));
            will_do.then_some((physical, family, offered))
        };
        let (physical, family, offered) = (candidates.into_iter().find_map(usable))
            .ok_or("no GPU that can draw to this window has Vulkan 1.3 and VK_KHR_push_descriptor")?;

        // A device that offers the portability subset requires it.
        let subset = Some(khr::portability_subset::NAME).filter(|name| lists(&offered, name));
        let extensions: Vec<_> = needed.into_iter().chain(subset).map(CStr::as_ptr).collect();
        let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0])];
        let has_anisotropy = unsafe { instance.get_physical_device_features(physical) }.sampler_anisotropy == vk::TRUE;
        let features = vk::PhysicalDeviceFeatures::default().sampler_anisotropy(has_anisotropy);
        let mut modern = vk::PhysicalDeviceVulkan13Features::default().dynamic_rendering(true).synchronization2(true);
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features)
            .push_next(&mut modern);
        let device = unsafe { instance.create_device(physical, &info, None) }?;

        let allocator = ManuallyDrop::new(Allocator::new(&AllocatorCreateDesc {
            instance: instance.clone(),
            device: device.clone(),
            physical_device: physical,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: Default::default(),
        })?);
        #[rustfmt::skip]
        let gpu = Self {
            queue: unsafe { device.get_device_queue(family, 0) },
            swapchains: khr::swapchain::Device::new(&instance, &device),
            push_descriptor: khr::push_descriptor::Device::new(&instance, &device),
            debug: has_labels.then(|| ext::debug_utils::Device::new(&instance, &device)),
            _entry: entry, instance, surface, physical, has_anisotropy, device, family, allocator, surfaces,
        };
        Ok(gpu)
    }

    /// Makes the image's next use wait for its last, and changes its layout between the two.
    fn barrier(&self, cmd: CommandBuffer, image: vk::Image, last: Use, next: Use) {
        let barriers = [vk::ImageMemoryBarrier2::default()
            .src_stage_mask(last.0)
            .src_access_mask(last.1)
            .old_layout(last.2)
            .dst_stage_mask(next.0)
            .dst_access_mask(next.1)
            .new_layout(next.2)
            .image(image)
            .subresource_range(WHOLE_IMAGE)];
        unsafe {
            self.device.cmd_pipeline_barrier2(cmd, &vk::DependencyInfo::default().image_memory_barriers(&barriers))
        };
    }

    /// Records `cmd` afresh, and submits it with the semaphores in `info`.
    fn submit(&self, cmd: CommandBuffer, info: vk::SubmitInfo2, fence: vk::Fence, record: impl Fn()) -> Result<()> {
        let once = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        unsafe { self.device.begin_command_buffer(cmd, &once) }?;
        record();
        unsafe { self.device.end_command_buffer(cmd) }?;
        let commands = [vk::CommandBufferSubmitInfo::default().command_buffer(cmd)];
        Ok(unsafe { self.device.queue_submit2(self.queue, &[info.command_buffer_infos(&commands)], fence) }?)
    }

    fn allocate(&mut self, requirements: vk::MemoryRequirements, location: MemoryLocation) -> Result<Allocation> {
        // Here only buffers are for the host, and only buffers are laid out linearly.
        let (linear, allocation_scheme) = (location != MemoryLocation::GpuOnly, AllocationScheme::GpuAllocatorManaged);
        let description = AllocationCreateDesc { name: "", requirements, location, linear, allocation_scheme };
        Ok(self.allocator.allocate(&description)?)
    }

    fn view(&self, image: vk::Image, format: Format) -> Result<vk::ImageView> {
        let info = vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D).format(format);
        Ok(unsafe { self.device.create_image_view(&info.subresource_range(WHOLE_IMAGE), None) }?)
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        unsafe {
            // The allocator frees its memory, which it can do only while the device lives.
            ManuallyDrop::drop(&mut self.allocator);
            self.device.destroy_device(None);
            self.surfaces.destroy_surface(self.surface, None);
            self.instance.destroy_instance(None);
        }
    }
}

// ---- 5. The window ------------------------------------------------------------------------------

/// The eye goes by ratios, so Q and E scale the exposure. This is a quarter of a stop.
const STEP: f32 = 1.189_207;

struct App {
    tone: Tone,
    /// The operator that Space brings back.
    parked: u32,
    /// In this order, so that the surface goes before its window.
    open: Option<(Renderer, Window)>,
    /// winit's handlers return nothing, so a failure waits here for the loop to end.
    result: Result<()>,
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let size = winit::dpi::LogicalSize::new(1280, 720);
        let open = || -> Result<_> {
            let window = event_loop.create_window(Window::default_attributes().with_inner_size(size))?;
            Ok(Some((Renderer::new(Gpu::new(&window)?)?, window)))
        };
        self.result = open().map(|open| self.open = open).inspect_err(|_| event_loop.exit());
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some((renderer, window)) = self.open.as_mut().filter(|_| !event_loop.exiting()) else { return };
        match event {
            WindowEvent::CloseRequested => event_loop.exit(),
            WindowEvent::Resized(_) => renderer.stale = true,
            WindowEvent::KeyboardInput { event, .. } if event.state.is_pressed() => match event.physical_key {
                PhysicalKey::Code(KeyCode::KeyQ) => self.tone.exposure = (self.tone.exposure / STEP).max(1e-6),
                PhysicalKey::Code(KeyCode::KeyE) => self.tone.exposure = (self.tone.exposure * STEP).clamp(1e-6, 1e6),
                PhysicalKey::Code(KeyCode::Space) if !event.repeat => swap(&mut self.tone.curve, &mut self.parked),
                PhysicalKey::Code(KeyCode::Escape) => event_loop.exit(),
                _ => {}
            },
            WindowEvent::RedrawRequested => {
                self.result = renderer.show(window, self.tone).inspect_err(|_| event_loop.exit());
                return;
            }
            WindowEvent::Focused(_) => {}
            _ => return,
        }
        let (operator, exposure) = (OPERATORS[self.tone.curve as usize], self.tone.exposure);
        window.set_title(&format!("hdr-tunnel | operator {operator} | exposure {exposure:.3}"));
        window.request_redraw();
    }

    /// The surface must go while the connection to the display is still open.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open = None;
    }
}

fn run() -> Result<()> {
    const USAGE: &str = "usage: minimal [--operator clamp|reinhard|exposure|aces] [--exposure 0..1000000]";
    let mut tone = Tone { exposure: 1.0, curve: 2 };
    let mut words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    while let Some(flag) = words.next() {
        let value = words.next().ok_or(USAGE)?;
        match flag.as_str() {
            "--operator" => tone.curve = OPERATORS.iter().position(|&name| name == value).ok_or(USAGE)? as u32,
            "--exposure" => tone.exposure = value.parse().ok().filter(|x| (0.0..=1e6).contains(x)).ok_or(USAGE)?,
            _ => return Err(USAGE.into()),
        }
    }
    let mut app = App { tone, parked: 0, open: None, result: Ok(()) };
    EventLoop::new()?.run_app(&mut app)?;
    app.result
}

fn main() -> ExitCode {
    run().inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
