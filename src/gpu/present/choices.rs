//! What to ask of a surface, given what it offers.

use ash::vk::{self, Format};

/// Formats whose attachments apply the sRGB curve themselves.
const ENCODING: [Format; 3] = [Format::B8G8R8A8_SRGB, Format::R8G8B8A8_SRGB, Format::A8B8G8R8_SRGB_PACK32];
const PLAIN: [Format; 3] = [Format::B8G8R8A8_UNORM, Format::R8G8B8A8_UNORM, Format::A8B8G8R8_UNORM_PACK32];

named_enum! {
    /// When a presented picture reaches the screen.
    #[derive(Default)]
    pub enum PresentMode {
        /// In turn, one at each refresh. Every window has this mode.
        #[default]
        Fifo = "fifo",
        /// As `Fifo`, but a late picture is shown at once, and may tear.
        FifoRelaxed = "fifo-relaxed",
        /// The newest at each refresh, without holding the program back.
        Mailbox = "mailbox",
        /// At once. It may tear.
        Immediate = "immediate",
    }
}

impl PresentMode {
    pub(super) fn raw(self) -> vk::PresentModeKHR {
        match self {
            Self::Fifo => vk::PresentModeKHR::FIFO,
            Self::FifoRelaxed => vk::PresentModeKHR::FIFO_RELAXED,
            Self::Mailbox => vk::PresentModeKHR::MAILBOX,
            Self::Immediate => vk::PresentModeKHR::IMMEDIATE,
        }
    }
}

/// Whether a window's image applies the sRGB curve to what is written to it.
pub(crate) fn encodes_srgb(format: Format) -> bool {
    ENCODING.contains(&format)
}

pub(super) fn mode(wanted: PresentMode, offered: &[PresentMode]) -> PresentMode {
    if offered.contains(&wanted) { wanted } else { PresentMode::Fifo }
}

/// Best is one that stores bytes as they are written.
pub(super) fn format(offered: &[vk::SurfaceFormatKHR]) -> Option<vk::SurfaceFormatKHR> {
    let in_srgb = offered.iter().filter(|it| it.color_space == vk::ColorSpaceKHR::SRGB_NONLINEAR);
    in_srgb.min_by_key(|it| (!PLAIN.contains(&it.format), !ENCODING.contains(&it.format))).copied()
}

/// The images' size for a window that is thought to be of `size`. `None` while it has no pixels.
pub(super) fn extent(surface: &vk::SurfaceCapabilitiesKHR, size: [u32; 2]) -> Option<[u32; 2]> {
    let [current, min, max] = [surface.current_extent, surface.min_image_extent, surface.max_image_extent]
        .map(|extent| [extent.width, extent.height]);
    // An undefined extent, as on Wayland, leaves the choice to the swapchain.
    let is_undefined = current == [u32::MAX; 2];
    let extent =
        if is_undefined { [0, 1].map(|axis| size[axis].max(min[axis]).min(max[axis])) } else { current };
    (!size.contains(&0) && !extent.contains(&0)).then_some(extent)
}

/// One more than the least, so that a frame can be drawn while the others wait to be shown.
pub(super) fn image_count(surface: &vk::SurfaceCapabilitiesKHR) -> u32 {
    let max = if surface.max_image_count == 0 { u32::MAX } else { surface.max_image_count };
    (surface.min_image_count + 1).max(3).min(max)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zero_extents_pause_and_an_undefined_one_follows_the_window() {
        let of = |[width, height]: [u32; 2], size| {
            let surface = vk::SurfaceCapabilitiesKHR::default()
                .current_extent(vk::Extent2D { width, height })
                .min_image_extent(vk::Extent2D { width: 2, height: 2 })
                .max_image_extent(vk::Extent2D { width: 4096, height: 4096 });
            extent(&surface, size)
        };
        let usual = [800, 600];
        let undefined = [u32::MAX; 2];
        assert_eq!(
            [usual, [0, 0], [120, 0], undefined, usual].map(|current| of(current, usual)),
            [Some(usual), None, None, Some(usual), Some(usual)]
        );
        assert_eq!(of([640, 480], usual), Some([640, 480]));
        assert_eq!(of(undefined, [1, 9000]), Some([2, 4096]));
        assert_eq!(of(undefined, [120, 0]), None);
    }

    #[test]
    fn a_missing_present_mode_becomes_fifo() {
        let offered = [PresentMode::Mailbox, PresentMode::Fifo];
        assert_eq!(mode(PresentMode::Immediate, &offered), PresentMode::Fifo);
        assert_eq!(mode(PresentMode::Mailbox, &offered), PresentMode::Mailbox);
    }

    #[test]
    fn plain_bytes_are_preferred_and_other_colour_spaces_are_left_alone() {
        let offer = |format| vk::SurfaceFormatKHR { format, color_space: vk::ColorSpaceKHR::SRGB_NONLINEAR };
        let hdr = offer(PLAIN[1]).color_space(vk::ColorSpaceKHR::HDR10_ST2084_EXT);
        let offered = [hdr, offer(Format::R5G6B5_UNORM_PACK16), offer(ENCODING[0]), offer(PLAIN[0])];
        let chosen = [4, 3, 1].map(|count| format(&offered[..count]).map(|it| it.format));
        assert_eq!(chosen, [Some(PLAIN[0]), Some(ENCODING[0]), None]);
    }
}
