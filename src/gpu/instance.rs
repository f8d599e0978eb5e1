//! The Vulkan instance, with its layers and extensions.

use std::ffi::CStr;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use ash::{ext, khr, vk};
use winit::raw_window_handle::RawDisplayHandle;

use super::validation::{self, Validation};

pub const NO_DRIVER: &str =
    "no Vulkan driver found\n  Install your GPU's driver, or mesa-vulkan-drivers to render on the CPU.";

pub struct Instance {
    pub(super) raw: ash::Instance,
    pub(super) entry: ash::Entry,
    /// Whether objects can be named and passes labelled.
    pub(super) debug_utils: bool,
    messenger: Option<vk::DebugUtilsMessengerEXT>,
}

impl Instance {
    /// With a `display`, the instance can make surfaces for windows on it.
    pub fn new(validation: Validation, display: Option<RawDisplayHandle>) -> Result<Arc<Self>> {
        let entry = load_vulkan()?;
        let validate = layer_wanted_and_present(&entry, validation)?;

        let mut offered = unsafe { entry.enumerate_instance_extension_properties(None) }.context(NO_DRIVER)?;
        if validate {
            offered.extend(unsafe { entry.enumerate_instance_extension_properties(Some(validation::LAYER)) }?);
        }
        let mut extensions = Vec::new();
        let mut enable = |name: &'static CStr| {
            let found = lists(&offered, name);
            extensions.extend(found.then_some(name.as_ptr()));
            found
        };

        if let Some(display) = display {
            ensure!(lists(&offered, khr::surface::NAME), NO_DRIVER);
            for &name in ash_window::enumerate_required_extensions(display)? {
                let name = unsafe { CStr::from_ptr(name) };
                ensure!(enable(name), "the Vulkan driver cannot draw to this kind of window: it lacks {name:?}");
            }
            // Without this, a surface offers only sRGB.
            enable(ext::swapchain_colorspace::NAME);
        }
        let debug_utils = enable(ext::debug_utils::NAME);

        let application =
            vk::ApplicationInfo::default().application_name(c"hdr-tunnel").api_version(vk::API_VERSION_1_3);
        let mut info = vk::InstanceCreateInfo::default().application_info(&application);
        // MoltenVK's devices are hidden from a program that does not ask for them.
        if enable(khr::portability_enumeration::NAME) {
            info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
        }

        let layers = [validation::LAYER.as_ptr()];
        let settings = validation::layer_settings();
        let mut settings = vk::LayerSettingsCreateInfoEXT::default().settings(&settings);
        let mut features = vk::ValidationFeaturesEXT::default()
            .enabled_validation_features(&[vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION]);
        // In the chain, a messenger also hears the instance being created and destroyed.
        let mut messenger = validation::messenger_info();
        if validate {
            info = info.enabled_layer_names(&layers).push_next(&mut messenger);
            if enable(ext::layer_settings::NAME) {
                info = info.push_next(&mut settings);
            } else if enable(ext::validation_features::NAME) {
                info = info.push_next(&mut features);
            }
        }

        let raw = match unsafe { entry.create_instance(&info.enabled_extension_names(&extensions), None) } {
            Err(vk::Result::ERROR_INCOMPATIBLE_DRIVER) => bail!(NO_DRIVER),
            result => result.context("creating the Vulkan instance")?,
        };
        let mut instance = Self { raw, entry, debug_utils, messenger: None };
        if validate {
            let info = validation::messenger_info();
            instance.messenger = Some(unsafe { instance.debug().create_debug_utils_messenger(&info, None) }?);
        }
        Ok(Arc::new(instance))
    }

    fn debug(&self) -> ext::debug_utils::Instance {
        ext::debug_utils::Instance::new(&self.entry, &self.raw)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        if let Some(messenger) = self.messenger {
            unsafe { self.debug().destroy_debug_utils_messenger(messenger, None) };
        }
        unsafe { self.raw.destroy_instance(None) };
    }
}

fn load_vulkan() -> Result<ash::Entry> {
    // macOS no longer looks for libraries where the Vulkan SDK and Homebrew put them.
    let elsewhere = ["/usr/local/lib/libvulkan.dylib", "/opt/homebrew/lib/libvulkan.dylib"];
    unsafe { ash::Entry::load() }.or_else(|error| {
        let found = elsewhere
            .iter()
            .filter(|_| cfg!(target_os = "macos"))
            .find_map(|path| unsafe { ash::Entry::load_from(path) }.ok());
        found.ok_or_else(|| {
            anyhow!("no Vulkan driver found: {error}\n  Install libvulkan1 and your GPU's driver, or the Vulkan SDK.")
        })
    })
}

pub fn lists(extensions: &[vk::ExtensionProperties], name: &CStr) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

fn layer_wanted_and_present(entry: &ash::Entry, validation: Validation) -> Result<bool> {
    const MISSING: &str = "the Vulkan validation layer is not installed\n  \
        Install vulkan-validationlayers or the Vulkan SDK, or pass --validation off.";
    if validation == Validation::Off {
        return Ok(false);
    }
    let layers = unsafe { entry.enumerate_instance_layer_properties() }?;
    let present = layers.iter().any(|layer| layer.layer_name_as_c_str() == Ok(validation::LAYER));
    if !present {
        ensure!(validation != Validation::Required, MISSING);
        log::warn!("{MISSING}");
    }
    Ok(present)
}
