//! Making surfaces see-through.

use crate::scene::Scene;
use crate::scene::draw::{Draw, OpaqueState, Space, Stage};
use crate::state::{Blend, ColorMask, CullMode};
use std::collections::HashMap;
use std::sync::Arc;

/// The `rim` of an X-ray's materials.
const XRAY_RIM: f32 = 1.6;
/// What the surfaces along a typical ray would hide together, if all were seen squarely.
const XRAY_DENSITY: f64 = 0.3;
const XRAY_OPACITIES: [f64; 2] = [0.015, 0.12];
/// The eye notices a little light on black far more than a little shade on white.
const SHARE_ON_DARK: f64 = 0.55;
/// A model's outline is about this share of its box's.
const BOX_FILL: f64 = 0.6;
const MAX_MEASURED_TRIANGLES: usize = 20_000;

impl Draw {
    /// Whether it shows a thing in the world, and is not a filter, a pass of an effect or an edge.
    pub(crate) fn is_surface(&self) -> bool {
        self.space == Space::World
            && self.effective_stage() != Stage::Overlay
            && self.state.color_mask == ColorMask::ALL
            && !matches!(self.state.blend, Blend::Explicit(_))
            && self.view_mesh.is_none()
    }

    /// Gives it `blend`, and the other state that it takes to see through it.
    pub(crate) fn make_see_through(&mut self, blend: Blend) {
        let state = &mut self.state;
        self.opaque_state.get_or_insert(OpaqueState {
            blend: state.blend,
            cull: state.cull,
            alpha_to_coverage: state.alpha_to_coverage,
            stage: self.stage,
            rim: self.material.rim,
        });
        state.blend = blend;
        state.alpha_to_coverage = false;
        // One side of a volume has the tint of the whole way through it.
        if !state.is_volume || blend != Blend::Glass {
            state.cull = CullMode::None;
        }
    }

    fn make_translucent(&mut self) {
        self.make_see_through(if self.state.blend == Blend::None { Blend::Alpha } else { self.state.blend });
        self.stage = None;
    }

    pub(super) fn replace_opacity(&mut self, opacity: f32) {
        self.opacity = opacity;
        if opacity < 1.0 {
            return self.make_translucent();
        }
        if let Some(OpaqueState { blend, cull, alpha_to_coverage, stage, rim }) = self.opaque_state.take() {
            (self.state.blend, self.state.cull, self.stage) = (blend, cull, stage);
            self.state.alpha_to_coverage = alpha_to_coverage;
            if self.material.rim != rim {
                Arc::make_mut(&mut self.material).rim = rim;
            }
        }
        let fades = self.state.smooth || self.animation.as_ref().is_some_and(|it| it.opacity.is_some());
        if self.state.blend == Blend::Alpha && !fades && (self.material.opaque || !self.has_own_alpha()) {
            (self.state.blend, self.stage) = (Blend::None, None);
            self.state.depth.order_coplanar = true;
        }
    }
}

impl Scene {
    /// Multiplies every surface's alpha by `opacity`, and makes it translucent and two-sided.
    ///
    /// Draws that are not surfaces stay as they are: those on the screen plane, in the overlay,
    /// with explicit blend state or with a colour mask. A glTF volume stays one-sided, and so tints once.
    pub fn make_translucent(&mut self, opacity: f32) {
        for draw in self.draws_mut().filter(|draw| draw.is_surface()) {
            draw.make_translucent();
            draw.opacity *= opacity;
        }
    }

    /// As [`Self::make_translucent`], and surfaces also get denser toward their rims. `opacity` is theirs where
    /// they face the eye. `None` chooses it by how many layers the scene has, and by its background.
    pub fn make_xray(&mut self, opacity: Option<f32>) {
        self.make_translucent(opacity.unwrap_or_else(|| self.xray_opacity()));
        // Draws that shared a material still do. The original is kept, so that its address is not used again.
        let mut materials = HashMap::new();
        for draw in self.draws_mut().filter(|draw| draw.is_surface() && draw.mesh.triangle_count() > 0) {
            let original = &draw.material;
            let with_rim = || [original.clone(), Arc::new((**original).clone().with_rim(XRAY_RIM))];
            draw.material = materials.entry(Arc::as_ptr(original)).or_insert_with(with_rim)[1].clone();
        }
    }

    /// By Cauchy's formula, a random ray through a convex body meets a surface inside it twice as often as the
    /// ratio of their areas.
    fn xray_opacity(&self) -> f32 {
        let surfaces = self.draws().filter(|draw| draw.is_surface());
        let step = (self.triangle_count() as usize / MAX_MEASURED_TRIANGLES).max(1) | 1;
        let mut skipped = 0;
        let mut area = 0.0;
        for draw in surfaces {
            let transform = draw.transform_at(0.0).as_dmat4();
            let data = draw.mesh.data();
            let triangles = &data.indices.as_chunks::<3>().0[..draw.mesh.triangle_count()];
            for triangle in triangles.iter().skip(skipped).step_by(step) {
                let [a, b, c] =
                    triangle.map(|at| transform.transform_point3(data.positions[at as usize].as_dvec3()));
                area += (b - a).cross(c - a).length() / 2.0 * step as f64;
            }
            skipped = (skipped + step - triangles.len() % step) % step;
        }
        let size = self.bounds_at(0.0).map_or(glam::DVec3::ZERO, |bounds| bounds.size().as_dvec3());
        let box_area = 2.0 * (size.x * size.y + size.y * size.z + size.z * size.x);
        let layers = (2.0 * area / (BOX_FILL * box_area)).max(1.0);
        let share = if self.has_light_background() { 1.0 } else { SHARE_ON_DARK };
        ((XRAY_DENSITY / layers).clamp(XRAY_OPACITIES[0], XRAY_OPACITIES[1]) * share) as f32
    }
}
