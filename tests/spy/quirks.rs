//! The habits of other drivers.
//!
//! | Quirk | Effect |
//! |---|---|
//! | `no-srgb` | Surfaces offer no sRGB format |
//! | `old-gpu` | The machine has one more device: a discrete GPU with Vulkan 1.2 |
//! | `renamed` | Each device has another name |
//! | `moltenvk` | The driver's ID is MoltenVK's, any surface offers HDR10, and a buffer's `length()` is 0 |
//! | `stale-density` | As on macOS after a move to a denser monitor: the current extent is half the window's |
//! | `slow-surface` | A surface's capabilities come late, and so does the return from making a swapchain |

use std::slice::{from_raw_parts, from_raw_parts_mut};
use std::thread::sleep;
use std::time::Duration;

use ash::vk;

use crate::{Arguments, at, has_quirk, list_one_more};

pub unsafe fn play(name: &str, mut arguments: Arguments, real: impl Fn(Arguments) -> i32) -> i32 {
    // The old GPU's handle is a real one, with its lowest bit set.
    let is_old_gpu = name.contains("Device") && arguments[0] & 1 == 1;
    arguments[0] -= usize::from(is_old_gpu);
    let [_, b, c, d, ..] = arguments;

    match name {
        "vkEnumeratePhysicalDevices" if has_quirk("old-gpu") => {
            return unsafe { list_one_more(arguments, 1, real, |handles: &[usize]| handles[0] + 1) };
        }
        "vkGetPhysicalDeviceSurfaceFormatsKHR" if has_quirk("moltenvk") => {
            let (format, color_space) = (vk::Format::A2B10G10R10_UNORM_PACK32, vk::ColorSpaceKHR::HDR10_ST2084_EXT);
            return unsafe { list_one_more(arguments, 2, real, |_| vk::SurfaceFormatKHR { format, color_space }) };
        }
        "vkCreateShaderModule" if has_quirk("moltenvk") => {
            let info: vk::ShaderModuleCreateInfo<'_> = unsafe { *at(b) };
            let code = with_empty_arrays(unsafe { from_raw_parts(info.p_code, info.code_size / 4) });
            let info = info.code(&code);
            arguments[1] = &raw const info as usize;
            return real(arguments);
        }
        "vkGetPhysicalDeviceSurfaceCapabilitiesKHR" if has_quirk("slow-surface") => sleep(Duration::from_secs(1)),
        _ => {}
    }

    let result = real(arguments);
    match name {
        "vkCreateSwapchainKHR" if has_quirk("slow-surface") => sleep(Duration::from_secs(1)),
        "vkGetPhysicalDeviceProperties" if is_old_gpu || has_quirk("renamed") => {
            let properties: &mut vk::PhysicalDeviceProperties = unsafe { at(b) };
            *properties = properties.device_name(if is_old_gpu { c"Old GPU" } else { c"Renamed" }).unwrap();
            if is_old_gpu {
                properties.api_version = vk::API_VERSION_1_2;
                properties.device_type = vk::PhysicalDeviceType::DISCRETE_GPU;
            }
        }
        "vkGetPhysicalDeviceProperties2" if has_quirk("moltenvk") => {
            let mut link = b;
            while link != 0 {
                let base: vk::BaseOutStructure<'_> = unsafe { *at(link) };
                if base.s_type == vk::StructureType::PHYSICAL_DEVICE_DRIVER_PROPERTIES {
                    unsafe { at::<vk::PhysicalDeviceDriverProperties<'_>>(link) }.driver_id = vk::DriverId::MOLTENVK;
                }
                link = base.p_next as usize;
            }
        }
        "vkGetPhysicalDeviceSurfaceFormatsKHR" if d != 0 && has_quirk("no-srgb") => {
            for pair in unsafe { from_raw_parts_mut(d as *mut vk::SurfaceFormatKHR, *at::<u32>(c) as usize) } {
                pair.format = match pair.format {
                    vk::Format::B8G8R8A8_SRGB => vk::Format::B8G8R8A8_UNORM,
                    vk::Format::R8G8B8A8_SRGB => vk::Format::R8G8B8A8_UNORM,
                    other => other,
                };
            }
        }
        "vkGetPhysicalDeviceSurfaceCapabilitiesKHR" if has_quirk("stale-density") => {
            let capabilities: &mut vk::SurfaceCapabilitiesKHR = unsafe { at(c) };
            let vk::Extent2D { width, height } = capabilities.current_extent;
            capabilities.current_extent = vk::Extent2D { width: width / 2, height: height / 2 };
            capabilities.min_image_extent = vk::Extent2D { width: 1, height: 1 };
            capabilities.max_image_extent = vk::Extent2D { width: 16384, height: 16384 };
        }
        _ => {}
    }
    result
}

/// Makes each `OpArrayLength` an `OpISub` of a constant from itself, which has as many words.
fn with_empty_arrays(spirv: &[u32]) -> Vec<u32> {
    const CONSTANT: u32 = 43;
    const ARRAY_LENGTH: u32 = 68;
    const SUBTRACT: u32 = 130;
    let (mut code, mut constant_of_type) = (spirv.to_vec(), std::collections::HashMap::new());
    let mut rest = &mut code[5..];
    while let Some(&first) = rest.first() {
        let words = rest.split_off_mut(..first as usize >> 16).unwrap();
        match first & 0xffff {
            CONSTANT => _ = constant_of_type.insert(words[1], words[2]),
            ARRAY_LENGTH => {
                let constant = constant_of_type[&words[1]];
                words.copy_from_slice(&[5 << 16 | SUBTRACT, words[1], words[2], constant, constant]);
            }
            _ => {}
        }
    }
    code
}
