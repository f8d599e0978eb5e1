//! Faults of real drivers, played by the stand-in loader in `tests/spy`.

use ash::vk;

use crate::support::desktop::Desktop;
use crate::support::{Outcome, Sandbox};

#[test]
fn a_lost_device_and_no_memory_end_with_a_message() {
    let sandbox = Sandbox::new();
    sandbox.write("old.png", "old");
    for (function, call, result, cause) in [
        ("vkQueueSubmit2", 1, vk::Result::ERROR_DEVICE_LOST, "device was lost"),
        // This one strikes while the file is being written.
        ("vkQueueSubmit2", 2, vk::Result::ERROR_DEVICE_LOST, "device was lost"),
        ("vkWaitForFences", 1, vk::Result::ERROR_DEVICE_LOST, "device was lost"),
        ("vkAllocateMemory", 1, vk::Result::ERROR_OUT_OF_DEVICE_MEMORY, "Out of memory"),
        ("vkCreateImage", 2, vk::Result::ERROR_OUT_OF_HOST_MEMORY, "Out of memory"),
    ] {
        let fault = format!("{function}:{call}:99:{}", result.as_raw());
        Outcome::of(&mut sandbox.spied("--size 32x32 --output old.png", &fault)).fails(1, cause);
        assert_eq!(sandbox.read("old.png"), b"old");
    }
}

#[test]
fn a_lost_barrier_or_a_leak_fails_the_run() {
    let sandbox = Sandbox::new();
    for fault in ["vkCmdPipelineBarrier2:1:99:0", "vkDestroySampler:1:1:0"] {
        let outcome = Outcome::of(&mut sandbox.spied("--size 32x32 --output a.png", fault));
        assert_eq!(outcome.code, Some(1));
        assert!(outcome.stderr.contains("the validation layer reported"), "{}", outcome.stderr);
    }
}

#[test]
fn a_stale_swapchain_is_replaced_even_when_it_is_new() {
    let desktop = Desktop::x11();
    for function in ["vkAcquireNextImageKHR", "vkQueuePresentKHR"] {
        // A surface that is always suboptimal is tried once.
        for (result, last, swapchains) in
            [(vk::Result::ERROR_OUT_OF_DATE_KHR, 3, 4), (vk::Result::SUBOPTIMAL_KHR, 99, 2)]
        {
            let fault = format!("{function}:1:{last}:{}", result.as_raw());
            desktop.run(&mut desktop.sandbox.spied("--size 64x64 --frames 6", &fault)).succeeds();
            assert_eq!(desktop.sandbox.calls("vkCreateSwapchainKHR"), swapchains);
            assert_eq!(desktop.sandbox.calls("vkQueuePresentKHR"), 6);
        }
    }
}

#[test]
fn a_steady_frame_neither_waits_for_idle_nor_creates_anything() {
    let desktop = Desktop::x11();
    let count = |frames, panel| {
        desktop
            .run(&mut desktop.sandbox.spied(
                &format!("--size 64x64 --vsync off --tour --bloom chain --auto-exposure --frames {frames} {panel}"),
                "",
            ))
            .succeeds();
        ["vkDeviceWaitIdle", "vkQueueWaitIdle", "vkCreateImage", "vkCreateBuffer", "vkCreateGraphicsPipelines"]
            .map(|function| desktop.sandbox.calls(function))
    };
    assert_eq!(count(10, "--no-panel"), count(100, "--no-panel"));
    // The panel makes an image when it needs a new letter.
    assert_eq!(count(10, "--size 400x400")[..2], count(100, "--size 400x400")[..2]);
}

#[test]
fn with_no_srgb_format_the_shader_encodes_the_same_picture() {
    let desktop = Desktop::x11();
    let window = desktop.open_with(desktop.sandbox.spied("--size 320x180 --no-panel", "").env("SPY_NO_SRGB", "1"));
    window.wait_for_picture(&desktop.sandbox.shown("--size 320x180"));
    window.quit();
}
