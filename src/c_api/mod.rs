//! The C API for a host's own pipelines. `include/pellucid.h` is generated from this folder, so the comments
//! on its public items are written for C.
#![allow(unsafe_code)]

mod device;
mod errors;
mod memory;
mod pass;
mod vulkan;
