//! The renderer on a device of its own.

mod accumulation_buffer;
mod backend;
mod standalone;

pub use accumulation_buffer::AccumulationBuffer;
pub use standalone::{FRAMES_IN_FLIGHT, Renderer};
