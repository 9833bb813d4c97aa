//! Validates each part of a scene before anything is drawn.

use super::{
    Camera, Clear, Draw, Lighting, MAX_LAYERS, MAX_LIGHTS, MAX_TARGETS, Material, Projection, Stage, Step,
    Target,
};
use crate::state::{Blend, ColorMask, Fog, FogMode, MAX_CLIP_PLANES};
use glam::{Vec3, Vec4};

/// The widest line or point, in pixels. It exceeds any screen, yet its corners stay accurate as floats.
const MAX_WIDTH: f32 = 16384.0;

const MAX_RIM: f32 = 8.0;

type Check = Result<(), String>;

pub(super) fn check_targets(targets: impl Iterator<Item = Target>, extra_targets: usize) -> Check {
    ensure!(extra_targets < MAX_TARGETS, "a scene has at most {MAX_TARGETS} colour attachments");
    for Target { background, .. } in targets {
        ensure!(background.is_finite(), "the background {background} is not finite");
        ensure!((0.0..=1.0).contains(&background.w), "the background's alpha must be from 0 to 1");
    }
    Ok(())
}

fn is_direction(vector: Vec3) -> bool {
    vector.is_finite() && vector != Vec3::ZERO
}

pub(super) fn check_camera(camera: &Camera) -> Check {
    ensure!(camera.eye.is_finite() && camera.look_at.is_finite(), "eye and look_at must be finite");
    ensure!(camera.eye != camera.look_at, "eye and look_at are the same point, {}", camera.eye);
    ensure!(is_direction(camera.up), "up must be a direction, not {}", camera.up);
    ensure!(camera.near.is_none_or(f32::is_finite), "near must be finite");
    match camera.projection {
        Projection::Perspective { fov } => {
            ensure!(fov > 0.0 && fov < 180.0, "fov must be between 0 and 180 degrees, not {fov}");
            ensure!(camera.near.is_none_or(|near| near > 0.0), "near must be above 0 in perspective");
        }
        Projection::Orthographic { height } => {
            ensure!(height > 0.0 && height.is_finite(), "ortho_height must be above 0, not {height}");
            ensure!(camera.far.is_none_or(f32::is_finite), "far must be finite in an orthographic view");
        }
    }
    if let Some(lens) = camera.lens {
        ensure!(lens.aperture >= 0.0 && lens.aperture.is_finite(), "the aperture must be 0 or more");
        ensure!(
            lens.focus.is_none_or(|focus| focus > 0.0 && focus.is_finite()),
            "the focus distance must be above 0"
        );
    }
    let near = camera.near.unwrap_or(0.0);
    ensure!(camera.far.is_none_or(|far| far > near), "far must be beyond near ({near})");
    Ok(())
}

pub(super) fn check_fog(fog: &Fog) -> Check {
    let is_density = |density: f32| density >= 0.0 && density.is_finite();
    ensure!(fog.color.is_finite(), "its colour is not finite");
    match &fog.mode {
        FogMode::Linear { start, end } => {
            ensure!(
                start.is_finite() && end.is_finite() && start != end,
                "start and end must be two numbers that differ"
            );
        }
        FogMode::Exp { density } | FogMode::Exp2 { density } => {
            ensure!(is_density(*density), "density must be 0 or more, not {density}");
        }
        FogMode::Height { profile } => {
            ensure!(!profile.is_empty(), "the profile needs at least one [y, density]");
            ensure!(
                profile.iter().all(|[y, d]| y.is_finite() && is_density(*d)),
                "densities must be 0 or more"
            );
            ensure!(profile.is_sorted_by(|a, b| a[0] <= b[0]), "the profile's heights must rise");
        }
    }
    Ok(())
}

pub(super) fn check_lighting(lighting: &Lighting) -> Check {
    ensure!(lighting.lights.len() <= MAX_LIGHTS, "a scene has at most {MAX_LIGHTS} lights");
    ensure!(
        (lighting.sky + lighting.horizon + lighting.ground).is_finite(),
        "the ambient colours must be finite"
    );
    for light in &lighting.lights {
        ensure!(is_direction(light.direction), "a light needs a direction, not {}", light.direction);
        ensure!((light.color + light.softness).is_finite(), "a light's colour and softness must be finite");
        ensure!(light.position.is_none_or(Vec3::is_finite), "a light's position must be finite");
        ensure!(light.range.is_none_or(|range| range > 0.0), "a light's range must be above 0");
        if let Some([inner, outer]) = light.cone {
            ensure!(
                0.0 <= inner && inner <= outer && outer <= 180.0,
                "a cone's two angles must rise, within 0 to 180"
            );
        }
    }
    Ok(())
}

fn check_clear(clear: &Clear) -> Check {
    ensure!(clear.stage != Stage::Translucent, "a clear belongs to the base or the overlay stage");
    ensure!(clear.color.is_none_or(Vec4::is_finite), "the clear colour is not finite");
    ensure!(
        clear.depth.is_none_or(|depth| (0.0..=1.0).contains(&depth)),
        "the clear depth must be from 0 to 1"
    );
    Ok(())
}

pub(super) fn check_step(step: &Step) -> Check {
    match step {
        Step::Draw(draw) => check_draw(draw),
        Step::Clear(clear) => check_clear(clear),
    }
}

pub(super) fn check_attachments(draw: &Draw, extra_targets: usize) -> Check {
    let given = draw.state.attachments.len();
    ensure!(
        given <= extra_targets,
        "it has state for {given} extra colour attachments, but the scene has {extra_targets}"
    );
    ensure!(
        !draw.state.is_dual_source() || extra_targets == 0,
        "dual-source blending works with one colour attachment only"
    );
    Ok(())
}

fn check_draw(draw: &Draw) -> Check {
    let state = &draw.state;
    ensure!(draw.transform.is_finite(), "its transform is not finite");
    ensure!(draw.transform.row(3).abs_diff_eq(Vec4::W, 1e-5), "its transform is not affine");
    ensure!(draw.lighting_transform.determinant().is_normal(), "its lighting transform has no inverse");
    ensure!((0.0..=1.0).contains(&draw.opacity), "opacity must be from 0 to 1, not {}", draw.opacity);
    if draw.effective_stage() == Stage::Translucent {
        ensure!(
            state.blend.is_translucent(),
            "the translucent stage takes alpha, premultiplied, additive, multiply or glass blending; \
             other blend state belongs to the base or the overlay stage"
        );
        ensure!(!state.alpha_to_coverage, "alpha to coverage needs the base or the overlay stage");
        ensure!(state.color_mask == ColorMask::ALL, "a colour mask needs the base or the overlay stage");
        ensure!(
            state.attachments.is_empty(),
            "state for more attachments needs the base or the overlay stage"
        );
    }
    ensure!(
        state.blend != Blend::Glass || draw.effective_stage() == Stage::Translucent,
        "glass needs the translucent stage"
    );
    ensure!(state.width > 0.0 && state.width <= MAX_WIDTH, "width must be above 0 and at most {MAX_WIDTH}");
    ensure!(state.clip_planes.len() <= MAX_CLIP_PLANES, "a draw has at most {MAX_CLIP_PLANES} clip planes");
    for plane in &state.clip_planes {
        ensure!(
            plane.point.is_finite() && is_direction(plane.normal),
            "a clip plane needs a point and a normal"
        );
    }
    let numbers =
        state.depth.offset.factor + state.depth.offset.units + state.alpha_test.map_or(0.0, |t| t.reference);
    ensure!((state.blend_constant + numbers).is_finite(), "its state holds a number that is not finite");
    if let Some(animation) = &draw.animation {
        ensure!(animation.motion.iter().all(|motion| motion.is_finite()), "its motion is not finite");
        ensure!(
            animation.color.iter().all(|track| track.values().all(Vec4::is_finite)),
            "a colour key is not finite"
        );
        let mut opacities = animation.opacity.iter().flat_map(|track| track.values());
        ensure!(opacities.all(|opacity| (0.0..=1.0).contains(&opacity)), "opacity keys must be from 0 to 1");
    }
    check_material(&draw.material)
}

fn check_material(material: &Material) -> Check {
    ensure!(material.layers.len() <= MAX_LAYERS, "a material has at most {MAX_LAYERS} texture layers");
    let scalars =
        material.metallic + material.roughness + material.normal_scale + material.occlusion_strength;
    let sum = material.color
        + material.second_color
        + (material.emissive + material.attenuation).extend(scalars + material.transmission);
    ensure!(sum.is_finite(), "its material holds a number that is not finite");
    ensure!((0.0..=MAX_RIM).contains(&material.rim), "rim must be from 0 to {MAX_RIM}, not {}", material.rim);
    for layer in &material.layers {
        ensure!(layer.blend_color.is_finite(), "a layer's blend colour is not finite");
        if let Some(key) = layer.chroma_key {
            let is_valid = (key.color + key.tolerance + key.softness).is_finite();
            ensure!(
                is_valid && key.tolerance.min(key.softness) >= 0.0,
                "a chroma key's distances must be 0 or more"
            );
        }
    }
    for texture in material.texture_slots().into_iter().flatten() {
        let is_finite = texture.matrix.is_finite() && texture.motion.iter().all(|motion| motion.is_finite());
        ensure!(is_finite, "a texture's matrix is not finite");
    }
    Ok(())
}
