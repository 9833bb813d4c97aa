//! Warnings for state that is valid, as it is in OpenGL, but changes nothing.

use super::reader::{InertKey, Source, Table};
use crate::scene::{Coordinates, Draw, MapNeeds, MaterialMap, Shading, Stage, Step, Topology};
use crate::state::{Blend, BlendFactor, BlendOp, StencilFace, StencilState};

/// Keys (`outer.inner` within a table), a test of whether they affect a draw, and the words for the
/// case in which they do not.
type Rule = (&'static [&'static str], fn(&Draw) -> bool, &'static str);

/// Rules that also cover the keys of the material maps with the given need.
const MAP_RULES: &[(MapNeeds, Rule)] = &[
    (
        MapNeeds::Lighting,
        (
            &["metallic", "roughness", "emissive", "lighting_transform"],
            |draw| draw.material.shading != Shading::Unlit,
            "on an unlit draw",
        ),
    ),
    (
        MapNeeds::Glass,
        (
            &["transmission", "attenuation"],
            |draw| draw.state.blend == Blend::Glass,
            "unless `blend` is \"glass\"",
        ),
    ),
];

const RULES: &[Rule] = &[
    (&["normal_scale"], |draw| draw.material.normal_map.is_some(), "without `normal_map`"),
    (&["occlusion_strength"], |draw| draw.material.occlusion_map.is_some(), "without `occlusion_map`"),
    (&["second_color"], |draw| draw.state.is_dual_source(), "unless a blend factor reads it"),
    (&["blend.constant"], reads_constant, "unless a blend factor reads it"),
    (&["blend.src", "blend.dst"], uses_factors, "with min or max"),
    (&["width"], |draw| draw.mesh.data().topology != Topology::Triangles, "on triangles"),
    (&["stencil_back"], |draw| draw.mesh.data().topology == Topology::Triangles, "on lines and points"),
    (&["opacity", "animation.opacity", "rim"], uses_alpha, "on a draw that does not blend"),
    (&["depth.write"], |draw| !(is_translucent(draw) && draw.state.depth.write), "in the translucent stage"),
    (
        &["stencil"],
        |draw| !has_ignored_writes(draw, draw.state.stencil.front),
        "on the stencil buffer in the translucent stage",
    ),
    (
        &["stencil_back"],
        |draw| !has_ignored_writes(draw, draw.state.stencil.back),
        "on the stencil buffer in the translucent stage",
    ),
    (&["texture"], has_coordinates, "beyond one texel on a mesh without texture coordinates"),
];

fn is_translucent(draw: &Draw) -> bool {
    draw.effective_stage() == Stage::Translucent
}

fn has_ignored_writes(draw: &Draw, face: StencilFace) -> bool {
    is_translucent(draw) && StencilState::from(face).read_only().front != face
}

fn uses_alpha(draw: &Draw) -> bool {
    draw.state.blend != Blend::None || draw.state.stipple.is_some() || draw.state.alpha_to_coverage
}

fn uses_factors(draw: &Draw) -> bool {
    let ops = draw.state.attachment(0).blend.map(|blend| [blend.color.op, blend.alpha.op]);
    ops.is_none_or(|ops| ops.iter().any(|op| !matches!(op, BlendOp::Min | BlendOp::Max)))
}

fn reads_constant(draw: &Draw) -> bool {
    use BlendFactor::{ConstantAlpha, ConstantColor, OneMinusConstantAlpha, OneMinusConstantColor};
    (0..=draw.state.attachments.len())
        .filter_map(|index| draw.state.attachment(index).blend)
        .flat_map(|blend| [blend.color.src, blend.color.dst, blend.alpha.src, blend.alpha.dst])
        .any(|factor| {
            matches!(factor, ConstantColor | OneMinusConstantColor | ConstantAlpha | OneMinusConstantAlpha)
        })
}

fn has_coordinates(draw: &Draw) -> bool {
    draw.material.layers.iter().all(|layer| match layer.texture.coordinates {
        Coordinates::Uv0 => !draw.mesh.data().uv0.is_empty(),
        Coordinates::Uv1 => !draw.mesh.data().uv1.is_empty(),
        Coordinates::World => true,
    })
}

/// Notes each key in `table` that matters to none of the draws that it gave.
pub(super) fn find(table: &Table, steps: &[Step]) {
    let look_up = |path: &str| match path.split_once('.') {
        Some((outer, inner)) => {
            table.peek(outer)?.entries().ok()?.into_iter().find(|it| it.key.eq_ignore_ascii_case(inner))
        }
        None => table.peek(path),
    };
    let map_rules = MAP_RULES.iter().map(|&(needs, rule)| (Some(needs), rule));
    for (needs, (paths, matters, situation)) in map_rules.chain(RULES.iter().map(|&rule| (None, rule))) {
        let maps = MaterialMap::ALL.iter().zip(MaterialMap::NAMES);
        let map_keys = maps.filter(|(map, _)| Some(map.needs()) == needs).map(|(_, key)| key);
        if let Some((path, node)) = paths.iter().chain(map_keys).find_map(|path| Some((path, look_up(path)?)))
            && !steps.iter().filter_map(Step::as_draw).any(matters)
        {
            let warning = node.warning(format!("`{path}` has no effect {situation}"));
            node.source.inert_keys.borrow_mut().push(InertKey { warning, matters });
        }
    }
}

/// Withdraws the warnings from index `first` on whose keys have an effect after all.
/// `after` holds one or more copies of `before`, with the keys of the enclosing entry applied.
pub(super) fn withdraw(source: &Source, first: usize, before: &[Step], after: &[Step]) {
    let mut inert_keys = source.inert_keys.borrow_mut();
    let inner = inert_keys.split_off(first);
    inert_keys.extend(inner.into_iter().filter(|key| {
        let matters = |step: &Step| step.as_draw().is_some_and(key.matters);
        !before.iter().cycle().zip(after).any(|(before, after)| !matters(before) && matters(after))
    }));
}
