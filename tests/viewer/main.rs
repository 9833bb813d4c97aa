//! The viewer and the presentation API, each test on an X server of its own, with real input and
//! under the validation layer. They need `Xvfb` and `xdotool`.
#![cfg(feature = "viewer")]
#![cfg(target_os = "linux")]

#[path = "../common/mod.rs"]
mod common;

mod display;
mod input;
mod presenter;
mod program;
mod viewer;
mod window;
