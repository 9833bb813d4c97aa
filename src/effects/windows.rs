//! Flat windows onto another world: portals and mirrors.

use super::placing::{is_dynamic, transformed_with_state};
use super::refuse;
use super::regions::{confine, free_bit};
use super::stencil::{reset, without_color};
use crate::error::Result;
use crate::scene::{Draw, Scene, Shading, Space, Stage, Step};
use crate::state::{Blend, CompareOp, CullMode, DepthState, Plane, StencilFace, StencilState};
use glam::{Mat3, Mat4, Vec3, Vec4};

/// How far from a plane, relative to a surface's size, a point may be and still lie on it.
const PLANARITY_TOLERANCE: f32 = 1e-4;

/// The plane of a flat surface that stands still, facing as its front does.
fn plane_of(surface: &Draw) -> Result<Plane> {
    if surface.space != Space::World || surface.billboard.is_some() || is_dynamic(surface) {
        return refuse("a mirror or a portal must stand still in the world");
    }
    let transform = surface.transform;
    let triangles =
        || surface.mesh.triangles().map(|corners| corners.map(|at| transform.transform_point3(at)));
    let area: Vec3 = triangles().map(|[a, b, c]| (b - a).cross(c - a)).sum();
    let normal = (area * transform.determinant().signum()).try_normalize();
    let plane = triangles().next().zip(normal).map(|(corners, normal)| Plane::new(corners[0], normal));
    let tolerance = PLANARITY_TOLERANCE * surface.bounds_at(0.0).map_or(0.0, |bounds| bounds.size().length());
    match plane.filter(|plane| triangles().flatten().all(|at| plane.distance(at).abs() <= tolerance)) {
        Some(plane) => Ok(plane),
        None => refuse("a mirror or a portal must be flat, such as a quad"),
    }
}

fn clipped(mut draw: Draw, plane: Plane) -> Draw {
    if draw.space == Space::World {
        draw.state.clip_planes.push(plane);
    }
    draw
}

/// Whether a draw of a later stage needs the window's own depth to be hidden by it.
fn may_lie_behind(draw: &Draw, plane: Plane) -> bool {
    let crosses = draw.bounds_at(0.0).is_some_and(|bounds| {
        bounds
            .corners()
            .iter()
            .any(|&corner| plane.distance(corner) < -PLANARITY_TOLERANCE * bounds.size().length())
    });
    draw.effective_stage() != Stage::Base
        && draw.space == Space::World
        && draw.state.depth.compare != CompareOp::Always
        && (crosses || is_dynamic(draw))
}

/// The surface itself, over what is seen through it.
fn pane(surface: &Draw) -> Draw {
    if surface.state.blend != Blend::None {
        return surface.clone();
    }
    let material = (*surface.material).clone().with_shading(Shading::Unlit);
    surface.clone().with_material(material).with_blend(Blend::Multiply).with_stage(None)
}

fn window(
    scene: &mut Scene,
    surface: &Draw,
    plane: Plane,
    background: Vec4,
    beyond: Vec<Draw>,
) -> Result<()> {
    let bit = free_bit(scene, &beyond)?;
    let pane = pane(surface).with_cull(CullMode::Back).with_stencil(StencilState::default());
    // Translucent and overlay draws beyond the window test against the depth there. If there are none,
    // the window can write its own depth over it.
    let writes_own_depth =
        pane.state.blend != Blend::Glass && beyond.iter().all(|draw| draw.effective_stage() == Stage::Base);
    let mut steps = Vec::new();
    for step in &scene.steps {
        match step.as_draw().filter(|draw| !writes_own_depth && may_lie_behind(draw, plane)) {
            Some(draw) => {
                steps.push(clipped(draw.clone(), plane).into());
                steps.push(confine(clipped(draw.clone(), plane.flipped()), bit, false)?.into());
            }
            None => steps.push(step.clone()),
        }
    }
    let opening = without_color(surface).with_cull(CullMode::Back).with_depth(DepthState::READ_ONLY);
    steps.extend(
        [reset(bit, 0), opening.with_stencil(StencilFace::write(bit).with_masks(bit))].map(Step::from),
    );

    let background_fill =
        Draw::fullscreen((background * background.w).with_w(background.w)).translated(Vec3::Z);
    let pane = pane.with_depth(DepthState::new(CompareOp::Always, writes_own_depth));
    let beyond = beyond.into_iter().map(|draw| clipped(draw, plane.flipped()));
    let first = background_fill.with_depth(DepthState::new(CompareOp::Always, true));
    let last = if writes_own_depth { pane.with_stage(Stage::Base) } else { pane };
    for draw in [first].into_iter().chain(beyond).chain([last]) {
        steps.push(confine(draw, bit, true)?.into());
    }
    scene.steps = steps.into();
    Ok(())
}

/// Appends a flat `opening` through whose front `beyond` is seen, on `background`, instead of the scene.
///
/// An opening that blends is drawn over that view, and any other tints it by its colour.
/// If `beyond` holds translucent draws, append whatever the portal may hide before it.
///
/// # Errors
/// If the opening is not flat or moves, and as for [`mask`](super::mask).
pub fn portal(scene: &mut Scene, opening: Draw, beyond: &[Draw], background: impl Into<Vec4>) -> Result<()> {
    window(scene, &opening, plane_of(&opening)?, background.into(), beyond.to_vec())
}

/// Appends a flat `surface` whose front reflects all that the scene holds so far, glass included.
///
/// A surface that blends is drawn over the reflection, and any other tints it by its colour.
///
/// # Errors
/// If the scene holds a clear, and as for [`portal`].
pub fn mirror(scene: &mut Scene, surface: Draw) -> Result<()> {
    let plane = plane_of(&surface)?;
    let flip = Mat3::from_cols_array_2d(&Vec3::AXES.map(|axis| axis.reflect(plane.normal).into()));
    let reflection =
        Mat4::from_translation(plane.point) * Mat4::from_mat3(flip) * Mat4::from_translation(-plane.point);
    let mut reflected = Vec::new();
    for step in &scene.steps {
        let Some(draw) = step.as_draw() else { return refuse("a mirror cannot reflect a clear") };
        // A fullscreen filter covers the mirror's pixels already, and must not apply twice.
        let is_filter = step.stage() != Stage::Base && draw.state.stencil == StencilState::default();
        if draw.space == Space::World {
            let mut image = transformed_with_state(draw.clone(), reflection);
            image.lighting_transform = reflection * draw.lighting_transform;
            reflected.push(image);
        } else if !is_filter {
            reflected.push(draw.clone());
        }
    }
    window(scene, &surface, plane, scene.background, reflected)
}
