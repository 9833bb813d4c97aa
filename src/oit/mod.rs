//! Order-independent transparency: the interface that every method is written against, ours included.
//!
//! A [`TransparencyMethod`] records the translucent stage through a [`Context`], with the passes and
//! shaders of [`gpu`](crate::gpu). Add it with [`Renderer::add_method`](crate::Renderer::add_method), and
//! select it with [`Settings::with_custom_method`](crate::Settings::with_custom_method).
//! `examples/own_method.rs` is a whole method, with its time and its error beside ours.
//!
//! The examples on this module's pages share a `scene` of a blue pane in front of a red one, listed near
//! to far, and `frame_of`, which draws it at 9x9 with a method.

mod approximate;
mod context;
mod depth_image;
mod exact;
mod frame_info;
mod gate;
mod method;
mod outcome;
mod recent_max;
mod registry;
mod sorted;
mod unsorted;
mod weights;

pub use crate::draw::{DrawItem, DrawList, FragmentProgram, Numbering};
pub use crate::shaders::shader_source;
pub use context::Context;
pub use frame_info::{FrameInfo, SyncMode};
pub use method::TransparencyMethod;

pub(crate) use exact::a_buffer;
pub(crate) use outcome::{DeferredCheck, Outcome};
pub(crate) use recent_max::RecentMax;
pub(crate) use registry::{Registry, may_sample_depth};
pub(crate) use weights::{depth_range, sum_formats};
