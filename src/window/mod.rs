//! The renderer with a window. Its public path is `render::window`.

mod compositor;
mod layer;
mod presenter;
mod slide;

pub use layer::{Backdrop, Layer, Vertex};
pub use presenter::Presenter;
pub use slide::Slide;
