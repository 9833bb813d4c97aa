//! What we need to know about Vulkan's formats.

use crate::state::{DepthFormat, TargetFormat};
use ash::vk::Format;

impl From<TargetFormat> for Format {
    fn from(format: TargetFormat) -> Self {
        match format {
            // Few devices render to three bytes, so rgb8 has an alpha that stays at 1.
            TargetFormat::Rgba8 | TargetFormat::Rgb8 => Self::R8G8B8A8_UNORM,
            TargetFormat::Rgba16F => Self::R16G16B16A16_SFLOAT,
            TargetFormat::Rgba32F => Self::R32G32B32A32_SFLOAT,
        }
    }
}

impl From<DepthFormat> for Format {
    fn from(format: DepthFormat) -> Self {
        match format {
            DepthFormat::D24S8 => Self::D24_UNORM_S8_UINT,
            DepthFormat::D32S8 => Self::D32_SFLOAT_S8_UINT,
            DepthFormat::D32 => Self::D32_SFLOAT,
            DepthFormat::D24 => Self::X8_D24_UNORM_PACK32,
            DepthFormat::D16 => Self::D16_UNORM,
            DepthFormat::D16S8 => Self::D16_UNORM_S8_UINT,
        }
    }
}

/// `None` for a colour format.
pub(crate) fn depth_format(format: Format) -> Option<DepthFormat> {
    DepthFormat::ALL.iter().copied().find(|&depth| Format::from(depth) == format)
}

/// The size of a texel or a vertex attribute, for the formats that the low-level API takes. Depth and
/// stencil count together, as a copy to a buffer lays them out.
pub(super) fn format_bytes(format: Format) -> Option<u64> {
    Some(match format {
        Format::R8_UNORM => 1,
        Format::R8G8_UNORM | Format::R16_SFLOAT | Format::D16_UNORM => 2,
        Format::R8G8B8A8_UNORM
        | Format::R8G8B8A8_SNORM
        | Format::R8G8B8A8_SRGB
        | Format::B8G8R8A8_UNORM
        | Format::B8G8R8A8_SRGB
        | Format::A2B10G10R10_UNORM_PACK32
        | Format::B10G11R11_UFLOAT_PACK32
        | Format::R16G16_SFLOAT
        | Format::R32_SFLOAT
        | Format::R32_UINT
        | Format::X8_D24_UNORM_PACK32
        | Format::D32_SFLOAT => 4,
        Format::D24_UNORM_S8_UINT | Format::D32_SFLOAT_S8_UINT => 5,
        Format::R16G16B16A16_SFLOAT | Format::R32G32_SFLOAT | Format::R32G32_UINT => 8,
        Format::R32G32B32_SFLOAT => 12,
        Format::R32G32B32A32_SFLOAT | Format::R32G32B32A32_UINT => 16,
        _ => return None,
    })
}

/// Whether a format that [`format_bytes`] knows holds whole numbers.
pub(super) fn is_integer(format: Format) -> bool {
    matches!(format, Format::R32_UINT | Format::R32G32_UINT | Format::R32G32B32A32_UINT)
}
