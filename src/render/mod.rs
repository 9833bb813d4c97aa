//! The frame: its stages, accumulation, output and report.

mod accumulation;
mod assets;
mod catalog;
mod cpu;
mod culling;
pub(crate) mod custom_shading;
mod draw_list;
mod frame;
mod lister;
mod look;
mod mesh_forms;
mod offscreen;
mod reach;
mod renderer;
mod report;
mod resolving;
mod sampling;
mod scratch;
mod stages;
mod translucent;
mod uniforms;
#[cfg(feature = "window")]
pub mod window;

pub(crate) use catalog::look_alike;
pub(crate) use custom_shading::CustomShading;
pub(crate) use draw_list::{DrawList, Program};
pub(crate) use lister::Piece;
pub(crate) use look::{Numbering, OwnShading};
pub(crate) use renderer::prepared;
pub(crate) use stages::{Canvas, Job, Override, Recorded, Stages, require_samples};
pub(crate) use translucent::{Patience, Translucent};

pub use crate::gpu::{PassTime, PipelineStatistics, Profile};
#[cfg(feature = "files")]
pub use crate::picture::{FileFormat, check_writable, write_file};
pub use crate::picture::{Picture, heat_color};
pub use crate::reference::Hit;
pub use crate::settings::{Accumulation, MAX_PIXELS, MAX_SIDE, PixelFilter, Settings};
pub use accumulation::AccumulationBuffer;
pub use frame::Frame;
pub use renderer::{FRAMES_IN_FLIGHT, Renderer};
pub use report::Report;
