//! Connecting to the display, and the limit on a window's size.

use crate::context::Usage;
use anyhow::{Result, anyhow};
use winit::event_loop::EventLoop;

/// The longest side of a window. Many devices have no larger image.
pub const MAX_WINDOW_SIDE: u32 = 16384;

pub fn check_size(size: [u32; 2]) -> Result<()> {
    if size.iter().any(|&side| side > MAX_WINDOW_SIDE) {
        return Err(Usage(format!("a window has at most {MAX_WINDOW_SIDE} pixels a side")).into());
    }
    Ok(())
}

/// Connects to the display. If there is none, the error ends with the advice `instead`.
pub fn event_loop<T>(instead: &str) -> Result<EventLoop<T>> {
    EventLoop::with_user_event().build().map_err(|error| {
        // winit puts the place in its own source code before the cause.
        let error = error.to_string();
        let cause =
            error.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(&*error, |it| it.1);
        anyhow!("there is no display to open a window on ({}). {instead}", cause.trim_end_matches('.'))
    })
}
