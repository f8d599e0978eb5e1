//! A stand-in for `libvulkan.so.1` that passes calls to the real one, and misbehaves on request.
//! It lets the tests see the faults of real drivers, which lavapipe never has.
//!
//! | Variable | Effect |
//! |---|---|
//! | `SPY_LOADER` | The real loader |
//! | `SPY_LOG` | A file that gets the name of each watched call |
//! | `SPY_FAULT=NAME:FIRST:LAST:RESULT` | Calls FIRST to LAST of NAME, counted from 1, return RESULT |
//! | `SPY_NO_SRGB` | Surfaces offer no sRGB format |
#![cfg(target_os = "linux")]
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char};
use std::fs::File;
use std::io::Write;
use std::mem::transmute;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ash::vk;

/// Every watched function takes at most six integers or pointers, so one signature forwards them all.
type Function = unsafe extern "system" fn(usize, usize, usize, usize, usize, usize) -> i32;

macro_rules! watch {
    ($($index:literal $name:ident)*) => {
        const WATCHED: &[(&str, Function)] = &[$((stringify!($name), hook::<$index>)),*];
    };
}

watch! {
    0 vkGetDeviceProcAddr 1 vkGetPhysicalDeviceSurfaceFormatsKHR 2 vkQueueSubmit2 3 vkDeviceWaitIdle 4 vkQueueWaitIdle
    5 vkAcquireNextImageKHR 6 vkQueuePresentKHR 7 vkCmdPipelineBarrier2 8 vkCmdDraw 9 vkWaitForFences
    10 vkAllocateMemory 11 vkFreeMemory 12 vkCreateImage 13 vkDestroyImage 14 vkCreateImageView 15 vkDestroyImageView
    16 vkCreateBuffer 17 vkDestroyBuffer 18 vkCreateSemaphore 19 vkDestroySemaphore 20 vkCreateSampler 21 vkDestroySampler
    22 vkCreateSwapchainKHR 23 vkDestroySwapchainKHR 24 vkCreateGraphicsPipelines 25 vkCreateComputePipelines
    26 vkDestroyPipeline 27 vkCreateShaderModule 28 vkDestroyShaderModule 29 vkSetHdrMetadataEXT 30 vkCmdCopyImageToBuffer
}

static REAL: [AtomicUsize; WATCHED.len()] = [const { AtomicUsize::new(0) }; WATCHED.len()];
static CALLS: [AtomicUsize; WATCHED.len()] = [const { AtomicUsize::new(0) }; WATCHED.len()];
static LOADER: LazyLock<ash::Entry> =
    LazyLock::new(|| unsafe { ash::Entry::load_from(std::env::var("SPY_LOADER").unwrap()) }.unwrap());
static LOG: LazyLock<Option<File>> = LazyLock::new(|| Some(File::create(std::env::var_os("SPY_LOG")?).unwrap()));

/// # Safety
/// As for the loader's own.
#[unsafe(no_mangle)]
pub unsafe extern "system" fn vkGetInstanceProcAddr(instance: vk::Instance, name: *const c_char) -> usize {
    unsafe { intercept(name, LOADER.get_instance_proc_addr(instance, name)) }
}

unsafe extern "system" fn get_device_proc_addr(device: vk::Device, name: *const c_char) -> usize {
    unsafe { intercept(name, transmute::<usize, vk::PFN_vkGetDeviceProcAddr>(REAL[0].load(Relaxed))(device, name)) }
}

unsafe fn intercept(name: *const c_char, real: vk::PFN_vkVoidFunction) -> usize {
    let Some(real) = real else { return 0 };
    let name = unsafe { CStr::from_ptr(name) }.to_str().unwrap();
    let Some(index) = WATCHED.iter().position(|(watched, _)| *watched == name) else { return real as usize };
    REAL[index].store(real as usize, Relaxed);
    if index == 0 { get_device_proc_addr as *const () as usize } else { WATCHED[index].1 as usize }
}

fn fault(name: &str, call: usize) -> Option<i32> {
    let fault = std::env::var("SPY_FAULT").ok()?;
    let [target, first, last, result] = fault.split(':').collect::<Vec<_>>()[..] else { panic!("bad SPY_FAULT") };
    (target == name && (first.parse().unwrap()..=last.parse().unwrap()).contains(&call))
        .then(|| result.parse().unwrap())
}

unsafe extern "system" fn hook<const I: usize>(a: usize, b: usize, c: usize, d: usize, e: usize, f: usize) -> i32 {
    let name = WATCHED[I].0;
    if let Some(mut log) = LOG.as_ref() {
        log.write_all(format!("{name}\n").as_bytes()).unwrap();
    }
    let real = || unsafe { transmute::<usize, Function>(REAL[I].load(Relaxed))(a, b, c, d, e, f) };
    if let Some(result) = fault(name, CALLS[I].fetch_add(1, Relaxed) + 1) {
        // A call that is only suboptimal still does its work, and any present consumes its semaphore.
        if result > 0 || name == "vkQueuePresentKHR" {
            real();
        }
        return result;
    }

    let result = real();
    if name == "vkGetPhysicalDeviceSurfaceFormatsKHR" && d != 0 && std::env::var_os("SPY_NO_SRGB").is_some() {
        let offered =
            unsafe { std::slice::from_raw_parts_mut(d as *mut vk::SurfaceFormatKHR, *(c as *const u32) as usize) };
        for pair in offered.iter_mut().filter(|pair| pair.format == vk::Format::B8G8R8A8_SRGB) {
            pair.format = vk::Format::B8G8R8A8_UNORM;
        }
    }
    result
}
