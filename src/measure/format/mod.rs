//! A benchmark as text, JSON, CSV, HTML and a Chrome trace, and checks as text and JUnit XML.

mod checks;
mod csv;
mod html;
mod json;
mod plot;
mod preview;
mod table;
mod trace;
mod words;

pub(super) use json::{FORMAT_VERSION, serialize_settings};
pub(super) use preview::Preview;

const PROGRAM_VERSION: &str = env!("CARGO_PKG_VERSION");
