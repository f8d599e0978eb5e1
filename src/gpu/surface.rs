//! A window's surface, and what it can show.

use std::sync::Arc;

use anyhow::{Context, Result};
use ash::{khr, vk};
use glam::UVec2;
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use winit::window::Window;

use super::{Gpu, Instance};

pub struct Surface {
    pub(super) raw: vk::SurfaceKHR,
    pub(super) api: khr::surface::Instance,
    /// Held, like the instance, so that it outlives the surface.
    pub(super) window: Arc<Window>,
    _instance: Arc<Instance>,
}

impl Surface {
    pub fn new(instance: &Arc<Instance>, window: &Arc<Window>) -> Result<Self> {
        let (display, handle) = (window.display_handle()?.as_raw(), window.window_handle()?.as_raw());
        let raw = unsafe { ash_window::create_surface(&instance.entry, &instance.raw, display, handle, None) }
            .context("creating the window's surface")?;
        let api = khr::surface::Instance::new(&instance.entry, &instance.raw);
        Ok(Self { raw, api, window: window.clone(), _instance: instance.clone() })
    }

    /// The pairs of format and colour space on offer.
    pub fn formats(&self, gpu: &Gpu) -> Result<Vec<vk::SurfaceFormatKHR>> {
        Ok(unsafe { self.api.get_physical_device_surface_formats(gpu.adapter.raw, self.raw) }?)
    }

    pub(super) fn reachable_from(&self, adapter: vk::PhysicalDevice, family: u32) -> bool {
        unsafe { self.api.get_physical_device_surface_support(adapter, family, self.raw) }.unwrap_or(false)
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        unsafe { self.api.destroy_surface(self.raw, None) };
    }
}

/// The size for a swapchain, or `None` while the window has no area.
pub fn swapchain_size(capabilities: &vk::SurfaceCapabilitiesKHR, window: UVec2) -> Option<UVec2> {
    let size = |extent: vk::Extent2D| UVec2::new(extent.width, extent.height);
    let chosen = match size(capabilities.current_extent) {
        // On Wayland the surface takes whatever size the swapchain has.
        UVec2::MAX => window.max(size(capabilities.min_image_extent)).min(size(capabilities.max_image_extent)),
        current => current,
    };
    (window.min(chosen).min_element() > 0).then_some(chosen)
}

#[test]
fn the_swapchain_follows_the_surface_or_else_the_window() {
    let size = |current: UVec2, window: [u32; 2]| {
        let capabilities = vk::SurfaceCapabilitiesKHR::default()
            .current_extent(super::extent(current))
            .min_image_extent(super::extent(UVec2::splat(2)))
            .max_image_extent(super::extent(UVec2::splat(4096)));
        swapchain_size(&capabilities, window.into()).map(|size| size.to_array())
    };
    assert_eq!(size(UVec2::new(800, 600), [640, 480]), Some([800, 600]));
    assert_eq!(size(UVec2::MAX, [5000, 1]), Some([4096, 2]));
    assert_eq!(size(UVec2::new(800, 0), [800, 600]), None);
    assert_eq!(size(UVec2::MAX, [0, 0]), None);
}
