//! Pictures in memory and in files.

#[cfg(feature = "files")]
mod file;
mod heat;
mod pixels;

#[cfg(feature = "files")]
pub use file::{FileFormat, check_writable, write_file};
pub use heat::heat_color;
pub use pixels::Picture;
pub(crate) use pixels::{allocate, paste};
