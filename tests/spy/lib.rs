//! A stand-in for `libvulkan.so.1` that passes calls to the real one, and misbehaves on request.
//! It lets the tests see the faults of real drivers, which lavapipe never has.
//!
//! | Variable | Effect |
//! |---|---|
//! | `SPY_LOADER` | The real loader |
//! | `SPY_LOG` | A file that gets the name of each watched call |
//! | `SPY_FAULT=NAME:FIRST:LAST:RESULT` | Calls FIRST to LAST of NAME, counted from 1, return RESULT |
//! | `SPY_QUIRKS` | Any of the names in `quirks.rs`, and `no-push-descriptors`, with commas between |
#![cfg(target_os = "linux")]

mod push_descriptors;
mod quirks;

use std::ffi::{CStr, c_char};
use std::fs::File;
use std::io::Write;
use std::mem::transmute;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use std::sync::{LazyLock, OnceLock};

use ash::vk::{self, Handle};

/// Every watched function takes at most six integers or pointers, so one signature forwards them all.
type Function = unsafe extern "system" fn(usize, usize, usize, usize, usize, usize) -> i32;
type Arguments = [usize; 6];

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
    31 vkEnumeratePhysicalDevices 32 vkGetPhysicalDeviceProperties 33 vkGetPhysicalDeviceProperties2
    34 vkGetPhysicalDeviceFeatures 35 vkGetPhysicalDeviceFeatures2 36 vkGetPhysicalDeviceQueueFamilyProperties
    37 vkEnumerateDeviceExtensionProperties 38 vkGetPhysicalDeviceSurfaceCapabilitiesKHR 39 vkCreateDevice
    40 vkDestroyDevice 41 vkCreateDescriptorSetLayout 42 vkCreatePipelineLayout 43 vkCmdPushDescriptorSetKHR
    44 vkCmdDispatch
}

static REAL: [AtomicUsize; WATCHED.len()] = [const { AtomicUsize::new(0) }; WATCHED.len()];
static CALLS: [AtomicUsize; WATCHED.len()] = [const { AtomicUsize::new(0) }; WATCHED.len()];
static INSTANCE: AtomicUsize = AtomicUsize::new(0);
static DEVICE: OnceLock<ash::Device> = OnceLock::new();
static LOADER: LazyLock<ash::Entry> =
    LazyLock::new(|| unsafe { ash::Entry::load_from(std::env::var("SPY_LOADER").unwrap()) }.unwrap());
static LOG: LazyLock<Option<File>> = LazyLock::new(|| Some(File::create(std::env::var_os("SPY_LOG")?).unwrap()));

/// # Safety
/// As for the loader's own.
#[unsafe(no_mangle)]
pub unsafe extern "system" fn vkGetInstanceProcAddr(instance: vk::Instance, name: *const c_char) -> usize {
    INSTANCE.store(instance.as_raw() as usize, Relaxed);
    unsafe { intercept(name, LOADER.get_instance_proc_addr(instance, name)) }
}

unsafe extern "system" fn get_device_proc_addr(device: vk::Device, name: *const c_char) -> usize {
    unsafe { intercept(name, transmute::<usize, vk::PFN_vkGetDeviceProcAddr>(REAL[0].load(Relaxed))(device, name)) }
}

unsafe fn intercept(name: *const c_char, real: vk::PFN_vkVoidFunction) -> usize {
    let name = unsafe { CStr::from_ptr(name) }.to_str().unwrap();
    let real = real.map_or(0, |function| function as usize);
    let exists = real != 0 || name == "vkCmdPushDescriptorSetKHR";
    let Some(index) = WATCHED.iter().position(|(watched, _)| *watched == name && exists) else { return real };
    REAL[index].store(real, Relaxed);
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
        if name == "vkSetHdrMetadataEXT" {
            writeln!(log, "red at {}", unsafe { at::<vk::HdrMetadataEXT<'_>>(d) }.display_primary_red.x).unwrap();
        }
    }
    let real = |[a, b, c, d, e, f]: Arguments| unsafe {
        transmute::<usize, Function>(REAL[I].load(Relaxed))(a, b, c, d, e, f)
    };
    let arguments = [a, b, c, d, e, f];
    let result = match fault(name, CALLS[I].fetch_add(1, Relaxed) + 1) {
        // A call that is only suboptimal still does its work.
        Some(result @ 1..) => real(arguments).max(result),
        Some(result) if name == "vkQueuePresentKHR" => unsafe { reject_present(arguments, result) },
        Some(result) => result,
        None if has_quirk("no-push-descriptors") => unsafe { push_descriptors::emulate(name, arguments, real) },
        None => unsafe { quirks::play(name, arguments, real) },
    };
    if name == "vkCreateDevice" && result == 0 {
        DEVICE.get_or_init(|| unsafe {
            let instance = ash::Instance::load(LOADER.static_fn(), Handle::from_raw(INSTANCE.load(Relaxed) as u64));
            ash::Device::load(instance.fp_v1_0(), *at(d))
        });
    }
    result
}

/// A present that is rejected shows nothing, but still waits for its semaphores.
unsafe fn reject_present([queue, info, ..]: Arguments, result: i32) -> i32 {
    let info: &vk::PresentInfoKHR<'_> = unsafe { at(info) };
    let waits = unsafe { std::slice::from_raw_parts(info.p_wait_semaphores, info.wait_semaphore_count as usize) };
    let stages = vec![vk::PipelineStageFlags::ALL_COMMANDS; waits.len()];
    let submit = vk::SubmitInfo::default().wait_semaphores(waits).wait_dst_stage_mask(&stages);
    unsafe { device().queue_submit(Handle::from_raw(queue as u64), &[submit], vk::Fence::null()) }.unwrap();
    result
}

/// The program's device, as the real loader has it.
fn device() -> &'static ash::Device {
    DEVICE.get().unwrap()
}

fn has_quirk(name: &str) -> bool {
    static QUIRKS: LazyLock<String> = LazyLock::new(|| std::env::var("SPY_QUIRKS").unwrap_or_default());
    QUIRKS.split(',').any(|quirk| quirk == name)
}

/// What an argument points to.
unsafe fn at<'a, T>(pointer: usize) -> &'a mut T {
    unsafe { &mut *(pointer as *mut T) }
}

/// Plays a call that lists things, whose `count` and `items` arguments are at `index`, with one more in the list.
unsafe fn list_one_more<T>(
    arguments: Arguments,
    index: usize,
    real: impl Fn(Arguments) -> i32,
    more: impl Fn(&[T]) -> T,
) -> i32 {
    let result = real(arguments);
    let (count, items) = (unsafe { at::<u32>(arguments[index]) }, arguments[index + 1] as *mut T);
    if !items.is_null() {
        unsafe { items.add(*count as usize).write(more(std::slice::from_raw_parts(items, *count as usize))) };
    }
    *count += 1;
    result
}
