//! Cross-sections with capped cuts.
//!
//! A cap is geometry: `shells` mends each solid, `contours` slices it and `fill` triangulates the slice.

mod caps;
mod contours;
mod fill;
mod shells;

pub use caps::{Cut, section};
