//! A host's own buffers and shading, in a scene's draws.

use super::geometry::HostGeometry;
use crate::draw::{DrawOverride, ShadingOverride};
use crate::error::{Error, Result};
use crate::gpu::BindGroup;
use crate::scene::{Mesh, MeshData, Scene, SceneError, Step, Topology};
use crate::shaders::CustomShading;
use ash::vk;
use glam::Vec3;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A mesh that draws nothing, with the bounds of a host's geometry. Culling and sorting go by them.
pub fn placeholder(min: impl Into<Vec3>, max: impl Into<Vec3>) -> Result<Mesh, SceneError> {
    Mesh::new(MeshData::new([min.into(), max.into()], [0, 1, 1]))
}

/// Replaces the mesh or the lighting of one of a scene's draws. The draw keeps its place in the
/// order, and its transform, material and state.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HostDraw {
    /// The draw's place in [`Scene::steps`].
    pub step: usize,
    /// Drawn in place of its mesh, which is then a [`placeholder`]. Where two of these triangles have one
    /// depth, `a-buffer` and `k-buffer` lay the one whose first vertex has the higher number on top.
    pub geometry: Option<HostGeometry>,
    /// Called in place of its lighting.
    pub shading: Option<CustomShading>,
    /// Set 3 of the shading function, and its layout. It has no dynamic offsets.
    pub descriptors: Option<(vk::DescriptorSet, vk::DescriptorSetLayout)>,
    /// The shading function's push constants: whole words, 128 bytes at most.
    pub push_constants: Vec<u8>,
}

impl HostDraw {
    /// Replaces nothing yet.
    pub const fn new(step: usize) -> Self {
        Self { step, geometry: None, shading: None, descriptors: None, push_constants: Vec::new() }
    }

    setters! {
        with_geometry => geometry: Option<HostGeometry>,
        with_shading => shading: Option<CustomShading>,
        with_push_constants => push_constants: Vec<u8>,
    }

    /// Sets `descriptors`.
    #[must_use]
    pub fn with_descriptors(self, set: vk::DescriptorSet, layout: vk::DescriptorSetLayout) -> Self {
        Self { descriptors: Some((set, layout)), ..self }
    }

    fn problem(&self, scene: &Scene) -> Option<&'static str> {
        let Some(Step::Draw(draw)) = scene.steps.get(self.step) else {
            return Some("the scene has no draw there");
        };
        if self.geometry.is_some() && (draw.state.smooth || draw.mesh.data().topology != Topology::Triangles)
        {
            Some("a host's geometry is triangles, and cannot be smooth")
        } else if self.geometry.is_some() && draw.mesh.bounds().is_none() {
            Some("its mesh must give the bounds of the host's geometry: see `placeholder`")
        } else if self.push_constants.len() > 128 || !self.push_constants.len().is_multiple_of(4) {
            Some("push constants are whole words, and 128 bytes at most")
        } else if self.shading.is_none() && (self.descriptors.is_some() || !self.push_constants.is_empty()) {
            Some("descriptors and push constants need a shading function")
        } else {
            None
        }
    }
}

/// # Safety
/// As for `Embedded::record`.
pub(super) unsafe fn overrides(scene: &Scene, draws: &[HostDraw]) -> Result<BTreeMap<usize, DrawOverride>> {
    let mut overrides = BTreeMap::new();
    for draw in draws {
        if let Some(problem) =
            draw.problem(scene).or(overrides.contains_key(&draw.step).then_some("there are two for it"))
        {
            return Err(Error::Settings(format!("the host's draw for step {}: {problem}", draw.step)));
        }
        // SAFETY: the caller's promise.
        let geometry = draw.geometry.as_ref().map(|geometry| Arc::new(unsafe { geometry.borrow() }));
        // SAFETY: the caller's promise.
        let group = draw.descriptors.map(|(set, layout)| unsafe { BindGroup::borrowed(set, layout) });
        let shading = draw.shading.clone().map(|shading| ShadingOverride {
            shading,
            group,
            resources: None,
            push_constants: draw.push_constants.clone(),
        });
        overrides.insert(draw.step, DrawOverride { geometry, shading });
    }
    Ok(overrides)
}

/// With the host's geometry in place of the placeholders.
pub(super) fn triangle_count(scene: &Scene, draws: &[HostDraw]) -> u64 {
    let replaced =
        draws.iter().filter_map(|draw| draw.geometry.as_ref().zip(scene.steps[draw.step].as_draw()));
    replaced.fold(scene.triangle_count(), |count, (own, draw)| {
        count + own.triangle_count() - draw.mesh.triangle_count() as u64
    })
}
