//! Cross-sections with capped cuts.

use super::edges::{closed, memoize_by_mesh};
use super::placing::{is_dynamic, with_mesh};
use super::refuse;
use super::stencil::{COUNTED, COUNTER, reset, silhouette, winding};
use crate::error::Result;
use crate::scene::{Bounds, Draw, Material, Mesh, Scene, Space, Stage};
use crate::state::{Blend, ColorMask, CompareOp, CullMode, MAX_CLIP_PLANES, Plane, StencilFace};
use glam::{Mat4, Vec3};

/// Where solids are animated, a cap is this many times as large as their bounds at time 0.
const ANIMATED_CAP_SCALE: f32 = 20.0;

/// One plane of a [`section`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    /// The side that its normal points to is kept.
    pub plane: Plane,
    /// The material of the cut face.
    pub cap: Material,
}

impl Cut {
    /// A cut along `plane`, capped with `cap`.
    pub fn new(plane: Plane, cap: Material) -> Self {
        Self { plane, cap }
    }
}

fn is_solid(draw: &Draw) -> bool {
    draw.space == Space::World
        && draw.mesh.triangle_count() > 0
        && draw.billboard.is_none()
        // This excludes stencil-tested draws such as a reflection, whose cap would leave its mirror.
        && draw.state.stencil.front.compare == CompareOp::Always
        && draw.effective_stage() != Stage::Overlay
        && draw.state.color_mask != ColorMask::NONE
        && !matches!(draw.state.blend, Blend::Explicit(_))
}

/// A rectangle on the cut's plane that covers `bounds`, and faces the side that is cut away.
fn cap(cut: &Cut, bounds: Bounds, growth: f32) -> Draw {
    let outward = -cut.plane.normal.normalize();
    let right = outward.any_orthonormal_vector();
    let center = bounds.center() + outward * cut.plane.distance(bounds.center());
    let [right, up] =
        [right, outward.cross(right)].map(|axis| axis * axis.abs().dot(bounds.size()) * 0.505 * growth);
    let frame = Mat4::from_cols(right.extend(0.0), up.extend(0.0), outward.extend(0.0), center.extend(1.0));
    Draw::new(Mesh::quad(), cut.cap.clone()).with_transform(frame).with_name("section cap")
}

/// Cuts away what lies behind any of the planes from all that the scene holds so far, and caps the solids.
///
/// A mesh with holes counts as the solid that closing them would make, so a flat sheet gets no cap.
///
/// # Errors
/// If there are more than [`MAX_CLIP_PLANES`] cuts, or if a plane has no direction.
pub fn section(scene: &mut Scene, cuts: &[Cut]) -> Result<()> {
    if cuts.len() > MAX_CLIP_PLANES {
        return refuse(format!("a section has at most {MAX_CLIP_PLANES} planes"));
    }
    if cuts.iter().any(|cut| cut.plane.normal.try_normalize().is_none() || !cut.plane.point.is_finite()) {
        return refuse("a section's plane needs a point and a normal that is not zero");
    }
    let solids = || scene.draws().filter(|draw| is_solid(draw));
    let bounds = solids().filter_map(|draw| draw.bounds_at(0.0)).reduce(Bounds::union);
    let is_moving = solids().any(is_dynamic);
    let is_see_through = solids().any(|draw| draw.state.blend.is_translucent());
    let mut closed = memoize_by_mesh(closed);
    let counter = |draw: &Draw| {
        let counter =
            silhouette(draw).with_cull(CullMode::None).with_stencil(winding(StencilFace::with_pass));
        with_mesh(counter, closed(&draw.mesh))
    };
    let counters: Vec<Draw> = solids().map(counter).collect();

    let planes: Vec<Plane> = cuts.iter().map(|cut| cut.plane).collect();
    for draw in scene.draws_mut().filter(|draw| draw.space == Space::World) {
        draw.state.clip_planes.extend(&planes);
    }
    let Some(bounds) = bounds.filter(|bounds| bounds.size() != Vec3::ZERO) else { return Ok(()) };
    for (index, cut) in cuts.iter().enumerate() {
        // Cut by this plane alone, a solid is open exactly where its faces no longer cancel.
        scene.push(reset(COUNTER, 0));
        scene.extend(counters.iter().map(|counter| counter.clone().with_clip_planes([cut.plane])));
        let mut cap = cap(cut, bounds, if is_moving { ANIMATED_CAP_SCALE } else { 1.0 })
            .with_clip_planes([&planes[..index], &planes[index + 1..]].concat())
            .with_cull(if is_see_through { CullMode::None } else { CullMode::Back })
            .with_stencil(COUNTED);
        cap.state.depth.clamp = is_moving;
        scene.push(cap);
    }
    Ok(())
}
