//! The named parts of a scene, and the changes that make it see-through.

mod pattern;
mod rule;
mod tree;
mod xray;

pub use rule::PartRule;
pub use tree::{Part, Parts};
