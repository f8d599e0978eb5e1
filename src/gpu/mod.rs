//! Thin, named, self-freeing wrappers over Vulkan 1.3. Nothing here knows about HDR.
//!
//! One rule keeps them safe to use: dropping a resource only *retires* it. It is destroyed once
//! every frame that could have used it has finished, so a pass may replace an image at any time.
#![allow(unsafe_code)]

mod adapter;
mod barrier;
mod buffer;
#[cfg_attr(target_os = "macos", path = "no_capture.rs")]
mod capture;
mod commands;
mod device;
mod egui_painter;
mod frames;
mod image;
mod instance;
mod owned;
mod pipeline;
mod stages;
mod surface;
mod swapchain;
mod timer;
mod transfer;
mod validation;

pub use adapter::Adapter;
pub use barrier::Use;
pub use buffer::Buffer;
pub use capture::RenderDoc;
pub use commands::{Binding, Commands, Load};
pub use device::Gpu;
pub use egui_painter::EguiPainter;
pub use frames::Frames;
pub use image::{Image, Sampler, View};
pub use instance::Instance;
pub use pipeline::Pipeline;
pub use stages::{Mesh, Shader, Stages};
pub use surface::Surface;
pub use swapchain::Swapchain;
pub use timer::Timings;
pub use transfer::download;
pub use validation::{Validation, validation_errors};

use ash::vk;
use glam::UVec2;

fn extent(size: UVec2) -> vk::Extent2D {
    vk::Extent2D { width: size.x, height: size.y }
}

pub fn is_device_lost(error: &anyhow::Error) -> bool {
    error.downcast_ref() == Some(&vk::Result::ERROR_DEVICE_LOST)
}

/// What to tell the user about a failure that can strike any Vulkan call.
pub fn advice(error: &anyhow::Error) -> Option<&'static str> {
    const MEMORY: &str = "Out of memory: try a smaller --size or --buffer, or close other programs.";
    if let Some(gpu_allocator::AllocationError::OutOfMemory) = error.downcast_ref() {
        return Some(MEMORY);
    }
    match *error.downcast_ref::<vk::Result>()? {
        vk::Result::ERROR_OUT_OF_HOST_MEMORY | vk::Result::ERROR_OUT_OF_DEVICE_MEMORY => Some(MEMORY),
        vk::Result::ERROR_DEVICE_LOST => Some("The device was lost: the driver reset or the GPU went away. Run again."),
        _ => None,
    }
}

#[test]
fn fatal_results_get_advice_through_any_context() {
    let advise = |result| advice(&anyhow::Error::new(result).context("drawing"));
    assert!(advise(vk::Result::ERROR_DEVICE_LOST).unwrap().contains("device was lost"));
    assert!(advise(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY).unwrap().contains("Out of memory"));
    assert_eq!(advise(vk::Result::ERROR_UNKNOWN), None);
}
