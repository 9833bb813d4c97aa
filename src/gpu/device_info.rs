//! What a device supports, and which one to use.

use crate::error::{Error, Result};
use crate::state::DepthFormat;

pub(super) fn no_driver() -> Error {
    Error::NoVulkan("no Vulkan driver was found".into())
}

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
        /// Shading each sample on its own, which most methods need for multisampling.
        SampleShading = "sample-shading",
        /// `VK_EXT_post_depth_coverage`. Without it, `a-buffer` stores a fragment for each sample.
        PostDepthCoverage = "post-depth-coverage",
        /// Texel buffers as large as storage buffers, which software drivers read much faster.
        LargeTexelBuffers = "large-texel-buffers",
        /// Timestamps, for the time of each pass.
        Timestamps = "timestamps",
        /// Pipeline statistics, for profiles.
        PipelineStatistics = "pipeline-statistics",
        /// Arrays of images that a shader indexes with a variable. Without it, `binned` takes no textures.
        ImageArrayIndexing = "image-array-indexing",
    }
}

/// The limits that bear on a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceLimits {
    /// The largest framebuffer, in pixels.
    pub framebuffer_size: [u32; 2],
    /// The most colour attachments in a pass.
    pub color_attachments: u32,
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
    /// Its place in [`devices`](super::devices).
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
    /// The numbers of samples a pixel that it can draw with.
    pub sample_counts: Vec<u32>,
    /// Its limits.
    pub limits: DeviceLimits,
    /// Why it cannot be used at all, if so.
    pub unusable: Option<String>,
    pub(crate) has_d32s8: bool,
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

    /// Reversed depth gains nothing without floats.
    pub(crate) fn depth_format_for(&self, is_reversed: bool) -> Result<DepthFormat> {
        match (is_reversed, self.has_d32s8) {
            (false, _) => Ok(self.depth_format()),
            (true, true) => Ok(DepthFormat::D32S8),
            (true, false) => Err(Error::Unsupported(format!(
                "{} lacks {}, which reversed depth needs",
                self.name,
                DepthFormat::D32S8
            ))),
        }
    }

    /// Refuses by name unless the device has `capability`.
    pub(crate) fn require(&self, capability: Capability, needed_by: impl FnOnce() -> String) -> Result<()> {
        if self.has(capability) {
            return Ok(());
        }
        let subject = needed_by();
        Err(Error::Unsupported(format!(
            "{subject} needs {capability}, which {} lacks; use another device or the `reference` method",
            self.name
        )))
    }

    /// Refuses unless the device can draw with this many samples a pixel.
    pub(crate) fn require_samples(&self, samples: u32) -> Result<()> {
        if self.sample_counts.contains(&samples) {
            return Ok(());
        }
        let counts: Vec<_> = self.sample_counts.iter().map(u32::to_string).collect();
        Err(Error::Unsupported(format!(
            "{} cannot draw with {samples} samples a pixel; it has {}",
            self.name,
            counts.join(", ")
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
    /// The one at this place in [`devices`](super::devices).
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

#[cfg(test)]
mod tests {
    use super::*;

    fn device(index: usize, name: &str, kind: DeviceKind, usable: bool) -> DeviceInfo {
        let limits = DeviceLimits {
            framebuffer_size: [1; 2],
            color_attachments: 4,
            texture_size: 1,
            storage_buffer_bytes: 1,
            allocation_bytes: 1,
            memory_bytes: 1,
            subpixel_bits: 4,
        };
        let name = name.into();
        let driver = String::new();
        let unusable = (!usable).then(|| "too old".into());
        DeviceInfo {
            has_d32s8: true,
            index,
            name,
            kind,
            driver,
            api_version: [1, 3, 0],
            capabilities: Vec::new(),
            sample_counts: vec![1],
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
