//! A scene's steps, grouped into what one draw call can do. It is made once for each change of them.

use crate::scene::{Draw, Space, Step, Steps};
use glam::{Affine3A, Vec3, Vec4};
use std::ops::Range;
use std::sync::Arc;

/// All that a frame reads of a draw that stands still, packed close.
pub(super) struct Object {
    pub transform: Affine3A,
    pub color: Vec4,
    /// Of a ball around it, about the middle of its mesh.
    pub radius: f32,
    pub step: u32,
}

/// Steps in a row of one stage that differ in their place and colour at most.
pub(super) struct Group {
    pub first_step: usize,
    /// Empty for one step that must be looked at in each frame.
    pub objects: Range<usize>,
    pub mirrored: bool,
    /// Whether it looks as the group before it does, so that only the mesh changes.
    pub continues_look: bool,
}

pub(super) struct Catalog {
    pub revision: u64,
    pub stages: [Vec<Group>; 3],
    pub objects: Vec<Object>,
}

/// Whether two draws can share their uniforms, textures and state.
pub(crate) fn look_alike(a: &Draw, b: &Draw) -> bool {
    (a.space, a.opacity, a.mesh.data().topology) == (b.space, b.opacity, b.mesh.data().topology)
        && (Arc::ptr_eq(&a.material, &b.material) || a.material.matches_but_for_color(&b.material))
        && a.state == b.state
        && a.lighting_transform == b.lighting_transform
        && [a, b]
            .iter()
            .all(|draw| draw.animation.as_ref().is_none_or(|animation| animation.opacity.is_none()))
}

/// Of a ball around a box of `size` after `transform`.
pub(super) fn bounding_radius(transform: &Affine3A, size: Vec3) -> f32 {
    (transform.matrix3.abs() * size).length() / 2.0
}

impl Catalog {
    pub fn new(steps: &Steps) -> Self {
        let mut catalog =
            Self { revision: steps.summary().revision, stages: Default::default(), objects: Vec::new() };
        let mut objects: [Vec<Object>; 3] = Default::default();
        let is_still =
            |draw: &&Draw| draw.animation.is_none() && draw.billboard.is_none() && draw.space == Space::World;
        for (index, step) in steps.iter().enumerate() {
            let (groups, objects) =
                (&mut catalog.stages[step.stage() as usize], &mut objects[step.stage() as usize]);
            let mut group =
                Group { first_step: index, objects: 0..0, mirrored: false, continues_look: false };
            let before = groups.last().and_then(|last| steps[last.first_step].as_draw());
            if let Step::Draw(draw) = step {
                group.continues_look = before.is_some_and(|before| look_alike(before, draw));
            }
            if let Some((draw, bounds)) =
                step.as_draw().filter(is_still).and_then(|draw| Some(draw).zip(draw.mesh.bounds()))
            {
                let transform = Affine3A::from_mat4(draw.transform);
                group.mirrored = draw.transform.as_dmat4().determinant() < 0.0;
                group.objects = objects.len()..objects.len() + 1;
                let radius = bounding_radius(&transform, bounds.size());
                objects.push(Object { transform, color: draw.material.color, radius, step: index as u32 });
                let is_copy = group.continues_look && before.is_some_and(|before| before.mesh == draw.mesh);
                if let Some(last) = groups
                    .last_mut()
                    .filter(|last| is_copy && !last.objects.is_empty() && last.mirrored == group.mirrored)
                {
                    last.objects.end += 1;
                    continue;
                }
            }
            groups.push(group);
        }
        for (groups, objects) in catalog.stages.iter_mut().zip(objects) {
            let start = catalog.objects.len();
            groups
                .iter_mut()
                .for_each(|group| group.objects = group.objects.start + start..group.objects.end + start);
            catalog.objects.extend(objects);
        }
        catalog
    }
}
