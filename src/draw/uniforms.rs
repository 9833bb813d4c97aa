//! Fills the uniform blocks of the frame and of a material.

use crate::gpu::Viewport;
use crate::scene::{
    Draw, Light, MAX_LAYERS, MAX_LIGHTS, Material, Scene, TEXTURE_SLOT_NAMES, TEXTURE_SLOTS, Texture, View,
};
use crate::shaders::{material, material_uniforms, surface};
use crate::state::{Fog, FogDistance, FogMode, FogResponse, MAX_CLIP_PLANES, StipplePattern};
use bytemuck::Zeroable;
use glam::{Mat4, UVec2, Vec2, Vec3, Vec4};
use std::sync::LazyLock;

/// A material's textures in the order of the shaders' slots, which are matched to them by name.
pub(super) fn textures_by_slot(material: &Material) -> [Option<&Texture>; TEXTURE_SLOTS] {
    static ORDER: LazyLock<[usize; TEXTURE_SLOTS]> = LazyLock::new(|| {
        let find = |name| TEXTURE_SLOT_NAMES.iter().position(|&known| known == name);
        material::TEXTURE_SLOTS
            .map(|name| find(name).expect("each sampler is named after a field of `Material`"))
    });
    let textures = material.texture_slots();
    ORDER.map(|slot| textures[slot])
}

fn light_uniform(light: &Light, view: &View) -> surface::Light {
    let cone = light.cone.map_or(Vec2::Y, |cone| {
        let [inner, outer] = cone.map(|degrees| degrees.to_radians().cos());
        Vec2::new(1.0, -outer) / (inner - outer).max(1e-3)
    });
    surface::Light {
        direction: light.direction.as_dvec3().normalize().as_vec3(),
        softness: light.softness,
        color: light.color,
        inverse_range_squared: light.range.map_or(0.0, |range| range.powi(-2)),
        position: view.light_position(light).unwrap_or_default(),
        has_position: light.position.is_some().into(),
        cone,
        ..Zeroable::zeroed()
    }
}

pub(super) fn frame_uniform(scene: &Scene, view: &View, viewport: Viewport) -> surface::Frame {
    let half = UVec2::from(viewport.rect.size).as_vec2() / 2.0;
    let center = UVec2::from(viewport.rect.origin).as_vec2() + half;
    let (fog_parameters, knots) = match scene.fog.as_ref().map(|fog| &fog.mode) {
        Some(FogMode::Linear { start, end }) => (Vec2::new(*end, (end - start).recip()), 0),
        Some(FogMode::Exp { density } | FogMode::Exp2 { density }) => (Vec2::splat(*density), 0),
        Some(FogMode::Height { profile }) => (Vec2::ZERO, profile.len()),
        None => (Vec2::ZERO, 0),
    };
    let lighting = &scene.lighting;
    let light =
        |at: usize| lighting.lights.get(at).map_or(Zeroable::zeroed(), |light| light_uniform(light, view));
    surface::Frame {
        projection: view.projection,
        screen_projection: view.screen_projection,
        view_to_world: view.view_to_world.as_mat4(),
        viewport: Vec4::new(center.x, center.y, half.x, if viewport.flipped { -half.y } else { half.y }),
        sky: lighting.sky,
        light_count: lighting.lights.len() as u32,
        horizon: lighting.horizon,
        orthographic: view.orthographic.into(),
        ground: lighting.ground,
        fog_is_radial: scene.fog.as_ref().is_some_and(|fog| fog.distance == FogDistance::Radial).into(),
        fog_parameters,
        fog_knot_count: knots as u32,
        handedness: if viewport.mirrored { -1.0 } else { 1.0 },
        depth_to_sort_depth: view.depth_to_sort_depth().as_vec2(),
        sort_origin: if view.orthographic { view.sort_origin() as f32 } else { 0.0 },
        lights: std::array::from_fn::<_, MAX_LIGHTS, _>(light),
        ..Zeroable::zeroed()
    }
}

/// For each knot of height fog: its height above the eye, its density and the density's running integral.
pub(super) fn fog_table(scene: &Scene, view: &View) -> Vec<Vec4> {
    let Some(Fog { mode: FogMode::Height { profile }, .. }) = &scene.fog else { return vec![Vec4::ZERO] };
    let mut integral = 0.0;
    let mut last = profile[0].map(f64::from);
    let entry = |knot: &[f32; 2]| {
        let [height, density] = knot.map(f64::from);
        integral += (height - last[0]) * density.midpoint(last[1]);
        last = [height, density];
        Vec4::new((height - view.view_to_world.w_axis.y) as f32, knot[1], integral as f32, 0.0)
    };
    profile.iter().map(entry).collect()
}

pub(super) fn surface_uniform(
    scene: &Scene,
    view: &View,
    draw: &Draw,
    opacity: f32,
) -> material_uniforms::Surface {
    let Draw { material, state, .. } = draw;
    let fog = scene.fog.as_ref().map_or(Vec3::ZERO, |fog| fog.color);
    let matrix =
        |slot: Option<_>| slot.map_or(Mat4::ZERO, |texture| view.texture_matrix(texture, draw.space));
    let mut uniform = material_uniforms::Surface {
        second_color: material.second_color,
        emissive: material.emissive,
        opacity,
        fog_color: match FogResponse::of(state.blend) {
            FogResponse::FogColor => fog.extend(0.0),
            FogResponse::FogColorTimesAlpha => fog.extend(1.0),
            FogResponse::Black => Vec4::ZERO,
            FogResponse::White => Vec3::ONE.extend(0.0),
        },
        attenuation: material.attenuation,
        transmission: material.transmission,
        metallic: material.metallic,
        roughness: material.roughness,
        normal_scale: material.normal_scale,
        occlusion_strength: material.occlusion_strength,
        alpha_reference: state.alpha_test.map_or(0.0, |test| test.reference),
        radius: state.width / 2.0,
        screen_offset: state.screen_offset,
        depth_offset: Vec2::new(state.depth.offset.factor, state.depth.offset.units),
        rim: material.rim,
        planes_dropping_own_faces: state
            .clip_planes
            .iter()
            .rev()
            .fold(0, |bits, plane| bits << 1 | u32::from(plane.drops_own_faces)),
        stipple_offset: view.pattern_start(draw),
        lighting_frame: view.lighting_frame(draw),
        texture_matrices: textures_by_slot(material).map(matrix),
        blend_colors: [Vec4::ZERO; MAX_LAYERS],
        clip_planes: [Vec4::ZERO; MAX_CLIP_PLANES],
        ..Zeroable::zeroed()
    };
    for (slot, layer) in material.layers.iter().enumerate() {
        uniform.blend_colors[slot] =
            layer.blend_color.extend(layer.chroma_key.map_or(0.0, |key| key.softness));
        uniform.chroma_keys[slot] =
            layer.chroma_key.map_or(Vec4::ZERO, |key| key.color.extend(key.tolerance));
    }
    for (place, plane) in uniform.clip_planes.iter_mut().zip(&state.clip_planes) {
        *place = view.plane(plane, draw.space);
    }
    if let Some(StipplePattern::Bits(rows)) = state.stipple.as_ref().map(|stipple| &stipple.pattern) {
        uniform.stipple = bytemuck::cast(**rows);
    }
    uniform
}
