//! A window's surface, and what it can show.

use std::sync::Arc;

use anyhow::{Context, Result};
use ash::{khr, vk};
use glam::UVec2;
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawWindowHandle};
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

    pub fn is_wayland(&self) -> bool {
        self.window.window_handle().is_ok_and(|handle| matches!(handle.as_raw(), RawWindowHandle::Wayland(_)))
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
///
/// On Windows and X11 both limits are the surface's current extent. That extent itself will not do: Wayland
/// has none, and on macOS it keeps the pixel density of the monitor on which the window was opened.
pub fn swapchain_size(capabilities: &vk::SurfaceCapabilitiesKHR, window: UVec2) -> Option<UVec2> {
    let size = |extent: vk::Extent2D| UVec2::new(extent.width, extent.height);
    let chosen = window.max(size(capabilities.min_image_extent)).min(size(capabilities.max_image_extent));
    (window.min(chosen).min(size(capabilities.current_extent)).min_element() > 0).then_some(chosen)
}

#[test]
fn the_swapchain_follows_the_window_within_the_surfaces_limits() {
    let size = |[current, least, most]: [[u32; 2]; 3], window: [u32; 2]| {
        let capabilities = vk::SurfaceCapabilitiesKHR::default()
            .current_extent(super::extent(current.into()))
            .min_image_extent(super::extent(least.into()))
            .max_image_extent(super::extent(most.into()));
        swapchain_size(&capabilities, window.into()).map(|size| size.to_array())
    };
    let (wayland, macos) = ([[u32::MAX; 2], [2; 2], [4096; 2]], [[400, 300], [1; 2], [16384; 2]]);
    assert_eq!(size([[800, 600]; 3], [640, 480]), Some([800, 600]));
    assert_eq!(size([[800, 0]; 3], [800, 600]), None);
    assert_eq!(size(wayland, [5000, 1]), Some([4096, 2]));
    assert_eq!(size(wayland, [0, 0]), None);
    assert_eq!(size(macos, [800, 600]), Some([800, 600]));
}
