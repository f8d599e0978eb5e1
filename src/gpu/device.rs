//! The logical device, its one queue and its memory.

use std::ffi::CString;
use std::mem::ManuallyDrop;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, ensure};
use ash::{ext, khr, vk};
use glam::UVec2;
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};

use super::{Adapter, Instance, Surface};

/// The destruction of a resource, put off until the GPU has finished with it.
pub type Retired = Box<dyn FnOnce(&Gpu) + Send>;

/// Every resource holds an `Arc<Gpu>`, so the device outlives them all.
pub struct Gpu {
    pub adapter: Adapter,
    pub(super) device: ash::Device,
    pub(super) queue: vk::Queue,
    pub(super) family: u32,
    pub(super) push_descriptor: khr::push_descriptor::Device,
    pub(super) debug: Option<ext::debug_utils::Device>,
    pub(super) allocator: ManuallyDrop<Mutex<Allocator>>,
    pub(super) retired: Mutex<Vec<Retired>>,
    pub(super) instance: Arc<Instance>,
}

impl Gpu {
    pub fn new(instance: Arc<Instance>, wanted: Option<&str>, surface: Option<&Surface>) -> Result<Arc<Self>> {
        let (adapter, family) = Adapter::choose(Adapter::all(&instance)?, wanted, surface)?;

        let mut extensions = vec![khr::push_descriptor::NAME.as_ptr()];
        if surface.is_some() {
            extensions.push(khr::swapchain::NAME.as_ptr());
            extensions.extend(adapter.offers(ext::hdr_metadata::NAME).then_some(ext::hdr_metadata::NAME.as_ptr()));
        }
        // A device that offers the portability subset (MoltenVK) requires it.
        if adapter.offers(khr::portability_subset::NAME) {
            extensions.push(khr::portability_subset::NAME.as_ptr());
        }

        let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0])];
        let features =
            vk::PhysicalDeviceFeatures::default().sampler_anisotropy(adapter.features.sampler_anisotropy == vk::TRUE);
        // Without maintenance4, the layer warns of each vertex output that a fragment shader leaves unread.
        let mut features_1_3 = vk::PhysicalDeviceVulkan13Features::default()
            .dynamic_rendering(true)
            .synchronization2(true)
            .maintenance4(true);
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features)
            .push_next(&mut features_1_3);
        let device = unsafe { instance.raw.create_device(adapter.raw, &info, None) }
            .with_context(|| format!("opening {}", adapter.name))?;

        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: device.clone(),
            physical_device: adapter.raw,
            debug_settings: Default::default(),
            buffer_device_address: false,
            // Small blocks give each large image memory of its own, which goes back when it is freed.
            allocation_sizes: gpu_allocator::AllocationSizes::new(32 << 20, 16 << 20),
        })
        .inspect_err(|_| unsafe { device.destroy_device(None) })?;

        Ok(Arc::new(Self {
            queue: unsafe { device.get_device_queue(family, 0) },
            family,
            push_descriptor: khr::push_descriptor::Device::new(&instance.raw, &device),
            debug: instance.debug_utils.then(|| ext::debug_utils::Device::new(&instance.raw, &device)),
            allocator: ManuallyDrop::new(Mutex::new(allocator)),
            retired: Mutex::default(),
            device,
            adapter,
            instance,
        }))
    }

    /// The longest side of an image that can be both drawn to and sampled.
    pub fn largest_side(&self) -> u32 {
        let limits = &self.adapter.properties.limits;
        limits.max_image_dimension2_d.min(limits.max_framebuffer_width).min(limits.max_framebuffer_height)
    }

    pub fn check_size(&self, size: UVec2) -> Result<()> {
        let (largest, name) = (self.largest_side(), &self.adapter.name);
        let UVec2 { x, y } = size;
        ensure!(x.max(y) <= largest, "{x}x{y} is too large: {name} allows {largest} pixels a side");
        Ok(())
    }

    /// Whether optimally tiled images of this format have all of `features`.
    pub fn supports(&self, format: vk::Format, features: vk::FormatFeatureFlags) -> bool {
        let properties = unsafe { self.instance.raw.get_physical_device_format_properties(self.adapter.raw, format) };
        properties.optimal_tiling_features.contains(features)
    }

    /// Gives an object the name that RenderDoc and the validation layer will show.
    pub(super) fn name(&self, handle: impl vk::Handle, name: &str) {
        if let (Some(debug), Ok(name)) = (&self.debug, CString::new(name)) {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(handle).object_name(&name);
            // An object without its name still works.
            _ = unsafe { debug.set_debug_utils_object_name(&info) };
        }
    }

    pub(super) fn retire(&self, destroy: impl FnOnce(&Gpu) + Send + 'static) {
        lock(&self.retired).push(Box::new(destroy));
    }

    /// Only while no frame is in flight.
    pub(super) fn destroy_retired(&self) {
        let retired = std::mem::take(&mut *lock(&self.retired));
        retired.into_iter().for_each(|destroy| destroy(self));
    }

    /// For teardown and for replacing the swapchain; never part of a steady frame.
    pub(super) fn wait_idle(&self) {
        // This fails when the device is lost, and a lost device is idle too.
        _ = unsafe { self.device.device_wait_idle() };
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        self.wait_idle();
        self.destroy_retired();
        // SAFETY: the allocator is not used again, and must free its memory while the device lives.
        unsafe { ManuallyDrop::drop(&mut self.allocator) };
        unsafe { self.device.destroy_device(None) };
    }
}

/// Locks, even while a panic is unwinding: resources must still be freed.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
