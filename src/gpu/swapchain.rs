//! The swapchain: acquiring an image, presenting it, and following the window's size.

use std::sync::Arc;

use anyhow::{Context, Result};
use ash::{ext, khr, vk};
use glam::UVec2;

use super::owned::Owned;
use super::surface::swapchain_size;
use super::{Commands, Gpu, Surface, View, extent};

pub struct Swapchain {
    raw: vk::SwapchainKHR,
    api: khr::swapchain::Device,
    images: Vec<SwapchainImage>,
    format: vk::SurfaceFormatKHR,
    /// For an HDR display: the x and y of red, green, blue and white, and the peak in nits.
    metadata: Option<([f32; 8], f32)>,
    present_mode: vk::PresentModeKHR,
    /// The window's size when the swapchain was built, or `None` if it must be built again.
    built_for: Option<UVec2>,
    acquired: Option<u32>,
    /// Whether a present has been rejected, and none has been accepted since.
    rejected: bool,
    /// Whether the last frame was reported as suboptimal, and whether this one has been.
    suboptimal: [bool; 2],
    gpu: Arc<Gpu>,
    pub surface: Surface,
}

struct SwapchainImage {
    view: View,
    /// One per image, not per frame in flight: a present holds it until that image is acquired again.
    rendered: Owned<vk::Semaphore>,
    _owner: Owned<vk::ImageView>,
}

impl Swapchain {
    pub fn new(gpu: &Arc<Gpu>, surface: Surface, format: vk::SurfaceFormatKHR, vsync: bool) -> Result<Self> {
        let offered = unsafe { surface.api.get_physical_device_surface_present_modes(gpu.adapter.raw, surface.raw) }?;
        // FIFO is the one mode that every surface has.
        let present_mode = [vk::PresentModeKHR::IMMEDIATE, vk::PresentModeKHR::MAILBOX]
            .into_iter()
            .find(|mode| !vsync && offered.contains(mode))
            .unwrap_or(vk::PresentModeKHR::FIFO);
        Ok(Self {
            raw: vk::SwapchainKHR::null(),
            api: khr::swapchain::Device::new(&gpu.instance.raw, &gpu.device),
            images: Vec::new(),
            format,
            metadata: None,
            present_mode,
            built_for: None,
            acquired: None,
            rejected: false,
            suboptimal: [false; 2],
            gpu: gpu.clone(),
            surface,
        })
    }

    /// Whether the next `acquire` will build a new swapchain.
    pub fn is_stale(&self) -> bool {
        self.built_for != Some(self.window_size())
    }

    /// If the window changed during a rebuild and then changed back, `built_for` matches it but the images do not.
    pub fn window_resized(&mut self) {
        self.built_for.take_if(|window| *window != self.images[0].view.size);
    }

    /// Whether the next frame must come unasked. On Wayland, winit holds back every redraw until the
    /// compositor has answered the last present, and a present that was rejected never reached it.
    pub fn owes_a_frame(&self) -> bool {
        self.rejected
    }

    /// Takes effect from the next image.
    pub fn configure(&mut self, format: vk::SurfaceFormatKHR, metadata: Option<([f32; 8], f32)>) {
        if std::mem::replace(&mut self.format, format) != format {
            self.built_for = None;
        }
        if std::mem::replace(&mut self.metadata, metadata) != metadata && self.built_for.is_some() {
            self.send_metadata();
        }
    }

    /// The image for the frame that `cmd` is recording, in `Use::PRESENT`. It is `None` if the
    /// window has no area, or changed just now: even a new swapchain can be out of date.
    pub fn acquire(&mut self, cmd: &mut Commands<'_>) -> Result<Option<View>> {
        if self.is_stale() && !self.rebuild(self.window_size())? {
            return Ok(None);
        }
        let result = unsafe { self.api.acquire_next_image(self.raw, u64::MAX, *cmd.slot.acquired, vk::Fence::null()) };
        self.note_staleness(result.map(|(_, suboptimal)| suboptimal)).context("acquiring a swapchain image")?;

        // A suboptimal image has still been acquired and its semaphore will signal, so it must be used.
        self.acquired = result.ok().map(|(index, _)| index);
        let image = self.acquired.map(|index| &self.images[index as usize]);
        cmd.rendered = image.map(|image| *image.rendered);
        Ok(image.map(|image| image.view))
    }

    /// Presents the acquired image, if there is one, after its frame has been submitted. True if it was shown.
    pub fn present(&mut self) -> Result<bool> {
        let Some(index) = self.acquired.take() else { return Ok(false) };
        let (wait, swapchains, indices) = ([*self.images[index as usize].rendered], [self.raw], [index]);
        let info = vk::PresentInfoKHR::default().wait_semaphores(&wait).swapchains(&swapchains).image_indices(&indices);
        // On Wayland this holds the next frame until the compositor wants it, in place of a blocked present.
        if self.present_mode == vk::PresentModeKHR::FIFO {
            self.surface.window.pre_present_notify();
        }
        let result = unsafe { self.api.queue_present(self.gpu.queue, &info) };
        self.note_staleness(result).context("presenting")?;
        self.rejected = result.is_err();

        // Some surfaces stay suboptimal whatever is built for them, so one try is all that they get.
        let [before, now] = self.suboptimal;
        self.suboptimal = [now, false];
        if now && !before {
            self.replace_soon();
        }
        Ok(!self.rejected)
    }

    fn note_staleness(&mut self, result: Result<bool, vk::Result>) -> Result<(), vk::Result> {
        match result {
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => self.replace_soon(),
            result => self.suboptimal[1] |= result?,
        }
        Ok(())
    }

    fn replace_soon(&mut self) {
        self.built_for = None;
        self.surface.window.request_redraw();
    }

    fn window_size(&self) -> UVec2 {
        <[u32; 2]>::from(self.surface.window.inner_size()).into()
    }

    /// False if the window has no area.
    fn rebuild(&mut self, window: UVec2) -> Result<bool> {
        let (gpu, surface) = (&self.gpu, &self.surface);
        // No fence tells when a present has finished with the old images and semaphores.
        // The wait comes first, so that the size is as fresh as it can be.
        gpu.wait_idle();
        let capabilities =
            unsafe { surface.api.get_physical_device_surface_capabilities(gpu.adapter.raw, surface.raw) }?;
        let Some(size) = swapchain_size(&capabilities, window) else {
            self.rejected = false;
            return Ok(false);
        };

        let most_images = if capabilities.max_image_count == 0 { u32::MAX } else { capabilities.max_image_count };
        // The lowest bit on offer, which is OPAQUE wherever that is supported.
        let alpha = 1 << capabilities.supported_composite_alpha.as_raw().trailing_zeros();
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(surface.raw)
            .min_image_count((capabilities.min_image_count + 1).min(most_images))
            .image_format(self.format.format)
            .image_color_space(self.format.color_space)
            .image_extent(extent(size))
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .pre_transform(capabilities.current_transform)
            .composite_alpha(vk::CompositeAlphaFlagsKHR::from_raw(alpha))
            .present_mode(self.present_mode)
            .clipped(true)
            .old_swapchain(self.raw);

        let new = unsafe { self.api.create_swapchain(&info, None) }.context("creating the swapchain")?;
        self.images.clear();
        unsafe { self.api.destroy_swapchain(std::mem::replace(&mut self.raw, new), None) };
        gpu.name(new, "swapchain");

        for (index, image) in unsafe { self.api.get_swapchain_images(new) }?.into_iter().enumerate() {
            let name = format!("swapchain image {index}");
            gpu.name(image, &name);
            let (view, owner) = View::create(gpu, &name, image, self.format.format, size, 0..1)?;
            let rendered = Owned::new(gpu, &format!("{name} rendered"), unsafe {
                gpu.device.create_semaphore(&Default::default(), None)
            })?;
            self.images.push(SwapchainImage { view, rendered, _owner: owner });
        }
        self.built_for = Some(window);
        self.send_metadata();
        Ok(true)
    }

    /// Metadata belongs to a swapchain, so each new one must be told again.
    fn send_metadata(&self) {
        let Some((xy, peak_nits)) = self.metadata.filter(|_| self.gpu.adapter.offers(ext::hdr_metadata::NAME)) else {
            return;
        };
        let point = |index: usize| vk::XYColorEXT { x: xy[2 * index], y: xy[2 * index + 1] };
        let metadata = vk::HdrMetadataEXT::default()
            .display_primary_red(point(0))
            .display_primary_green(point(1))
            .display_primary_blue(point(2))
            .white_point(point(3))
            .max_luminance(peak_nits)
            .max_content_light_level(peak_nits)
            // A true bound. 0 would mean "not known", but a Wayland compositor may end the connection for it.
            .max_frame_average_light_level(peak_nits);
        let api = ext::hdr_metadata::Device::new(&self.gpu.instance.raw, &self.gpu.device);
        unsafe { api.set_hdr_metadata(&[self.raw], &[metadata]) };
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        self.gpu.wait_idle();
        unsafe { self.api.destroy_swapchain(self.raw, None) };
    }
}
