//! The methods that sort on the CPU and then blend.

mod bsp;
mod bsp_tree;
mod objects;
mod soup;
mod triangles;

pub(super) use bsp::Bsp;
pub(super) use objects::SortedObjects;
pub(super) use triangles::SortedTriangles;
