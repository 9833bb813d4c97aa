//! The renderer on a device of its own.

mod accumulation_buffer;
mod backend;
mod clear_background;
mod shaded_draw;
mod standalone;

pub use accumulation_buffer::AccumulationBuffer;
pub use shaded_draw::ShadedDraw;
pub use standalone::{FRAMES_IN_FLIGHT, Renderer};
