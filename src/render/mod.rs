//! The renderer, its settings, and the pictures and reports that it gives.

#[cfg(feature = "window")]
pub mod window;

pub use crate::frame::{Frame, Report};
pub use crate::gpu::{PassTime, PipelineStatistics, Profile};
#[cfg(feature = "files")]
pub use crate::picture::{FileFormat, check_writable, write_file};
pub use crate::picture::{Picture, heat_color};
pub use crate::reference::Hit;
pub use crate::renderer::{AccumulationBuffer, FRAMES_IN_FLIGHT, Renderer, ShadedDraw};
pub use crate::settings::{Accumulation, MAX_PIXELS, MAX_SIDE, PixelFilter, Settings};
