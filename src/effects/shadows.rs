//! Shadow volumes, by depth-fail counting with two-sided stencil.

use super::placing::is_dynamic;
use super::refuse;
use super::stencil::{COUNTED, COUNTER, reset, winding, without_color};
use super::tint;
use super::topology::{boundary, memoize_by_mesh, welded_triangles};
use crate::error::Result;
use crate::scene::{Bounds, Draw, Light, Material, Mesh, MeshData, Scene, Space, Stage};
use crate::state::{Blend, ColorMask, CompareOp, CullMode, DepthState, PolygonOffset, StencilFace};
use glam::Vec3;

/// How far behind its caster a volume starts, relative to the caster's size. It prevents z-fighting.
const BIAS: f32 = 1e-3;
/// A polygon offset as well, for a depth buffer too coarse to resolve that bias.
const DEPTH_BIAS_UNITS: f32 = 8.0;

/// Whether `draw` is an opaque surface in the world with no holes cut in it: what a volume can stand for.
pub fn casts_shadow(draw: &Draw) -> bool {
    let state = &draw.state;
    (draw.space, draw.effective_stage(), draw.billboard) == (Space::World, Stage::Base, None)
        && (state.blend, state.color_mask, state.alpha_test) == (Blend::None, ColorMask::ALL, None)
        && state.stipple.is_none()
        && state.clip_planes.is_empty()
        && !state.alpha_to_coverage
        && draw.mesh.triangle_count() > 0
}

/// The closed volume behind `triangles`, at least `extrusion` long: its near cap, then its walls and far cap.
fn volume(
    caster: &Draw,
    triangles: &[[u32; 3]],
    is_closed: bool,
    light: &Light,
    extrusion: f32,
) -> [MeshData; 2] {
    let Some(bounds) = caster.bounds_at(0.0) else { return Default::default() };
    let positions: Vec<Vec3> =
        caster.mesh.data().positions.iter().map(|&at| caster.transform.transform_point3(at)).collect();
    let away = |at: Vec3| light.position.map_or(-light.direction.normalize(), |position| at - position);
    // All vertices scale about a point light by one factor, so even the middle of the far cap is far enough.
    let nearest = light.position.map_or(1.0, |position| {
        position.distance(position.clamp(bounds.min, bounds.max)).max(extrusion * 0.01)
    });
    let bias = BIAS * bounds.size().length();
    let near = positions.iter().map(|&at| at + away(at).normalize_or_zero() * bias);
    let far = positions.iter().map(|&at| at + away(at) * extrusion / nearest);

    // A solid's volume starts on its dark side, which the lighting has shaded already.
    let handedness = caster.transform.determinant().signum();
    let toward_light = |&[a, b, c]: &[u32; 3]| {
        let [p, q, r] = [a, b, c].map(|vertex| positions[vertex as usize]);
        let turned_away = (q - p).cross(r - p).dot(away(p));
        let is_wanted = !is_closed || turned_away * handedness > 0.0;
        is_wanted.then_some(if turned_away > 0.0 { [a, c, b] } else { [a, b, c] })
    };
    let cap: Vec<[u32; 3]> = triangles.iter().filter_map(toward_light).collect();
    let end = positions.len() as u32;
    let far_cap = cap.iter().flat_map(|&[a, b, c]| [end + a, end + c, end + b]);
    let sides = boundary(&cap).into_iter().flat_map(|[a, b]| [b, a, end + a, b, end + a, end + b]);
    let rest = MeshData::new(near.clone().chain(far), far_cap.chain(sides).collect::<Vec<_>>());
    [MeshData::new(near, cap.concat()), rest]
}

fn counter(mesh: Mesh, cull: CullMode, depth_steps: f32) -> Draw {
    let depth = DepthState::new(CompareOp::Less, false).with_offset(PolygonOffset::new(0.0, depth_steps));
    without_color(&Draw::new(mesh, Material::default()))
        .with_depth(depth.with_clamp(true))
        .with_stencil(winding(StencilFace::with_depth_fail))
        .with_cull(cull)
        .with_name("shadow volume")
}

/// Multiplies by `shade` the opaque surfaces so far that `casters` hide from `light`, whose direction
/// or position is in the world. The eye may be inside a shadow. The device needs depth clamping.
///
/// The count wraps at 32, so a point under exactly 32 casters is lit.
///
/// # Errors
/// If a caster moves, since volumes are built once, or if the light has no direction.
pub fn shadow_volumes(
    scene: &mut Scene,
    casters: &[Draw],
    light: &Light,
    shade: impl Into<Vec3>,
) -> Result<()> {
    if casters.iter().any(is_dynamic) {
        return refuse("shadow volumes are built once, so their casters must stand still");
    }
    if light.direction.try_normalize().is_none() || light.position.is_some_and(|at| !at.is_finite()) {
        return refuse("a shadow's light needs a position, or a direction that is not zero");
    }
    let everything = casters.iter().filter_map(|draw| draw.bounds_at(0.0)).chain(scene.bounds_at(0.0));
    let extrusion = everything.reduce(Bounds::union).map_or(0.0, |bounds| 2.0 * bounds.size().length());
    let mut welded = memoize_by_mesh(|mesh| {
        let triangles = welded_triangles(mesh);
        (boundary(&triangles).is_empty(), triangles)
    });
    let mut passes = vec![reset(COUNTER, 0)];
    for caster in casters {
        let (is_closed, triangles) = welded(&caster.mesh);
        let [cap, rest] = volume(caster, &triangles, is_closed, light, extrusion).map(Mesh::new);
        let (cap, rest) = (cap?, rest?);
        // The offsets push the near cap into the volume from either side, and keep the walls in front of
        // the caster that they graze.
        passes.extend([
            counter(rest, CullMode::None, -DEPTH_BIAS_UNITS),
            counter(cap.clone(), CullMode::Back, DEPTH_BIAS_UNITS),
            counter(cap, CullMode::Front, -DEPTH_BIAS_UNITS),
        ]);
    }
    // From the far plane, `Greater` finds the surfaces and spares the background.
    let on_surfaces = tint(shade).translated(Vec3::Z).with_depth(DepthState::new(CompareOp::Greater, false));
    passes.push(on_surfaces.with_stage(Stage::Base).with_stencil(COUNTED));
    scene.extend(passes);
    Ok(())
}
