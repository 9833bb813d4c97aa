//! `binned`: see `shaders/oit/binned/binned_layout.glsl`.

mod layout;
mod method;
mod passes;
mod status;

pub(in crate::oit) use method::{Attempt, Binned};
