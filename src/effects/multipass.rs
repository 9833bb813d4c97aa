//! Shading that is split over several passes of one surface.

use super::placing::with_mesh;
use super::refuse;
use crate::error::Result;
use crate::scene::{Draw, Material, Mesh, Scene, Shading, Stage, Texture};
use crate::state::{Blend, BlendFactor, BlendState, ColorMask, CompareOp};
use glam::Vec4;

const MULTIPLY: BlendState = BlendState::new(BlendFactor::DstColor, BlendFactor::Zero);

fn shaded(draw: &Draw, shading: Shading) -> Draw {
    draw.clone().with_material((*draw.material).clone().with_shading(shading))
}

/// `draw` once more, on exactly the fragments that its first pass left.
fn equal_depth_pass(mut draw: Draw, blend: BlendState) -> Draw {
    (draw.state.depth.compare, draw.state.depth.write) = (CompareOp::Equal, false);
    // A test whose own operations have changed the stencil would now give another answer.
    let stencil =
        Some(draw.state.stencil).filter(|&stencil| stencil == stencil.read_only()).unwrap_or_default();
    let [red, green, blue, _] = draw.state.color_mask.channels();
    draw.with_blend(blend).with_color_mask(ColorMask::new(red, green, blue, false)).with_stencil(stencil)
}

fn require_opaque(draw: &Draw) -> Result<()> {
    if draw.state.blend == Blend::None && draw.state.depth.write {
        return Ok(());
    }
    refuse("a second pass at equal depth needs a surface that writes depth and does not blend")
}

/// Appends `draw`, then multiplies it by `map` in a second pass: the same picture as one more
/// modulating layer gives an unlit material. In the scene's fog, that takes four passes.
///
/// # Errors
/// If the draw blends or writes no depth.
pub fn light_map(scene: &mut Scene, draw: Draw, map: Texture) -> Result<()> {
    require_opaque(&draw)?;
    // Equal depth finds the first pass's fragments, whatever cut holes in it.
    let mut plain = draw.clone().with_alpha_test(None).with_stipple(None).with_alpha_to_coverage(false);
    if !draw.mesh.data().colors.is_empty() {
        let data = draw.mesh.data().clone().with_colors([]);
        plain = with_mesh(plain, Mesh::new(data)?);
    }
    if let Some(animation) = plain.animation.clone().as_deref() {
        plain = plain.with_animation(animation.clone().with_color(None));
    }
    let light =
        equal_depth_pass(plain.clone().with_material(Material::unlit(Vec4::ONE).with_layer(map)), MULTIPLY);
    if scene.fog.is_none() || !draw.state.fog {
        scene.extend([draw, light]);
        return Ok(());
    }
    // The map must dim the surface and not the fog: 0, then + f·colour, then × map, then + (1 − f)·fog.
    let black = BlendState::separate(BlendState::CLEAR.color, BlendState::SRC.alpha);
    let fog_pass = equal_depth_pass(
        plain.with_material(Material::unlit(Vec4::W)),
        BlendState::new(BlendFactor::One, BlendFactor::ConstantColor),
    );
    scene.extend([
        shaded(&draw, Shading::Unlit).with_blend(black),
        equal_depth_pass(draw, BlendState::PLUS),
        light.with_fog(false),
        fog_pass.with_blend_constant(Vec4::ONE),
    ]);
    Ok(())
}

/// `draw`'s diffuse light, then its highlights added in a second pass: the same picture as one lit pass.
///
/// # Errors
/// If the draw blends or writes no depth.
pub fn diffuse_then_specular(draw: &Draw) -> Result<[Draw; 2]> {
    require_opaque(draw)?;
    Ok([shaded(draw, Shading::Diffuse), equal_depth_pass(shaded(draw, Shading::Specular), BlendState::PLUS)])
}

/// `draw` as an alpha-blended body, and its highlights at full strength in a second, additive pass.
/// Both are translucent, so each highlight lies on its own surface and under any nearer one.
pub fn highlighted_glass(draw: &Draw) -> [Draw; 2] {
    let highlights = (*draw.material).clone().with_shading(Shading::Specular).with_opaque(true);
    [
        shaded(draw, Shading::Diffuse).with_blend(Blend::Alpha),
        draw.clone().with_material(highlights).with_blend(Blend::Additive),
    ]
    .map(|pass| pass.with_stage(Stage::Translucent))
}
