//! The Khronos validation layer: how it is set up, and where its messages go.

use std::ffi::{CStr, c_void};
use std::sync::atomic::{AtomicUsize, Ordering};

use ash::vk;

pub const LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

static ERRORS: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone, Copy, PartialEq)]
pub enum Validation {
    Off,
    /// A missing layer is a warning.
    IfInstalled,
    /// A missing layer is an error.
    Required,
}

/// The errors reported so far. Leaks are reported as the device is destroyed, so ask after that.
pub fn validation_errors() -> usize {
    ERRORS.load(Ordering::Relaxed)
}

/// Turns on synchronization validation. Without the heuristic, the layer does not follow reads
/// through descriptors, and misses a lost barrier between two passes.
pub fn layer_settings() -> [vk::LayerSettingEXT<'static>; 2] {
    static ON: vk::Bool32 = vk::TRUE;
    [c"validate_sync", c"syncval_shader_accesses_heuristic"].map(|name| vk::LayerSettingEXT {
        // ash's `values` builder counts bytes, where Vulkan counts values.
        value_count: 1,
        p_values: (&raw const ON).cast(),
        ..vk::LayerSettingEXT::default().layer_name(LAYER).setting_name(name).ty(vk::LayerSettingTypeEXT::BOOL32)
    })
}

pub fn messenger_info() -> vk::DebugUtilsMessengerCreateInfoEXT<'static> {
    use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Type};
    // GENERAL is left out: it is the loader's talk of drivers for GPUs that the machine lacks.
    vk::DebugUtilsMessengerCreateInfoEXT::default()
        .message_severity(Severity::WARNING | Severity::ERROR)
        .message_type(Type::VALIDATION | Type::PERFORMANCE)
        .pfn_user_callback(Some(report))
}

unsafe extern "system" fn report(
    severity: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    _: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes data that is valid for the length of this call.
    let message = unsafe { (*data).message_as_c_str() }.unwrap_or_default().to_string_lossy();
    if severity.contains(vk::DebugUtilsMessageSeverityFlagsEXT::ERROR) {
        ERRORS.fetch_add(1, Ordering::Relaxed);
        log::error!("validation: {message}");
    } else {
        log::warn!("validation: {message}");
    }
    vk::FALSE
}
