//! What one frame is drawn from.

use super::geometry::Geometry;
use crate::gpu::BindGroup;
use crate::scene::{Scene, View};
use crate::settings::Settings;
use crate::shaders::CustomShading;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A host's shading function for one draw, with its descriptors and push constants.
#[derive(Clone)]
pub(crate) struct ShadingOverride {
    pub shading: CustomShading,
    pub group: Option<BindGroup>,
    pub push_constants: Vec<u8>,
}

/// What a host supplies in place of a draw's own.
pub(crate) struct DrawOverride {
    pub geometry: Option<Arc<Geometry>>,
    pub shading: Option<ShadingOverride>,
}

/// The scene and the settings have passed their checks.
#[derive(Clone, Copy)]
pub(crate) struct FrameInputs<'a> {
    pub scene: &'a Scene,
    pub view: &'a View,
    pub settings: &'a Settings,
    /// By step.
    pub overrides: &'a BTreeMap<usize, DrawOverride>,
}

impl<'a> FrameInputs<'a> {
    /// With nothing overridden.
    pub fn new(scene: &'a Scene, view: &'a View, settings: &'a Settings) -> Self {
        static NONE: BTreeMap<usize, DrawOverride> = BTreeMap::new();
        Self { scene, view, settings, overrides: &NONE }
    }
}
