//! A low-level Vulkan renderer for blending, stencil and exact transparency.
//!
//! ```
//! use pellucid::scene::{Camera, Draw, Material, Mesh, Scene};
//! use pellucid::{Renderer, Settings, state::Blend};
//!
//! let pane = |color, turn| {
//!     Draw::new(Mesh::quad(), Material::unlit(color)).with_blend(Blend::Alpha).rotated([0.0, turn, 0.0])
//! };
//! let scene = Scene::new()
//!     .with_camera(Camera::new([0.0, 0.0, 3.0], [0.0, 0.0, 0.0]))
//!     .with_steps([pane([1.0, 0.0, 0.0, 0.5], 30.0), pane([0.0, 0.0, 1.0, 0.5], -30.0)]);
//! let frame = Renderer::new()?.render(&scene, &Settings::new(64, 64))?;
//! assert!(frame.report.exact);
//! assert_eq!(frame.picture.pixel(20, 32).to_array(), [0.5, 0.0, 0.25, 1.0]);
//! # Ok::<(), pellucid::Error>(())
//! ```
//!
//! A [`scene::Scene`] is a camera and an ordered list of draws, each with its [`state`]. A
//! [`Renderer`] draws it with one of the [`Method`]s, and the frame's [`Report`] says whether the
//! picture is exact. To draw into an engine's own command buffers instead, see [`embed`]. To write a
//! method of your own, see [`oit`]. [`gpu`] has the buffers, images, passes and pipelines under all of it.

#[macro_use]
mod macros;

#[cfg(feature = "c-api")]
mod c_api;
mod draw;
pub mod effects;
pub mod embed;
mod error;
mod frame;
pub mod gpu;
#[cfg(feature = "files")]
pub mod import;
#[cfg(feature = "measure")]
pub mod measure;
pub mod oit;
mod picture;
mod reference;
pub mod render;
mod renderer;
pub mod scene;
mod settings;
mod shaders;
pub mod state;
#[cfg(feature = "window")]
mod window;

pub use error::{Error, Result};
pub use render::{Frame, Picture, Renderer, Report, Settings};
pub use settings::{Method, MethodKind};
#[cfg(feature = "vk-mem")]
pub use vk_mem;
pub use {ash, glam, gpu_allocator};
