//! Shadow volumes, by depth-fail counting with two-sided stencil.

use super::edges::{boundary, once_for_each_mesh, welded_triangles};
use super::placing::moves;
use super::refuse;
use super::stencil::{COUNTED, COUNTER, invisible, reset, winding};
use super::tint;
use crate::error::Result;
use crate::scene::{Bounds, Draw, Light, Material, Mesh, MeshData, Scene, Space, Stage};
use crate::state::{Blend, ColorMask, CompareOp, CullMode, DepthState, PolygonOffset, StencilFace};
use glam::Vec3;

/// How far behind its caster a volume starts, over the caster's size, so that the two do not fight.
const GAP: f32 = 1e-3;
/// The same, for a depth buffer that is too coarse to tell that gap.
const GAP_IN_DEPTH_STEPS: f32 = 8.0;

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

/// The closed volume behind `triangles`, at least `reach` long: its near cap, and all the rest.
fn volume(
    caster: &Draw,
    triangles: &[[u32; 3]],
    is_closed: bool,
    light: &Light,
    reach: f32,
) -> [MeshData; 2] {
    let Some(bounds) = caster.bounds_at(0.0) else { return Default::default() };
    let places: Vec<Vec3> =
        caster.mesh.data().positions.iter().map(|&at| caster.transform.transform_point3(at)).collect();
    let away = |at: Vec3| light.position.map_or(-light.direction.normalize(), |position| at - position);
    // One factor for every vertex keeps the far cap as far from a bulb in its middle as at its corners.
    let nearest = light
        .position
        .map_or(1.0, |position| position.distance(position.clamp(bounds.min, bounds.max)).max(reach * 0.01));
    let gap = GAP * bounds.size().length();
    let near = places.iter().map(|&at| at + away(at).normalize_or_zero() * gap);
    let far = places.iter().map(|&at| at + away(at) * reach / nearest);

    // A solid's volume starts on its dark side, which the lighting has shaded already.
    let handedness = caster.transform.determinant().signum();
    let toward_light = |&[a, b, c]: &[u32; 3]| {
        let [p, q, r] = [a, b, c].map(|vertex| places[vertex as usize]);
        let turned_away = (q - p).cross(r - p).dot(away(p));
        let is_wanted = !is_closed || turned_away * handedness > 0.0;
        is_wanted.then_some(if turned_away > 0.0 { [a, c, b] } else { [a, b, c] })
    };
    let cap: Vec<[u32; 3]> = triangles.iter().filter_map(toward_light).collect();
    let end = places.len() as u32;
    let far_cap = cap.iter().flat_map(|&[a, b, c]| [end + a, end + c, end + b]);
    let sides = boundary(&cap).into_iter().flat_map(|[a, b]| [b, a, end + a, b, end + a, end + b]);
    let rest = MeshData::new(near.clone().chain(far), far_cap.chain(sides).collect::<Vec<_>>());
    [MeshData::new(near, cap.concat()), rest]
}

fn counter(mesh: Mesh, cull: CullMode, depth_steps: f32) -> Draw {
    let depth = DepthState::new(CompareOp::Less, false).with_offset(PolygonOffset::new(0.0, depth_steps));
    invisible(&Draw::new(mesh, Material::default()))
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
    if casters.iter().any(moves) {
        return refuse("shadow volumes are built once, so their casters must stand still");
    }
    if light.direction.try_normalize().is_none() || light.position.is_some_and(|at| !at.is_finite()) {
        return refuse("a shadow's light needs a position, or a direction that is not zero");
    }
    let everything = casters.iter().filter_map(|draw| draw.bounds_at(0.0)).chain(scene.bounds_at(0.0));
    let reach = everything.reduce(Bounds::union).map_or(0.0, |bounds| 2.0 * bounds.size().length());
    let mut welded = once_for_each_mesh(|mesh| {
        let triangles = welded_triangles(mesh);
        (boundary(&triangles).is_empty(), triangles)
    });
    let mut passes = vec![reset(COUNTER, 0)];
    for caster in casters {
        let (is_closed, triangles) = welded(&caster.mesh);
        let [cap, rest] = volume(caster, &triangles, is_closed, light, reach).map(Mesh::new);
        let (cap, rest) = (cap?, rest?);
        // Seen from either side, the near cap moves into the volume. The walls graze the caster, and stay before it.
        passes.extend([
            counter(rest, CullMode::None, -GAP_IN_DEPTH_STEPS),
            counter(cap.clone(), CullMode::Back, GAP_IN_DEPTH_STEPS),
            counter(cap, CullMode::Front, -GAP_IN_DEPTH_STEPS),
        ]);
    }
    // From the far plane, `Greater` finds the surfaces and spares the background.
    let on_surfaces = tint(shade).translated(Vec3::Z).with_depth(DepthState::new(CompareOp::Greater, false));
    passes.push(on_surfaces.with_stage(Stage::Base).with_stencil(COUNTED));
    scene.extend(passes);
    Ok(())
}
