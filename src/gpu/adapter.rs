//! What each physical device supports, and which one to use.

use super::instance::{Instance, has_extension, no_driver};
use crate::error::{About, Error, Result};
use crate::state::DepthFormat;
use ash::{khr, vk};
use std::ffi::CStr;

named_enum! {
    /// What sort of device it is, in the order of preference.
    pub enum DeviceKind {
        /// A GPU with memory of its own.
        Discrete = "discrete GPU",
        /// A GPU that shares the CPU's memory.
        Integrated = "integrated GPU",
        /// A GPU seen from a virtual machine.
        Virtual = "virtual GPU",
        /// The driver does not say.
        Other = "other",
        /// A driver that runs on the CPU.
        Software = "software",
    }
}

named_enum! {
    /// Something that not every device has. Each has a fallback, or a refusal that names it.
    pub enum Capability {
        /// Vulkan 1.3. Without it, 1.2 with the dynamic rendering and synchronization2 extensions.
        Vulkan13 = "vulkan-1.3",
        /// The D24S8 depth format. Without it, D32S8.
        D24S8 = "d24s8",
        /// Stores and atomics in fragment shaders, for `a-buffer`.
        FragmentAtomics = "fragment-atomics",
        /// Blending into 32-bit floats, for `peel` and for `rgba32f` targets.
        Float32Blend = "float32-blend",
        /// Different blend state for each colour attachment, also for `peel`.
        IndependentBlend = "independent-blend",
        /// The four `Src1*` blend factors.
        DualSourceBlend = "dual-source-blend",
        /// Clamping depth instead of clipping, for shadow volumes.
        DepthClamp = "depth-clamp",
        /// Occlusion queries that count exactly, so that `peel` can report its fragments.
        PreciseOcclusion = "precise-occlusion",
    }
}

/// The limits that bear on a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceLimits {
    /// The largest framebuffer, in pixels.
    pub framebuffer_size: [u32; 2],
    /// The longest side of a texture, in texels.
    pub texture_size: u32,
    /// The most bytes that a shader can reach in one buffer.
    pub storage_buffer_bytes: u64,
    /// The most bytes in one allocation.
    pub allocation_bytes: u64,
    /// The size of the largest device-local heap.
    pub memory_bytes: u64,
    /// Vertices snap to a grid of `2^subpixel_bits` steps a pixel.
    pub subpixel_bits: u32,
}

/// A Vulkan device, and what it supports.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// Its place in [`devices`].
    pub index: usize,
    /// As the driver gives it.
    pub name: String,
    /// GPU or software.
    pub kind: DeviceKind,
    /// The driver's name and version.
    pub driver: String,
    /// Major, minor and patch.
    pub api_version: [u32; 3],
    /// The optional things that it has, less any that were disabled.
    pub capabilities: Vec<Capability>,
    /// Its limits.
    pub limits: DeviceLimits,
    /// Why it cannot be used at all, if so.
    pub unusable: Option<String>,
}

impl DeviceInfo {
    /// Whether it has `capability`.
    pub fn has(&self, capability: Capability) -> bool {
        self.capabilities.contains(&capability)
    }

    /// D24S8 where it has that, else D32S8.
    pub fn depth_format(&self) -> DepthFormat {
        if self.has(Capability::D24S8) { DepthFormat::D24S8 } else { DepthFormat::D32S8 }
    }

    /// Refuses by name unless the device has `capability`.
    pub(crate) fn require(&self, capability: Capability, needed_by: impl FnOnce() -> String) -> Result<()> {
        if self.has(capability) {
            return Ok(());
        }
        let (subject, device) = (needed_by(), &self.name);
        Err(Error::Unsupported(format!(
            "{subject} needs {capability}, which {device} lacks; use another device or the `reference` method"
        )))
    }
}

/// Which device to use.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeviceSelector {
    /// The first usable one by [`DeviceKind`]: a real GPU before a software one.
    #[default]
    Best,
    /// The one at this place in [`devices`].
    Index(usize),
    /// The best whose name or driver holds this text, in any letter case.
    Name(String),
}

impl From<&str> for DeviceSelector {
    /// A number is an index, and anything else a name.
    fn from(text: &str) -> Self {
        text.parse().map_or_else(|_| Self::Name(text.into()), Self::Index)
    }
}

impl DeviceSelector {
    /// The device that this selects among `devices`.
    pub fn choose<'a>(&self, devices: &'a [DeviceInfo]) -> Result<&'a DeviceInfo> {
        let matches = |device: &&DeviceInfo| match self {
            Self::Best => true,
            Self::Index(index) => device.index == *index,
            Self::Name(text) => {
                // Mesa's software driver is known as lavapipe, but calls itself llvmpipe.
                let text = text.to_lowercase().replace("lavapipe", "llvmpipe");
                format!("{} {}", device.name, device.driver).to_lowercase().contains(&text)
            }
        };
        let best = devices
            .iter()
            .filter(matches)
            .min_by_key(|device| (device.unusable.is_some(), device.kind as u8));
        match best {
            Some(DeviceInfo { name, unusable: Some(reason), .. }) => Err(Error::NoDevice(format!(
                "{name} cannot be used: {reason}; update its driver or choose another"
            ))),
            Some(device) => Ok(device),
            None => {
                let wanted = match self {
                    Self::Best => return Err(no_driver()),
                    Self::Index(index) => format!("has index {index}"),
                    Self::Name(text) => format!("is named {text:?}"),
                };
                let list: Vec<_> =
                    devices.iter().map(|device| format!("{}: {}", device.index, device.name)).collect();
                Err(Error::NoDevice(format!("no Vulkan device {wanted}; choose from {}", list.join(", "))))
            }
        }
    }
}

/// Every Vulkan device on this machine.
pub fn devices() -> Result<Vec<DeviceInfo>> {
    let instance = Instance::new(vk::API_VERSION_1_3, None)?;
    Ok(adapters(&instance, &[])?.into_iter().map(|adapter| adapter.info).collect())
}

/// A physical device, with what making a logical one needs.
pub(super) struct Adapter {
    pub handle: vk::PhysicalDevice,
    pub info: DeviceInfo,
    pub queue_family: u32,
    pub extensions: Vec<&'static CStr>,
    pub features: vk::PhysicalDeviceFeatures,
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
        .map(|(index, handle)| describe(&instance.raw, handle, index, disabled))
        .collect()
}

fn describe(
    instance: &ash::Instance,
    handle: vk::PhysicalDevice,
    index: usize,
    disabled: &[Capability],
) -> Result<Adapter> {
    use vk::{Format, FormatFeatureFlags as Can};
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
    let can = |format, wanted| {
        // SAFETY: as above.
        unsafe { instance.get_physical_device_format_properties(handle, format) }
            .optimal_tiling_features
            .contains(wanted)
    };
    let (version, limits) = (properties.api_version, properties.limits);
    let mut driver = vk::PhysicalDeviceDriverProperties::default();
    let mut maintenance = vk::PhysicalDeviceMaintenance3Properties::default();
    if version >= vk::API_VERSION_1_2 {
        let mut chain =
            vk::PhysicalDeviceProperties2::default().push_next(&mut driver).push_next(&mut maintenance);
        // SAFETY: both structures are core in the device's version.
        unsafe { instance.get_physical_device_properties2(handle, &mut chain) };
    }

    let has = |capability: &Capability| match capability {
        _ if disabled.contains(capability) => false,
        Capability::Vulkan13 => version >= vk::API_VERSION_1_3,
        Capability::D24S8 => can(Format::D24_UNORM_S8_UINT, Can::DEPTH_STENCIL_ATTACHMENT),
        Capability::FragmentAtomics => {
            features.fragment_stores_and_atomics != 0 && limits.max_per_stage_descriptor_storage_buffers >= 8
        }
        Capability::Float32Blend => [Format::R32_SFLOAT, Format::R32G32_SFLOAT, Format::R32G32B32A32_SFLOAT]
            .into_iter()
            .all(|format| can(format, Can::COLOR_ATTACHMENT_BLEND)),
        Capability::IndependentBlend => features.independent_blend != 0,
        Capability::DualSourceBlend => features.dual_src_blend != 0,
        Capability::DepthClamp => features.depth_clamp != 0,
        Capability::PreciseOcclusion => features.occlusion_query_precise != 0,
    };
    let mut extensions = Vec::new();
    if !has(&Capability::Vulkan13) {
        extensions.extend([khr::dynamic_rendering::NAME, khr::synchronization2::NAME]);
    }
    // The specification demands this one wherever it is offered.
    extensions.extend(Some(khr::portability_subset::NAME).filter(|name| has_extension(&offered, name)));
    let queue_family = queues
        .iter()
        .position(|family| family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE));
    let unusable = if version < vk::API_VERSION_1_2
        || !extensions.iter().all(|name| has_extension(&offered, name))
    {
        Some("it needs Vulkan 1.3, or 1.2 with dynamic rendering and synchronization2")
    } else if !has(&Capability::D24S8) && !can(Format::D32_SFLOAT_S8_UINT, Can::DEPTH_STENCIL_ATTACHMENT) {
        Some("it has neither the D24S8 nor the D32S8 depth format")
    } else {
        queue_family.is_none().then_some("it has no graphics queue")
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
        driver: format!("{} {}", text(driver.driver_name_as_c_str()), text(driver.driver_info_as_c_str()))
            .trim()
            .into(),
        api_version: [
            vk::api_version_major(version),
            vk::api_version_minor(version),
            vk::api_version_patch(version),
        ],
        capabilities: Capability::ALL.iter().copied().filter(has).collect(),
        limits: DeviceLimits {
            framebuffer_size: [(limits.max_framebuffer_width, 0), (limits.max_framebuffer_height, 1)].map(
                |(most, axis)| {
                    most.min(limits.max_viewport_dimensions[axis]).min(limits.max_image_dimension2_d)
                },
            ),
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
    };
    let features = vk::PhysicalDeviceFeatures::default()
        .full_draw_index_uint32(features.full_draw_index_uint32 != 0)
        .fragment_stores_and_atomics(info.has(Capability::FragmentAtomics))
        .independent_blend(info.has(Capability::IndependentBlend))
        .dual_src_blend(info.has(Capability::DualSourceBlend))
        .depth_clamp(info.has(Capability::DepthClamp))
        .occlusion_query_precise(info.has(Capability::PreciseOcclusion));
    Ok(Adapter { handle, info, queue_family: queue_family.unwrap_or(0) as u32, extensions, features })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn device(index: usize, name: &str, kind: DeviceKind, usable: bool) -> DeviceInfo {
        let limits = DeviceLimits {
            framebuffer_size: [1; 2],
            texture_size: 1,
            storage_buffer_bytes: 1,
            allocation_bytes: 1,
            memory_bytes: 1,
            subpixel_bits: 4,
        };
        let (name, driver, unusable) = (name.into(), String::new(), (!usable).then(|| "too old".into()));
        DeviceInfo {
            index,
            name,
            kind,
            driver,
            api_version: [1, 3, 0],
            capabilities: Vec::new(),
            limits,
            unusable,
        }
    }

    #[test]
    fn a_usable_gpu_comes_before_software() {
        let devices = [
            device(0, "llvmpipe", DeviceKind::Software, true),
            device(1, "Old Card", DeviceKind::Discrete, false),
            device(2, "Laptop", DeviceKind::Integrated, true),
        ];
        let choose = |selector: DeviceSelector| selector.choose(&devices).map(|device| device.index);
        assert_eq!(choose(DeviceSelector::Best).unwrap(), 2);
        assert_eq!(choose("0".into()).unwrap(), 0);
        assert_eq!(choose("LavaPipe".into()).unwrap(), 0);
        assert!(choose("old".into()).unwrap_err().to_string().contains("too old"));
        assert!(choose("7".into()).unwrap_err().to_string().contains("2: Laptop"));
    }
}
