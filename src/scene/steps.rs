//! A scene's list of steps, which knows when it has changed.

use super::check::check_step;
use super::coplanar::CoplanarFaces;
use super::{Bounds, Space, Stage, Step};
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

/// The draws and clears of a scene. It is used as the `Vec<Step>` that it dereferences to.
///
/// Clones share the list until one of them changes. While it is not changed, a renderer checks and
/// groups its draws only once, so a frame costs little more than a transform for each.
#[derive(Clone, Debug, Default)]
pub struct Steps {
    list: Arc<Vec<Step>>,
    summary: OnceLock<Arc<Summary>>,
}

/// What is known of the steps as a whole. It is cached until they change.
#[derive(Debug, Default)]
pub(crate) struct Summary {
    /// Never the same for two lists that differ.
    pub revision: u64,
    /// The first invalid step, and why.
    pub problem: Option<(usize, String)>,
    pub triangles: u64,
    /// The bounds of the draws that count for framing and have no animation.
    pub static_bounds: Option<Bounds>,
    pub animated: Vec<usize>,
    pub has_translucent: bool,
    /// The bounds of the translucent draws, if all of them are static triangles in world space.
    pub translucent_bounds: Option<Bounds>,
    pub translucent_moves: bool,
    /// Whether the geometry of any translucent draw depends on the camera.
    pub translucent_follows_camera: bool,
    pub has_overlay: bool,
    /// Whether the base stage may change the depth buffer.
    pub base_sets_depth: bool,
    /// Whether any translucent draw has a transmittance that differs between channels.
    pub has_colored_transmission: bool,
    pub has_attachment_state: bool,
    /// The first step that needs each of these.
    pub dual_source: Option<usize>,
    pub depth_clamp: Option<usize>,
    pub stencil: Option<usize>,
    pub blending: Option<usize>,
    coplanar_faces: OnceLock<Arc<CoplanarFaces>>,
}

impl Steps {
    pub(crate) fn summary(&self) -> &Summary {
        self.summary.get_or_init(|| Arc::new(Summary::of(&self.list)))
    }

    /// They are searched for on first use, unless `previous` is from the same geometry.
    pub(crate) fn coplanar_faces(&self, previous: Option<&Arc<CoplanarFaces>>) -> Arc<CoplanarFaces> {
        let kept = &self.summary().coplanar_faces;
        // Not under the cell's lock: the search waits for a thread pool, whose other work may come here too.
        let found = kept.get().cloned().unwrap_or_else(|| CoplanarFaces::find(&self.list, previous));
        kept.get_or_init(|| found).clone()
    }
}

impl Summary {
    fn of(steps: &[Step]) -> Self {
        static REVISIONS: AtomicU64 = AtomicU64::new(0);
        let mut summary = Self { revision: REVISIONS.fetch_add(1, Ordering::Relaxed), ..Self::default() };
        for (index, step) in steps.iter().enumerate() {
            if summary.problem.is_none() {
                summary.problem = Some(index).zip(check_step(step).err());
            }
            summary.has_overlay |= step.stage() == Stage::Overlay;
            summary.base_sets_depth |=
                step.stage() == Stage::Base && step.as_draw().is_none_or(|draw| draw.state.depth.write);
            let Some(draw) = step.as_draw() else { continue };
            let state = &draw.state;
            summary.triangles += draw.mesh.triangle_count() as u64;
            if draw.animation.is_some() {
                summary.animated.push(index);
            } else if draw.affects_bounds() {
                summary.static_bounds =
                    draw.bounds_at(0.0).into_iter().chain(summary.static_bounds).reduce(Bounds::union);
            }
            if step.stage() == Stage::Translucent {
                let is_bounded = draw.animation.is_none()
                    && draw.space == Space::World
                    && !state.smooth
                    && draw.mesh.triangle_count() > 0;
                let own = draw.bounds_at(0.0).filter(|_| is_bounded);
                summary.translucent_bounds = if summary.has_translucent {
                    own.zip(summary.translucent_bounds).map(|(a, b)| a.union(b))
                } else {
                    own
                };
                summary.has_translucent = true;
                summary.translucent_moves |= draw.animation.is_some() || draw.view_mesh.is_some();
                summary.translucent_follows_camera |= draw.billboard.is_some() || draw.view_mesh.is_some();
                summary.has_colored_transmission |= state.blend.parts()[0].is_filter();
            }
            summary.has_attachment_state |= !state.attachments.is_empty();
            let blends = (0..=state.attachments.len()).any(|at| state.attachment(at).blend.is_some());
            summary.dual_source = summary.dual_source.or(state.is_dual_source().then_some(index));
            summary.depth_clamp = summary.depth_clamp.or(state.depth.clamp.then_some(index));
            summary.stencil = summary.stencil.or((state.stencil != Default::default()).then_some(index));
            summary.blending = summary.blending.or(blends.then_some(index));
        }
        summary
    }
}

impl Deref for Steps {
    type Target = Vec<Step>;

    fn deref(&self) -> &Vec<Step> {
        &self.list
    }
}

impl DerefMut for Steps {
    fn deref_mut(&mut self) -> &mut Vec<Step> {
        self.summary.take();
        Arc::make_mut(&mut self.list)
    }
}

impl From<Vec<Step>> for Steps {
    fn from(list: Vec<Step>) -> Self {
        Self { list: Arc::new(list), summary: OnceLock::new() }
    }
}

impl<S: Into<Step>> FromIterator<S> for Steps {
    fn from_iter<I: IntoIterator<Item = S>>(steps: I) -> Self {
        steps.into_iter().map(Into::into).collect::<Vec<_>>().into()
    }
}

impl IntoIterator for Steps {
    type Item = Step;
    type IntoIter = std::vec::IntoIter<Step>;

    fn into_iter(self) -> Self::IntoIter {
        Arc::unwrap_or_clone(self.list).into_iter()
    }
}

impl<'a> IntoIterator for &'a Steps {
    type Item = &'a Step;
    type IntoIter = std::slice::Iter<'a, Step>;

    fn into_iter(self) -> Self::IntoIter {
        self.list.iter()
    }
}

#[cfg(test)]
mod tests {
    use crate::scene::{Draw, Material, Mesh, Scene};

    #[test]
    fn a_change_is_noticed_and_leaves_clones_alone() {
        let mut scene = Scene::new().with_steps([Draw::new(Mesh::quad(), Material::default())]);
        let before = scene.steps.summary().revision;
        let clone = scene.clone();
        scene.draws_mut().for_each(|draw| draw.mesh = Mesh::cube());
        assert_ne!(scene.steps.summary().revision, before);
        assert_eq!(clone.steps.summary().revision, before);
        assert_eq!([clone.triangle_count(), scene.triangle_count()], [2, 12]);
    }
}
