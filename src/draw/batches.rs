//! A scene's steps, grouped into what one draw call can do. It is made once for each change of them.

use crate::scene::{Draw, Space, Steps};
use glam::{Affine3A, Vec3, Vec4};
use std::ops::Range;
use std::sync::Arc;

/// All that a frame reads of a static draw, packed for the cache.
pub(super) struct StaticObject {
    pub transform: Affine3A,
    pub color: Vec4,
    /// Of its bounding sphere, which is centred on its mesh.
    pub radius: f32,
    pub step: u32,
}

/// Consecutive steps of one stage that differ in their transform and colour at most.
pub(super) struct Batch {
    pub first_step: usize,
    /// Empty for a single step that must be looked at in each frame.
    pub objects: Range<usize>,
    pub mirrored: bool,
    /// Whether it can use the material binding of the batch before it.
    pub shares_material: bool,
}

#[derive(Default)]
pub(super) struct StageBatches {
    pub batches: Vec<Batch>,
    pub objects: Vec<StaticObject>,
}

pub(super) struct Batches {
    pub revision: u64,
    pub stages: [StageBatches; 3],
}

/// Whether two draws can share their uniforms, textures and state.
pub(crate) fn can_share_material_binding(a: &Draw, b: &Draw) -> bool {
    (a.space, a.opacity, a.mesh.data().topology) == (b.space, b.opacity, b.mesh.data().topology)
        && (Arc::ptr_eq(&a.material, &b.material) || a.material.matches_but_for_color(&b.material))
        && a.state == b.state
        && a.lighting_transform == b.lighting_transform
        && (a.state.alpha_test.is_none()
            || (0..a.material.layers.len()).all(|layer| a.texel_form(layer) == b.texel_form(layer)))
        && [a, b]
            .iter()
            .all(|draw| draw.animation.as_ref().is_none_or(|animation| animation.opacity.is_none()))
}

/// Of a sphere around a box of `size` after `transform`.
pub(super) fn bounding_radius(transform: &Affine3A, size: Vec3) -> f32 {
    (transform.matrix3.abs() * size).length() / 2.0
}

impl Batches {
    pub fn new(steps: &Steps) -> Self {
        let mut stages: [StageBatches; 3] = Default::default();
        for (index, step) in steps.iter().enumerate() {
            stages[step.stage() as usize].add(steps, index);
        }
        Self { revision: steps.summary().revision, stages }
    }
}

impl StageBatches {
    fn add(&mut self, steps: &Steps, index: usize) {
        let draw = steps[index].as_draw();
        let before = self.batches.last().and_then(|last| steps[last.first_step].as_draw());
        let shares_material =
            before.zip(draw).is_some_and(|(before, draw)| can_share_material_binding(before, draw));
        let mut batch = Batch { first_step: index, objects: 0..0, mirrored: false, shares_material };
        let is_static =
            |draw: &&Draw| draw.animation.is_none() && draw.billboard.is_none() && draw.space == Space::World;
        if let Some(draw) = draw.filter(is_static)
            && let Some(bounds) = draw.mesh.bounds()
        {
            let transform = Affine3A::from_mat4(draw.transform);
            let radius = bounding_radius(&transform, bounds.size());
            batch.mirrored = draw.transform.as_dmat4().determinant() < 0.0;
            batch.objects = self.objects.len()..self.objects.len() + 1;
            self.objects.push(StaticObject {
                transform,
                color: draw.material.color,
                radius,
                step: index as u32,
            });
            let is_copy = shares_material && before.is_some_and(|before| before.mesh == draw.mesh);
            if let Some(last) = self.batches.last_mut()
                && is_copy
                && !last.objects.is_empty()
                && last.mirrored == batch.mirrored
            {
                last.objects.end += 1;
                return;
            }
        }
        self.batches.push(batch);
    }
}
