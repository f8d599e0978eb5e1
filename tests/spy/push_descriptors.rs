//! `VK_KHR_push_descriptor` for a driver that lacks it, such as SwiftShader: each push makes and binds a set.

use std::collections::BTreeMap;
use std::ffi::CStr;
use std::slice::from_raw_parts;
use std::sync::Mutex;

use ash::khr::push_descriptor::NAME;
use ash::vk::{self, Handle};

use crate::{Arguments, at, device, list_one_more};

/// Of each pipeline layout.
static SET_LAYOUTS: Mutex<BTreeMap<usize, vk::DescriptorSetLayout>> = Mutex::new(BTreeMap::new());
/// One for each push, kept until the device goes. A test's run is short.
static POOLS: Mutex<Vec<vk::DescriptorPool>> = Mutex::new(Vec::new());

pub unsafe fn emulate(name: &str, arguments: Arguments, real: impl Fn(Arguments) -> i32) -> i32 {
    let [a, b, c, d, e, f] = arguments;
    let with_info = |info: usize| real([a, info, c, d, e, f]);
    match name {
        "vkEnumerateDeviceExtensionProperties" => unsafe {
            list_one_more(arguments, 2, real, |_| vk::ExtensionProperties::default().extension_name(NAME).unwrap())
        },
        "vkCreateDevice" => {
            let info: vk::DeviceCreateInfo<'_> = unsafe { *at(b) };
            let mut names =
                unsafe { from_raw_parts(info.pp_enabled_extension_names, info.enabled_extension_count as usize) }
                    .to_vec();
            names.retain(|&name| unsafe { CStr::from_ptr(name) } != NAME);
            let info = info.enabled_extension_names(&names);
            with_info(&raw const info as usize)
        }
        "vkCreateDescriptorSetLayout" => {
            let info = unsafe { at::<vk::DescriptorSetLayoutCreateInfo<'_>>(b) }.flags(Default::default());
            with_info(&raw const info as usize)
        }
        "vkCreatePipelineLayout" => {
            let result = real(arguments);
            let info: &vk::PipelineLayoutCreateInfo<'_> = unsafe { at(b) };
            SET_LAYOUTS.lock().unwrap().insert(unsafe { *at(d) }, unsafe { *info.p_set_layouts });
            result
        }
        "vkCmdPushDescriptorSetKHR" => {
            unsafe { push(arguments) };
            0
        }
        "vkDestroyDevice" => {
            POOLS.lock().unwrap().drain(..).for_each(|pool| unsafe { device().destroy_descriptor_pool(pool, None) });
            real(arguments)
        }
        _ => real(arguments),
    }
}

unsafe fn push([commands, bind_point, layout, _, count, writes]: Arguments) {
    let writes = unsafe { from_raw_parts(writes as *const vk::WriteDescriptorSet<'_>, count as u32 as usize) };
    let size =
        |write: &vk::WriteDescriptorSet<'_>| vk::DescriptorPoolSize { ty: write.descriptor_type, descriptor_count: 1 };
    let sizes: Vec<_> = writes.iter().map(size).collect();
    let info = vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes);
    let pool = unsafe { device().create_descriptor_pool(&info, None) }.unwrap();
    POOLS.lock().unwrap().push(pool);

    let layouts = [SET_LAYOUTS.lock().unwrap()[&layout]];
    let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&layouts);
    let sets = unsafe { device().allocate_descriptor_sets(&info) }.unwrap();
    let writes: Vec<_> = writes.iter().map(|write| write.dst_set(sets[0])).collect();
    unsafe { device().update_descriptor_sets(&writes, &[]) };
    let (commands, layout) = (Handle::from_raw(commands as u64), Handle::from_raw(layout as u64));
    let bind_point = vk::PipelineBindPoint::from_raw(bind_point as i32);
    unsafe { device().cmd_bind_descriptor_sets(commands, bind_point, layout, 0, &sets, &[]) };
}
