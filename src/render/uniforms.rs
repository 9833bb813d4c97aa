//! What the shaders are told, laid out as `shaders/include/surface.glsl` declares it.

use crate::gpu::Viewport;
use crate::scene::{Draw, Light, MAX_LAYERS, MAX_LIGHTS, Scene, TEXTURE_SLOTS, View};
use crate::state::{Fog, FogDistance, FogMode, FogResponse, MAX_CLIP_PLANES, StipplePattern};
use ash::vk;
use bytemuck::{Pod, Zeroable};
use glam::{Mat4, UVec2, Vec2, Vec3, Vec4};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct LightUniform {
    direction: Vec3,
    softness: f32,
    color: Vec3,
    inverse_range_squared: f32,
    position: Vec3,
    has_position: u32,
    cone: Vec2,
    padding: [u32; 2],
}

impl LightUniform {
    fn new(light: &Light, view: &View) -> Self {
        let cone = light.cone.map_or(Vec2::Y, |cone| {
            let [inner, outer] = cone.map(|degrees| degrees.to_radians().cos());
            Vec2::new(1.0, -outer) / (inner - outer).max(1e-3)
        });
        Self {
            direction: light.direction.as_dvec3().normalize().as_vec3(),
            softness: light.softness,
            color: light.color,
            inverse_range_squared: light.range.map_or(0.0, |range| range.powi(-2)),
            position: view.light_position(light).unwrap_or_default(),
            has_position: light.position.is_some().into(),
            cone,
            padding: [0; 2],
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct FrameUniform {
    projection: Mat4,
    screen_projection: Mat4,
    view_to_world: Mat4,
    viewport: [Vec2; 2],
    sky: Vec3,
    light_count: u32,
    horizon: Vec3,
    orthographic: u32,
    ground: Vec3,
    fog_is_radial: u32,
    fog_numbers: Vec2,
    fog_knot_count: u32,
    handedness: f32,
    lights: [LightUniform; MAX_LIGHTS],
}

impl FrameUniform {
    pub fn new(scene: &Scene, view: &View, viewport: Viewport) -> Self {
        let half = UVec2::from(viewport.area.size).as_vec2() / 2.0;
        let (fog_numbers, knots) = match scene.fog.as_ref().map(|fog| &fog.mode) {
            Some(FogMode::Linear { start, end }) => (Vec2::new(*end, (end - start).recip()), 0),
            Some(FogMode::Exp { density } | FogMode::Exp2 { density }) => (Vec2::splat(*density), 0),
            Some(FogMode::Height { profile }) => (Vec2::ZERO, profile.len()),
            None => (Vec2::ZERO, 0),
        };
        let lighting = &scene.lighting;
        let light = |at: usize| {
            lighting.lights.get(at).map_or(Zeroable::zeroed(), |light| LightUniform::new(light, view))
        };
        Self {
            projection: view.projection,
            screen_projection: view.screen_projection,
            view_to_world: view.view_to_world.as_mat4(),
            viewport: [
                UVec2::from(viewport.area.origin).as_vec2() + half,
                if viewport.flipped { half.with_y(-half.y) } else { half },
            ],
            sky: lighting.sky,
            light_count: lighting.lights.len() as u32,
            horizon: lighting.horizon,
            orthographic: view.orthographic.into(),
            ground: lighting.ground,
            fog_is_radial: scene.fog.as_ref().is_some_and(|fog| fog.distance == FogDistance::Radial).into(),
            fog_numbers,
            fog_knot_count: knots as u32,
            handedness: if viewport.mirrored { -1.0 } else { 1.0 },
            lights: std::array::from_fn(light),
        }
    }
}

/// For each knot of height fog: its height above the eye, its density and the density's running integral.
pub(super) fn fog_table(scene: &Scene, view: &View) -> Vec<Vec4> {
    let Some(Fog { mode: FogMode::Height { profile }, .. }) = &scene.fog else { return vec![Vec4::ZERO] };
    let (mut integral, mut last) = (0.0, profile[0].map(f64::from));
    let entry = |knot: &[f32; 2]| {
        let [height, density] = knot.map(f64::from);
        integral += (height - last[0]) * density.midpoint(last[1]);
        last = [height, density];
        Vec4::new((height - view.view_to_world.w_axis.y) as f32, knot[1], integral as f32, 0.0)
    };
    profile.iter().map(entry).collect()
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SurfaceUniform {
    second_color: Vec4,
    emissive: Vec3,
    opacity: f32,
    fog_color: Vec4,
    attenuation: Vec3,
    transmission: f32,
    metallic: f32,
    roughness: f32,
    normal_scale: f32,
    occlusion_strength: f32,
    stipple_offset: [u32; 2],
    alpha_reference: f32,
    radius: f32,
    lighting_frame: Mat4,
    texture_matrices: [Mat4; TEXTURE_SLOTS],
    blend_colors: [Vec4; MAX_LAYERS],
    chroma_keys: [Vec4; MAX_LAYERS],
    clip_planes: [Vec4; MAX_CLIP_PLANES],
    stipple: [u32; 32],
}

impl SurfaceUniform {
    pub fn new(scene: &Scene, view: &View, draw: &Draw, opacity: f32) -> Self {
        let (material, state) = (&draw.material, &draw.state);
        let fog = scene.fog.as_ref().map_or(Vec3::ZERO, |fog| fog.color);
        let matrix =
            |slot: Option<_>| slot.map_or(Mat4::ZERO, |texture| view.texture_matrix(texture, draw.space));
        let mut uniform = Self {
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
            lighting_frame: view.lighting_frame(draw),
            texture_matrices: material.texture_slots().map(matrix),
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
        if let Some(stipple) = &state.stipple {
            uniform.stipple_offset = view.pattern_offset(stipple.offset_in_frame(view.frame));
            if let StipplePattern::Bits(rows) = &stipple.pattern {
                uniform.stipple = **rows;
            }
        }
        uniform
    }
}

/// What each copy of a mesh in one draw call has of its own.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Instance {
    pub model_view_rows: [[f32; 4]; 3],
    pub color: [f32; 4],
    pub number: u32,
}

impl Instance {
    pub const ATTRIBUTES: &[(vk::Format, u32)] = &[
        (vk::Format::R32G32B32A32_SFLOAT, 0),
        (vk::Format::R32G32B32A32_SFLOAT, 16),
        (vk::Format::R32G32B32A32_SFLOAT, 32),
        (vk::Format::R32G32B32A32_SFLOAT, std::mem::offset_of!(Self, color) as u32),
        (vk::Format::R32_UINT, std::mem::offset_of!(Self, number) as u32),
    ];
}

#[cfg(test)]
mod tests {
    use super::*;
    use rspirv::dr::Operand::{Decoration, IdRef, LiteralBit32};
    use rspirv::spirv::Decoration::Offset;

    /// The offsets of the members of each struct in a compiled shader.
    fn layouts_in_shader() -> Vec<Vec<usize>> {
        let module = rspirv::dr::load_bytes(crate::gpu::shader!("direct_1").code).unwrap();
        let mut layouts = std::collections::BTreeMap::<u32, Vec<usize>>::new();
        for annotation in &module.annotations {
            if let [IdRef(id), LiteralBit32(_), Decoration(Offset), LiteralBit32(offset)] =
                annotation.operands[..]
            {
                layouts.entry(id).or_default().push(offset as usize);
            }
        }
        layouts.into_values().collect()
    }

    #[test]
    fn every_field_is_where_the_shaders_expect_it() {
        macro_rules! offsets {
            ($type:ty: $($field:ident)+) => { vec![$(std::mem::offset_of!($type, $field)),+] };
        }
        let ours = [
            offsets!(LightUniform: direction softness color inverse_range_squared position has_position cone),
            offsets!(FrameUniform: projection screen_projection view_to_world viewport sky light_count horizon
                orthographic ground fog_is_radial fog_numbers fog_knot_count handedness lights),
            offsets!(SurfaceUniform: second_color emissive opacity fog_color attenuation transmission metallic
                roughness normal_scale occlusion_strength stipple_offset alpha_reference radius
                lighting_frame texture_matrices blend_colors chroma_keys clip_planes stipple),
        ];
        let theirs = layouts_in_shader();
        for layout in ours {
            assert!(theirs.contains(&layout), "{layout:?} is not among {theirs:?}");
        }
    }
}
