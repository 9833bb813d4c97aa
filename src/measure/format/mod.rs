//! A benchmark as text, JSON, CSV, HTML and a Chrome trace, and checks as text and JUnit XML.

mod checks;
mod csv;
mod html;
mod json;
mod markup;
mod plot;
mod table;
mod text;
mod trace;

const PROGRAM_VERSION: &str = env!("CARGO_PKG_VERSION");
