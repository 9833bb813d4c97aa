//! A host's frame, from its arguments to what the stages are given.

use super::draw::{self, HostDraw};
use super::target::HostTarget;
use crate::draw::{DrawOverride, FrameInputs};
use crate::error::Result;
use crate::frame::prepare_scene;
use crate::gpu::{Device, Viewport};
use crate::scene::{Camera, Scene, View};
use crate::settings::Settings;
use std::collections::BTreeMap;

pub(super) struct HostFrame {
    pub viewport: Viewport,
    scene: Scene,
    settings: Settings,
    view: View,
    overrides: BTreeMap<usize, DrawOverride>,
}

impl HostFrame {
    /// # Safety
    /// What `draws` name is valid, as `Embedded::record` asks.
    pub unsafe fn new(
        device: &Device,
        target: &HostTarget,
        scene: &Scene,
        settings: &Settings,
        draws: &[HostDraw],
    ) -> Result<Self> {
        let viewport = target.viewport()?;
        let settings = settings.clone().with_size(viewport.rect.size).with_samples(target.samples.as_raw());
        let scene = match target.camera {
            // The host's camera is the one in use. Any other in the scene spares the work of framing it.
            Some(_) => prepare_scene(
                &scene.clone().with_camera(Camera::new([0.0, 0.0, 1.0], [0.0; 3]).with_depth_range(1.0, 2.0)),
                &settings,
            )?,
            None => prepare_scene(scene, &settings)?,
        };
        device.info().require_samples(settings.samples)?;
        target.check(&scene, &settings)?;
        // SAFETY: the caller's promise.
        let overrides = unsafe { draw::overrides(&scene, draws) }?;
        Ok(Self { viewport, view: target.view(&scene, &settings, viewport), scene, settings, overrides })
    }

    pub fn inputs(&self) -> FrameInputs<'_> {
        FrameInputs {
            scene: &self.scene,
            view: &self.view,
            settings: &self.settings,
            overrides: &self.overrides,
        }
    }
}
