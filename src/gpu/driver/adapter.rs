//! Asks each physical device what it supports.

use super::clock::Clock;
use super::instance::{Instance, has_extension};
use crate::error::{About, Result};
use crate::gpu::device_info::{Capability, DeviceInfo, DeviceKind, DeviceLimits, no_driver};
use ash::{ext, khr, vk};
use std::ffi::CStr;

/// Every Vulkan device on this machine.
pub fn devices() -> Result<Vec<DeviceInfo>> {
    let instance = Instance::new(vk::API_VERSION_1_3, None, &[])?;
    Ok(adapters(&instance, &[])?.into_iter().map(|adapter| adapter.info).collect())
}

/// A physical device, with what making a logical one needs.
pub(crate) struct Adapter {
    pub handle: vk::PhysicalDevice,
    pub info: DeviceInfo,
    pub queue_family: u32,
    pub extensions: Vec<&'static CStr>,
    pub features: vk::PhysicalDeviceFeatures,
    pub maintenance4: bool,
    /// Whether it has `VK_EXT_conditional_rendering`. That is used only if `extensions` gets it too.
    pub offers_conditional_rendering: bool,
    pub limits: vk::PhysicalDeviceLimits,
    pub clock: Clock,
    /// Differs between drivers whose pipeline caches differ.
    pub cache_identity: Vec<u8>,
}

pub(super) fn adapters(instance: &Instance, disabled: &[Capability]) -> Result<Vec<Adapter>> {
    // SAFETY: the instance is alive.
    let handles = match unsafe { instance.raw.enumerate_physical_devices() } {
        // The loader's answer when drivers are installed but none finds its hardware.
        Err(vk::Result::ERROR_INITIALIZATION_FAILED) => Vec::new(),
        other => other.about("listing devices")?,
    };
    if handles.is_empty() {
        return Err(no_driver());
    }
    handles
        .into_iter()
        .enumerate()
        .map(|(index, handle)| Adapter::describe(&instance.raw, handle, index, disabled, None))
        .collect()
}

impl Adapter {
    /// Queries a physical device. It uses the first queue family that can draw and compute, unless `family`
    /// names one.
    pub fn describe(
        instance: &ash::Instance,
        handle: vk::PhysicalDevice,
        index: usize,
        disabled: &[Capability],
        family: Option<u32>,
    ) -> Result<Self> {
        use vk::{Format, FormatFeatureFlags as Feature};
        // SAFETY: queries of a physical device that this instance listed.
        let (properties, features, memory, queues, offered) = unsafe {
            (
                instance.get_physical_device_properties(handle),
                instance.get_physical_device_features(handle),
                instance.get_physical_device_memory_properties(handle),
                instance.get_physical_device_queue_family_properties(handle),
                instance.enumerate_device_extension_properties(handle).about("listing device extensions")?,
            )
        };
        let supports = |format, wanted| {
            // SAFETY: as above.
            unsafe { instance.get_physical_device_format_properties(handle, format) }
                .optimal_tiling_features
                .contains(wanted)
        };
        let version = properties.api_version;
        let limits = properties.limits;
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        let mut maintenance = vk::PhysicalDeviceMaintenance3Properties::default();
        if version >= vk::API_VERSION_1_2 {
            let mut chain =
                vk::PhysicalDeviceProperties2::default().push_next(&mut driver).push_next(&mut maintenance);
            // SAFETY: both structures are core in the device's version.
            unsafe { instance.get_physical_device_properties2(handle, &mut chain) };
        }

        let draws = |(at, found): &(u32, &vk::QueueFamilyProperties)| {
            family.is_none_or(|wanted| wanted == *at)
                && found.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE)
        };
        let queue_family = (0..).zip(&queues).find(draws);
        let valid_bits = queue_family.map_or(0, |(_, found)| found.timestamp_valid_bits);
        let sample_counts = limits.framebuffer_color_sample_counts
            & limits.framebuffer_depth_sample_counts
            & limits.framebuffer_stencil_sample_counts
            & limits.sampled_image_color_sample_counts;
        // The reference and the A-buffer both assume the standard sample locations.
        let has_samples = |count: &u32| {
            *count == 1 || (limits.standard_sample_locations != 0 && sample_counts.as_raw() & count != 0)
        };

        let has = |capability: &Capability| match capability {
            _ if disabled.contains(capability) => false,
            Capability::Vulkan13 => version >= vk::API_VERSION_1_3,
            Capability::D24S8 => supports(Format::D24_UNORM_S8_UINT, Feature::DEPTH_STENCIL_ATTACHMENT),
            Capability::FragmentAtomics => {
                features.fragment_stores_and_atomics != 0
                    && limits.max_per_stage_descriptor_storage_buffers >= 8
            }
            Capability::Float32Blend => {
                [Format::R32_SFLOAT, Format::R32G32_SFLOAT, Format::R32G32B32A32_SFLOAT]
                    .into_iter()
                    .all(|format| supports(format, Feature::COLOR_ATTACHMENT_BLEND))
            }
            Capability::IndependentBlend => features.independent_blend != 0,
            Capability::DualSourceBlend => features.dual_src_blend != 0,
            Capability::DepthClamp => features.depth_clamp != 0,
            Capability::SampleShading => features.sample_rate_shading != 0,
            Capability::PostDepthCoverage => has_extension(&offered, ext::post_depth_coverage::NAME),
            Capability::LargeTexelBuffers => {
                limits.max_texel_buffer_elements >= limits.max_storage_buffer_range.min(1 << 30) / 16
            }
            Capability::Timestamps => valid_bits > 0,
            Capability::PipelineStatistics => features.pipeline_statistics_query != 0,
            Capability::ImageArrayIndexing => features.shader_sampled_image_array_dynamic_indexing != 0,
        };
        let mut extensions = Vec::new();
        if !has(&Capability::Vulkan13) {
            extensions.extend([khr::dynamic_rendering::NAME, khr::synchronization2::NAME]);
        }
        extensions.extend(has(&Capability::PostDepthCoverage).then_some(ext::post_depth_coverage::NAME));
        // It lets one vertex shader serve fragment shaders that read only some of its outputs.
        let relaxed_interfaces =
            has(&Capability::Vulkan13) || has_extension(&offered, khr::maintenance4::NAME);
        extensions
            .extend((relaxed_interfaces && !has(&Capability::Vulkan13)).then_some(khr::maintenance4::NAME));
        // The specification demands this one wherever it is offered.
        extensions.extend(Some(khr::portability_subset::NAME).filter(|name| has_extension(&offered, name)));

        let has_d32s8 = supports(Format::D32_SFLOAT_S8_UINT, Feature::DEPTH_STENCIL_ATTACHMENT);
        let unusable = if version < vk::API_VERSION_1_2
            || !extensions.iter().all(|name| has_extension(&offered, name))
        {
            Some("it needs Vulkan 1.3, or 1.2 with dynamic rendering and synchronization2")
        } else if !has(&Capability::D24S8) && !has_d32s8 {
            Some("it has neither the D24S8 nor the D32S8 depth format")
        } else {
            let lacks = if family.is_some() {
                "it has no such queue family that can draw and compute"
            } else {
                "it has no graphics queue"
            };
            queue_family.is_none().then_some(lacks)
        };

        let text = |name: Result<&CStr, _>| name.unwrap_or_default().to_string_lossy().into_owned();
        let heaps = memory.memory_heaps_as_slice().iter();
        let info = DeviceInfo {
            index,
            name: text(properties.device_name_as_c_str()),
            kind: match properties.device_type {
                vk::PhysicalDeviceType::DISCRETE_GPU => DeviceKind::Discrete,
                vk::PhysicalDeviceType::INTEGRATED_GPU => DeviceKind::Integrated,
                vk::PhysicalDeviceType::VIRTUAL_GPU => DeviceKind::Virtual,
                vk::PhysicalDeviceType::CPU => DeviceKind::Software,
                _ => DeviceKind::Other,
            },
            driver: format!(
                "{} {}",
                text(driver.driver_name_as_c_str()),
                text(driver.driver_info_as_c_str())
            )
            .trim()
            .into(),
            api_version: [
                vk::api_version_major(version),
                vk::api_version_minor(version),
                vk::api_version_patch(version),
            ],
            capabilities: Capability::ALL.iter().copied().filter(has).collect(),
            sample_counts: [1, 2, 4, 8, 16].into_iter().filter(has_samples).collect(),
            limits: DeviceLimits {
                framebuffer_size: [(limits.max_framebuffer_width, 0), (limits.max_framebuffer_height, 1)]
                    .map(|(limit, axis)| {
                        limit.min(limits.max_viewport_dimensions[axis]).min(limits.max_image_dimension2_d)
                    }),
                color_attachments: limits.max_color_attachments.min(limits.max_fragment_output_attachments),
                texture_size: limits.max_image_dimension2_d,
                storage_buffer_bytes: u64::from(limits.max_storage_buffer_range)
                    .min(maintenance.max_memory_allocation_size),
                allocation_bytes: maintenance.max_memory_allocation_size,
                memory_bytes: heaps
                    .filter_map(|heap| {
                        heap.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL).then_some(heap.size)
                    })
                    .max()
                    .unwrap_or(0),
                subpixel_bits: limits.sub_pixel_precision_bits,
            },
            unusable: unusable.map(String::from),
            has_d32s8,
        };
        let features = vk::PhysicalDeviceFeatures::default()
            .full_draw_index_uint32(features.full_draw_index_uint32 != 0)
            .fragment_stores_and_atomics(info.has(Capability::FragmentAtomics))
            .independent_blend(info.has(Capability::IndependentBlend))
            .dual_src_blend(info.has(Capability::DualSourceBlend))
            .depth_clamp(info.has(Capability::DepthClamp))
            .sample_rate_shading(info.has(Capability::SampleShading))
            .shader_sampled_image_array_dynamic_indexing(info.has(Capability::ImageArrayIndexing))
            .pipeline_statistics_query(info.has(Capability::PipelineStatistics));
        let ids = [properties.vendor_id, properties.device_id, properties.driver_version];
        Ok(Self {
            handle,
            info,
            queue_family: queue_family.map_or(0, |(at, _)| at),
            extensions,
            features,
            maintenance4: relaxed_interfaces,
            offers_conditional_rendering: has_extension(&offered, ext::conditional_rendering::NAME),
            limits,
            clock: Clock { valid_bits, nanoseconds_per_tick: limits.timestamp_period },
            cache_identity: [bytemuck::bytes_of(&ids), &properties.pipeline_cache_uuid].concat(),
        })
    }
}
