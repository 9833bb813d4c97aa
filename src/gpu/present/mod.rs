//! Presenting to a window.

mod chain;
mod choices;
mod handles;
mod surface;
mod swapchain;

pub use choices::PresentMode;
pub use swapchain::Presented;

pub(crate) use choices::encodes_srgb;
pub(crate) use surface::Surface;
pub(crate) use swapchain::Swapchain;
