//! The checks that come before any frame.

use crate::error::Result;
use crate::scene::{Camera, Orbit, Projection, Scene};
use crate::settings::Settings;

/// The scene, checked and with a camera, so that it is framed only once. Its steps are shared, not copied.
pub(crate) fn prepare_scene(scene: &Scene, settings: &Settings) -> Result<Scene> {
    settings.check()?;
    scene.check()?;
    let framed = || Camera::framing(scene, settings.aspect(), Orbit::default(), Projection::default());
    Ok(scene.clone().with_camera(scene.camera.unwrap_or_else(framed)))
}
