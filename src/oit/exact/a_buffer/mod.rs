//! `a-buffer`: see `shaders/oit/exact/a_buffer.glsl`.
//!
//! `buffers`, `lists`, `rounds` and `status` know nothing of scenes, and also serve a host's own pipelines.
//! The rest draws a scene in regions that fit the memory, as the last frame has planned them.

mod budget;
mod buffers;
mod lists;
mod method;
mod plan;
mod rounds;
mod scene_passes;
mod status;
mod with_waits;
mod without_waits;

pub(crate) use buffers::{ListBuffers, ListFormat};
pub(crate) use lists::{Lists, region_uniform};
pub(in crate::oit) use method::ABuffer;
pub(crate) use rounds::{Filters, Rounds, nodes_to_average, rounds_for};
pub(crate) use status::PendingStatus;
