//! Frames in a window.
