//! The methods that estimate the picture in fixed memory.

mod average;
mod k_buffer;
mod moments;
mod screen_door;
mod stochastic;
mod weighted;

pub(super) use k_buffer::KBuffer;
pub(super) use moments::Moments;
pub(super) use screen_door::ScreenDoor;
pub(super) use stochastic::Stochastic;
pub(super) use weighted::Weighted;
