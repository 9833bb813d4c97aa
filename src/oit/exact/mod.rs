//! The methods that give the exact picture.

pub(crate) mod a_buffer;
mod auto;
mod binned;
mod dual_peel;
mod layer_images;
mod parallel_planes;
mod peel;
mod rounds;

pub(super) use a_buffer::ABuffer;
pub(super) use auto::Auto;
pub(super) use binned::Binned;
pub(super) use dual_peel::DualPeel;
pub(super) use peel::Peel;
