//! Finds the faces that overlap in one plane, so that the later one lies on top at every pixel.
//!
//! Rounding gives such faces different depths. So each set of them gets one plane, from which all take their
//! sort depth. Where one of them is in the depth buffer, the others get a depth bias as large as the rounding.
//!
//! The search runs once for each change of geometry: `objects` picks the draws, `faces` joins their triangles,
//! `contacts` finds the pairs and `planes` fits a plane to each set.

mod boxes;
mod contacts;
mod direction_cells;
mod faces;
mod objects;
mod partition;
mod planes;
mod search;
mod split_mesh;

pub(super) use planes::SharedPlane;
pub(crate) use search::CoplanarFaces;
