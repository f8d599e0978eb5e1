//! The physical devices of the machine, and the choice among them.

use std::ffi::CStr;
use std::fmt;

use anyhow::{Context, Result, anyhow, bail, ensure};
use ash::{khr, vk};

use super::instance::{Instance, NO_DRIVER, lists};
use super::{RenderDoc, Surface};

pub struct Adapter {
    pub name: String,
    pub is_moltenvk: bool,
    pub(super) raw: vk::PhysicalDevice,
    pub(super) properties: vk::PhysicalDeviceProperties,
    pub(super) features: vk::PhysicalDeviceFeatures,
    pub(super) families: Vec<vk::QueueFamilyProperties>,
    pub(super) largest_allocation: u64,
    /// Dynamic rendering, synchronization2 and maintenance4, which version 1.3 guarantees.
    has_features: bool,
    extensions: Vec<vk::ExtensionProperties>,
    index: usize,
}

impl Adapter {
    pub fn all(instance: &Instance) -> Result<Vec<Self>> {
        let instance = &instance.raw;
        let devices = unsafe { instance.enumerate_physical_devices() }.context(NO_DRIVER)?;
        ensure!(!devices.is_empty(), NO_DRIVER);
        let describe = |(index, raw)| {
            let properties = unsafe { instance.get_physical_device_properties(raw) };
            let mut limits = vk::PhysicalDeviceMaintenance3Properties::default();
            let mut driver = vk::PhysicalDeviceDriverProperties::default();
            let mut needed = vk::PhysicalDeviceVulkan13Features::default();
            // RenderDoc says 1.2 of a 1.3 device whose buffer addresses it cannot replay, and we use none.
            let least = if RenderDoc::is_attached() { vk::API_VERSION_1_2 } else { vk::API_VERSION_1_3 };
            if properties.api_version >= least {
                let mut more = vk::PhysicalDeviceProperties2::default().push_next(&mut limits).push_next(&mut driver);
                let mut features = vk::PhysicalDeviceFeatures2::default().push_next(&mut needed);
                unsafe { instance.get_physical_device_properties2(raw, &mut more) };
                unsafe { instance.get_physical_device_features2(raw, &mut features) };
            }
            Ok(Self {
                is_moltenvk: driver.driver_id == vk::DriverId::MOLTENVK,
                largest_allocation: limits.max_memory_allocation_size,
                has_features: [needed.dynamic_rendering, needed.synchronization2, needed.maintenance4] == [vk::TRUE; 3],
                name: properties.device_name_as_c_str()?.to_string_lossy().into_owned(),
                raw,
                properties,
                features: unsafe { instance.get_physical_device_features(raw) },
                families: unsafe { instance.get_physical_device_queue_family_properties(raw) },
                extensions: unsafe { instance.enumerate_device_extension_properties(raw) }?,
                index,
            })
        };
        devices.into_iter().enumerate().map(describe).collect()
    }

    /// The best usable adapter that matches `wanted` (an index, or part of a name), and its queue family.
    pub(super) fn choose(mut all: Vec<Self>, wanted: Option<&str>, surface: Option<&Surface>) -> Result<(Self, u32)> {
        let listing: String = all.iter().map(|adapter| format!("\n    {adapter}")).collect();
        if let Some(wanted) = wanted {
            // A number can be either: "1" is an index, and "4090" is part of a name.
            let index = wanted.parse().ok().filter(|&index: &usize| index < 100);
            all.retain(|adapter| match index {
                Some(index) => adapter.index == index,
                None => adapter.name.to_lowercase().contains(&wanted.to_lowercase()),
            });
            ensure!(!all.is_empty(), "no GPU matches --gpu {wanted}\n  Choose from:{listing}");
        }
        all.sort_by_key(|adapter| adapter.kind().0);

        let mut reasons = Vec::new();
        for adapter in all {
            match adapter.queue_family(surface) {
                Ok(family) => {
                    reasons.iter().for_each(|reason| log::warn!("{reason}, so {} is used", adapter.name));
                    return Ok((adapter, family));
                }
                Err(reason) => reasons.push(format!("{} {reason}", adapter.name)),
            }
        }
        bail!("no usable GPU\n  {}.\n  This machine has:{listing}", reasons.join(".\n  "))
    }

    pub fn is_cpu(&self) -> bool {
        self.properties.device_type == vk::PhysicalDeviceType::CPU
    }

    pub(super) fn offers(&self, extension: &CStr) -> bool {
        lists(&self.extensions, extension)
    }

    /// One family that draws, computes and presents, or the reason that this adapter will not do.
    fn queue_family(&self, surface: Option<&Surface>) -> Result<u32> {
        ensure!(self.has_features, "lacks Vulkan 1.3");
        ensure!(self.offers(khr::push_descriptor::NAME), "lacks VK_KHR_push_descriptor");
        ensure!(surface.is_none() || self.offers(khr::swapchain::NAME), "cannot draw to a window");
        let usable = |&(index, family): &(u32, &vk::QueueFamilyProperties)| {
            family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE)
                && surface.is_none_or(|surface| surface.reachable_from(self.raw, index))
        };
        let family = (0..).zip(&self.families).find(usable);
        family.map(|(index, _)| index).ok_or_else(|| anyhow!("has no queue that can both draw and present here"))
    }

    /// A rank, best first, and a word.
    fn kind(&self) -> (u8, &'static str) {
        match self.properties.device_type {
            vk::PhysicalDeviceType::DISCRETE_GPU => (0, "discrete"),
            vk::PhysicalDeviceType::INTEGRATED_GPU => (1, "integrated"),
            vk::PhysicalDeviceType::VIRTUAL_GPU => (2, "virtual"),
            vk::PhysicalDeviceType::CPU => (4, "CPU"),
            _ => (3, "other"),
        }
    }
}

impl fmt::Display for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let version = self.properties.api_version;
        let (major, minor) = (vk::api_version_major(version), vk::api_version_minor(version));
        write!(f, "{}  {} ({}, Vulkan {major}.{minor})", self.index, self.name, self.kind().1)?;
        match self.queue_family(None) {
            Err(reason) => write!(f, ": passed over, as it {reason}"),
            Ok(_) if !self.offers(khr::swapchain::NAME) => write!(f, ": for files only, as it cannot draw to a window"),
            Ok(_) => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use vk::PhysicalDeviceType as Type;

    fn choose(wanted: Option<&str>) -> Result<String> {
        let machine = [
            ("llvmpipe", Type::CPU, vk::API_VERSION_1_3),
            ("Old 680", Type::DISCRETE_GPU, vk::API_VERSION_1_2),
            ("Laptop", Type::INTEGRATED_GPU, vk::API_VERSION_1_3),
            ("Card 4090", Type::DISCRETE_GPU, vk::API_VERSION_1_3),
        ];
        let all = machine.into_iter().enumerate().map(|(index, (name, device_type, api_version))| Adapter {
            name: name.into(),
            is_moltenvk: false,
            raw: vk::PhysicalDevice::null(),
            properties: vk::PhysicalDeviceProperties { device_type, api_version, ..Default::default() },
            features: Default::default(),
            largest_allocation: 1 << 30,
            has_features: api_version >= vk::API_VERSION_1_3,
            families: vec![
                vk::QueueFamilyProperties::default().queue_flags(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE),
            ],
            extensions: vec![vk::ExtensionProperties::default().extension_name(khr::push_descriptor::NAME).unwrap()],
            index,
        });
        Adapter::choose(all.collect(), wanted, None).map(|(adapter, _)| adapter.name)
    }

    #[test]
    fn prefers_a_usable_discrete_gpu_and_honours_a_choice() {
        assert_eq!(choose(None).unwrap(), "Card 4090");
        assert_eq!(choose(Some("0")).unwrap(), "llvmpipe");
        assert_eq!(choose(Some("LAP")).unwrap(), "Laptop");
        assert_eq!(choose(Some("4090")).unwrap(), "Card 4090");
        assert!(choose(Some("1")).unwrap_err().to_string().contains("Old 680 lacks Vulkan 1.3"));
        assert!(choose(Some("4")).unwrap_err().to_string().contains("2  Laptop (integrated, Vulkan 1.3)"));
    }
}
