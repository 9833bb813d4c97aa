//! Pipeline state and the ready-made effects against their formulas, on `reference` and on the GPU.

mod alpha;
mod blend;
#[path = "../common/mod.rs"]
mod common;
mod depth;
mod filters;
mod fog;
mod grid;
mod multipass;
mod regions;
mod solids;
mod stencil;
mod textures;
