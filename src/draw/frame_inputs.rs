//! What one frame is drawn from.

use super::geometry::Geometry;
use crate::gpu::BindGroup;
use crate::scene::{Sampler, Scene, TextureImage, View};
use crate::settings::Settings;
use crate::shaders::CustomShading;
use std::collections::BTreeMap;
use std::sync::Arc;

/// What a user's shading function finds at one binding.
#[derive(Clone, Debug)]
pub(crate) enum ShadingResource {
    Uniform(Vec<u8>),
    Texture(TextureImage, Sampler),
}

/// A user's shading function for one draw, with its descriptors and push constants.
#[derive(Clone)]
pub(crate) struct ShadingOverride {
    pub shading: CustomShading,
    /// A host's descriptor set. Without one, a set is made from `resources`.
    pub group: Option<BindGroup>,
    /// By binding.
    pub resources: Option<Arc<BTreeMap<u32, ShadingResource>>>,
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
