//! Ready-made effects, each built on the public state API.
//!
//! An effect either returns draws to append to a scene, or takes the scene and appends to it.
//!
//! The stencil effects share the stencil buffer, so that they nest: a mirror can show a shadow or
//! another mirror. Masks, portals and mirrors each mark their region with one of its top three
//! bits. Most others count in its low five bits, which each resets first.
//!
//! ```
//! use pellucid::scene::{Draw, Material, Mesh, Scene};
//!
//! let mut scene = Scene::new().with_steps([Draw::new(Mesh::sphere(), Material::default())]);
//! let floor = Draw::new(Mesh::quad(), Material::default()).rotated([-90.0, 0.0, 0.0]);
//! pellucid::effects::mirror(&mut scene, floor.scaled([3.0; 3]).translated([0.0, -1.0, 0.0]))?;
//! scene.push(pellucid::effects::tint([1.0, 0.9, 0.7]));
//! # Ok::<(), pellucid::Error>(())
//! ```

mod counting;
mod edges;
mod filters;
mod multipass;
mod outline;
mod placing;
mod regions;
mod section;
mod shadows;
mod stencil;
mod topology;
mod windows;

pub use counting::{blend_once, decals, overdraw};
pub use edges::{Edges, edges};
pub use filters::{Stroke, brush, cross_fade, darken, eraser, invert, scale_and_bias, tint};
pub use multipass::{diffuse_then_specular, highlighted_glass, light_map};
pub use outline::outline;
#[cfg(feature = "files")]
pub(crate) use placing::{transformed_with_state, with_baked_motion};
pub use regions::{mask, mask_out, stipple_by_stencil};
pub use section::{Cut, section};
pub use shadows::{casts_shadow, shadow_volumes};
pub use windows::{mirror, portal};

use crate::error::{Error, Result};

fn refuse<T>(problem: impl Into<String>) -> Result<T> {
    Err(Error::Settings(problem.into()))
}
