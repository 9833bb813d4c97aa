//! One frame: its three stages, its tiles and accumulated samples, its pictures and its report.

mod accumulator;
mod cpu;
mod layer_counts;
mod offscreen;
mod output;
mod prepare;
mod report;
mod resolve;
mod sampling;
mod stages;
mod tiles;

pub use output::Frame;
pub use report::Report;

pub(crate) use accumulator::Accumulator;
pub(crate) use cpu::{draw_on_cpu, raster_config};
pub(crate) use offscreen::{Downloads, InFlight, Offscreen};
pub(crate) use prepare::prepare_scene;
pub(crate) use sampling::{sample_view, single_view};
pub(crate) use stages::{RecordedFrame, Stages};
pub(crate) use tiles::tiles;
