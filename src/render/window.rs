//! Showing frames in a window, with exactly the colours of their PNG files.
//!
//! A [`Presenter`] takes any window that has `raw-window-handle` 0.6 handles, such as winit's.
//!
//! ```no_run
//! use pellucid::render::window::{Layer, Presenter, Slide};
//! use pellucid::{Method, Settings, gpu::DeviceOptions, scene::Scene};
//! # use raw_window_handle::{HasDisplayHandle, HasWindowHandle};
//! # fn run<W>(window: std::sync::Arc<W>, scene: Scene) -> pellucid::Result<()>
//! # where W: HasWindowHandle + HasDisplayHandle + Send + Sync + 'static {
//!
//! let mut presenter = Presenter::new(window.clone(), &DeviceOptions::new())?;
//! let settings = Settings::new(800, 600);
//! presenter.show(&scene, &settings)?;
//!
//! // Or keep pictures on the device, and compose the window from them.
//! let (mut exact, mut rough) = (Slide::new(), Slide::new());
//! presenter.draw(&mut exact, &scene, &settings)?;
//! presenter.draw(&mut rough, &scene, &settings.clone().with_method(Method::Weighted))?;
//! let right_half = Layer::picture(&rough).within([400, 0], [400, 600]);
//! presenter.present(settings.size, &[Layer::picture(&exact), right_half])?;
//! # Ok(()) }
//! ```

pub use crate::gpu::present::{PresentMode, Presented};
pub use crate::window::{Backdrop, Layer, Presenter, Slide, Vertex};
