//! The frame: its stages, accumulation, output and report.

mod cpu;
mod frame;
#[cfg(feature = "files")]
mod output;
mod picture;
mod renderer;
mod report;
mod settings;

pub use crate::reference::Hit;
pub use frame::{Frame, heat_color};
#[cfg(feature = "files")]
pub use output::{FileFormat, check_writable, write_file};
pub use picture::Picture;
pub use renderer::Renderer;
pub use report::{PassTime, PipelineStatistics, Profile, Report};
pub use settings::{Accumulation, MAX_PIXELS, MAX_SIDE, PixelFilter, Settings};
