//! A user's own shading function, in a renderer's frames.

use crate::draw::{DrawOverride, ShadingOverride, ShadingResource};
use crate::error::{Error, Result};
use crate::scene::{Sampler, TextureImage};
use crate::shaders::CustomShading;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Replaces the lighting of one of a scene's draws: see [`Renderer::set_shading`](crate::Renderer::set_shading).
#[derive(Clone, Debug)]
#[must_use]
pub struct ShadedDraw {
    step: usize,
    shading: CustomShading,
    push_constants: Vec<u8>,
    resources: BTreeMap<u32, ShadingResource>,
}

impl ShadedDraw {
    /// For the draw at this place in [`Scene::steps`](crate::scene::Scene::steps).
    pub fn new(step: usize, shading: CustomShading) -> Self {
        Self { step, shading, push_constants: Vec::new(), resources: BTreeMap::new() }
    }

    /// Sets the function's push constants: 128 bytes at most.
    pub fn with_push_constants(self, bytes: impl Into<Vec<u8>>) -> Self {
        Self { push_constants: bytes.into(), ..self }
    }

    /// Sets the `uniform` block at this binding of descriptor set 3, in its `std140` layout.
    pub fn with_uniform(mut self, binding: u32, bytes: impl Into<Vec<u8>>) -> Self {
        self.resources.insert(binding, ShadingResource::Uniform(bytes.into()));
        self
    }

    /// Sets the `sampler2D` at this binding of descriptor set 3.
    pub fn with_texture(mut self, binding: u32, image: TextureImage, sampler: Sampler) -> Self {
        self.resources.insert(binding, ShadingResource::Texture(image, sampler));
        self
    }
}

pub(super) fn overrides(
    draws: impl IntoIterator<Item = ShadedDraw>,
) -> Result<BTreeMap<usize, DrawOverride>> {
    let mut overrides = BTreeMap::new();
    for ShadedDraw { step, shading, push_constants, resources } in draws {
        let shading =
            ShadingOverride { shading, group: None, resources: Some(Arc::new(resources)), push_constants };
        if overrides.insert(step, DrawOverride { geometry: None, shading: Some(shading) }).is_some() {
            return Err(Error::Settings(format!("the custom shading for step {step}: there are two for it")));
        }
    }
    Ok(overrides)
}
