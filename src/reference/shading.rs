//! The colour of one fragment.

use super::geometry::{PreparedDraw, Vertex};
use super::raster::{Triangle, sample_positions};
use super::{blending, fog, lighting, outline, texturing};
use crate::scene::{Combine, Coordinates, MaterialMap, Shading, Space, TexelForm, Texture, Topology};
use crate::state::{Blend, CompareOp, FogResponse, Stipple, StipplePattern};
use glam::{FloatExt, Vec2, Vec3, Vec4, Vec4Swizzles};
use std::ops::Sub;

pub(super) struct Shaded {
    pub color: Vec4,
    /// What glass lets through where it covers the pixel.
    pub transmitted: Vec3,
    /// The samples that clip planes and alpha to coverage leave.
    pub sample_mask: u32,
}

/// Below this, a blended cut-out has no fragment.
const MIN_CUT_OUT_COVERAGE: f32 = 1.0 / 1024.0;

#[derive(Clone, Copy)]
struct CutOut {
    /// From 0 where a texel fills a pixel, to 1 where four do.
    minification: f32,
    /// The share of the texels under the pixel that pass the alpha test.
    coverage: f32,
    untextured_alpha: f32,
}

#[derive(Clone, Copy)]
struct Fragment<'a> {
    prepared: &'a PreparedDraw<'a>,
    triangle: &'a Triangle,
    pixel: [u32; 2],
}

fn unit_or(vector: Vec3, fallback: Vec3) -> Vec3 {
    vector.as_dvec3().try_normalize().map_or(fallback, |unit| unit.as_vec3())
}

impl Fragment<'_> {
    fn varyings(&self) -> Vertex {
        self.prepared.at(self.triangle, self.pixel)
    }

    /// The change of `value` across and down this pixel's 2×2 quad, like `dFdxFine` and `dFdyFine`.
    fn derivatives<T: Sub<Output = T>>(&self, value: impl Fn(Self) -> T) -> [T; 2] {
        let [x, y] = self.pixel;
        let at = |pixel| value(Self { pixel, ..*self });
        [at([x | 1, y]) - at([x & !1, y]), at([x, y | 1]) - at([x, y & !1])]
    }

    fn coordinates(&self, texture: &Texture, slot: usize) -> Vec2 {
        let source = match texture.coordinates {
            Coordinates::Uv0 => self.varyings().uvs[0].extend(0.0),
            Coordinates::Uv1 => self.varyings().uvs[1].extend(0.0),
            Coordinates::World => self.varyings().position,
        };
        let strq = self.prepared.texture_matrices[slot] * source.extend(1.0);
        strq.xy() / if strq.w == 0.0 { 1e-20 } else { strq.w }
    }

    fn level_of_detail(&self, texture: &Texture, slot: usize) -> f32 {
        texturing::level_of_detail(texture, self.derivatives(|at| at.coordinates(texture, slot)))
    }

    /// The texel of `map` at this fragment, or white if the material has no such map.
    fn sample_map(&self, map: MaterialMap) -> Vec4 {
        let Some(texture) = self.prepared.draw.material.map(map) else { return Vec4::ONE };
        let slot = map.slot();
        texturing::sample(texture, None, self.coordinates(texture, slot), self.level_of_detail(texture, slot))
    }

    /// The texel of a texture layer, and what its smaller mipmaps say if it is a cut-out.
    fn sample_layer(&self, slot: usize) -> (Vec4, Option<CutOut>) {
        let layer = &self.prepared.draw.material.layers[slot];
        let uv = self.coordinates(&layer.texture, slot);
        let lod = self.level_of_detail(&layer.texture, slot);
        let Some((form, levels)) = &self.prepared.layer_forms[slot] else {
            return (texturing::sample(&layer.texture, None, uv, lod), None);
        };
        let sample = |lod| texturing::sample(&layer.texture, Some(levels), uv, lod);
        if *form == TexelForm::Premultiplied {
            return (texturing::straight(sample(lod)), None);
        }
        let [sharp, reduced] = [0.0, lod.max(1.0)].map(sample);
        let minification = if lod > 0.0 { lod.min(1.0) } else { 0.0 };
        let untextured_alpha = if layer.combine == Combine::Replace { 1.0 } else { self.untextured().w };
        let texel = texturing::straight(sharp.lerp(reduced, minification)).with_w(sharp.w);
        (texel, Some(CutOut { minification, coverage: reduced.w, untextured_alpha }))
    }

    fn textured(&self, color: Vec4) -> Vec4 {
        let layers = self.prepared.draw.material.layers.iter().enumerate();
        layers.fold(color, |color, (slot, layer)| texturing::combine(color, layer, self.sample_layer(slot).0))
    }

    fn cut_out(&self) -> Option<CutOut> {
        let is_cut_out = |form: &Option<_>| matches!(form, Some((TexelForm::CutOut { .. }, _)));
        self.sample_layer(self.prepared.layer_forms.iter().position(is_cut_out)?).1
    }

    fn direction_to_eye(&self) -> Vec3 {
        let is_parallel = self.prepared.view.orthographic || self.prepared.draw.space == Space::Screen;
        if is_parallel { Vec3::Z } else { unit_or(-self.varyings().position, Vec3::Z) }
    }

    fn untextured(&self) -> Vec4 {
        if self.prepared.mesh.data().colors.is_empty() {
            return self.prepared.pose.color;
        }
        self.prepared.pose.color * self.varyings().color.clamp(Vec4::ZERO, Vec4::ONE)
    }

    /// The unit normal of the side that is seen, in view space.
    fn normal(&self, to_eye: Vec3) -> Vec3 {
        let data = self.prepared.mesh.data();
        let material = &self.prepared.draw.material;
        let varyings = self.varyings();
        let side = if self.triangle.front_facing { 1.0 } else { -1.0 };
        let steps = || {
            self.derivatives(|at| at.varyings().position)
                .map(|step| step.as_dvec3().normalize_or_zero().as_vec3())
        };
        let normal = match (data.normals.is_empty(), data.topology) {
            (false, _) => unit_or(varyings.normal * side, Vec3::Z),
            (true, Topology::Triangles) => unit_or(steps()[1].cross(steps()[0]), Vec3::Z),
            (true, _) => to_eye,
        };
        let Some(map) = &material.normal_map else { return normal };
        let (tangent, bitangent) =
            if data.normals.is_empty() || data.tangents.is_empty() || data.topology == Topology::Lines {
                // Along rising u, and along falling v: glTF's normal maps have green up.
                let [right, down] = self.derivatives(|at| at.varyings().position);
                let [across, below] = self.derivatives(|at| at.coordinates(map, MaterialMap::Normal.slot()));
                let area = across.perp_dot(below);
                let turn = if area == 0.0 { 0.0 } else { area.signum() * side };
                ((right * below.y - down * across.y) * turn, (right * below.x - down * across.x) * turn)
            } else {
                (varyings.tangent.xyz() * side, normal.cross(varyings.tangent.xyz()) * varyings.tangent.w)
            };
        let [tangent, bitangent] =
            [tangent, bitangent].map(|axis| unit_or(axis.reject_from_normalized(normal), Vec3::ZERO));
        let tilt = self.sample_map(MaterialMap::Normal).xyz() * 2.0 - 1.0;
        unit_or((tangent * tilt.x + bitangent * tilt.y) * material.normal_scale + normal * tilt.z, normal)
    }

    /// The light that a surface of `color` sends to the eye, and the share that it lets through.
    fn illuminated(&self, color: Vec3) -> (Vec3, Vec3) {
        let PreparedDraw { draw, view, lighting_frame, .. } = self.prepared;
        let material = &draw.material;
        let mapped = material.transmission * self.sample_map(MaterialMap::Transmission).x;
        let transmission = if draw.state.blend == Blend::Glass { mapped.clamp(0.0, 1.0) } else { 0.0 };
        if material.shading == Shading::Unlit {
            return (color * (1.0 - transmission), color * transmission * material.attenuation);
        }
        let position = self.varyings().position;
        let to_eye = self.direction_to_eye();
        let metallic_roughness = self.sample_map(MaterialMap::MetallicRoughness);
        let unoccluded = self.sample_map(MaterialMap::Occlusion).x;
        let point = lighting::Point {
            position: lighting_frame.transform_point3(position),
            normal: lighting_frame.transform_vector3(self.normal(to_eye)).normalize(),
            to_eye: lighting_frame.transform_vector3(to_eye).normalize(),
            color,
            metallic: (material.metallic * metallic_roughness.z).clamp(0.0, 1.0),
            roughness: (material.roughness * metallic_roughness.y).clamp(0.0, 1.0),
            occlusion: 1.0 + (unoccluded - 1.0) * material.occlusion_strength,
        };
        let reflection = lighting::reflect(&self.prepared.scene.lighting, view, &point);
        let emitted = material.emissive * self.sample_map(MaterialMap::Emissive).xyz();
        let diffuse = reflection.diffuse * (1.0 - transmission) + emitted;
        let light = match material.shading {
            Shading::Diffuse => diffuse,
            Shading::Specular => reflection.specular,
            _ => diffuse + reflection.specular,
        };
        (light, reflection.entering * transmission * material.attenuation)
    }

    fn pattern_cell(&self) -> [u32; 2] {
        let start = self.prepared.view.pattern_start(self.prepared.draw);
        [0, 1].map(|axis| self.pixel[axis].wrapping_sub(start[axis]) % 32)
    }

    fn dither_threshold(&self) -> f32 {
        let [x, y] = self.pattern_cell();
        (bayer(x, y, 32) as f32 + 0.5) / 1024.0
    }

    fn stipple_keeps(&self, stipple: &Stipple, alpha: f32) -> bool {
        let [x, y] = self.pattern_cell();
        match &stipple.pattern {
            StipplePattern::Bits(rows) => rows[y as usize] << x >> 31 == 1,
            StipplePattern::Dither => alpha > self.dither_threshold(),
        }
    }

    fn unclipped_samples(&self) -> u32 {
        let is_kept = |&sample: &[u8; 2]| !self.prepared.is_clipped(self.triangle, self.pixel, sample);
        let samples = sample_positions(self.prepared.config.samples).iter();
        samples.rev().fold(0, |mask, sample| mask << 1 | u32::from(is_kept(sample)))
    }

    /// The share of the pixel that the alpha test leaves of a fragment with `alpha`, and its alpha after that.
    fn alpha_tested(&self, alpha: f32, cut_out: Option<CutOut>) -> (f32, f32) {
        let PreparedDraw { draw, config, .. } = self.prepared;
        let state = &draw.state;
        let ignores_alpha = draw.material.opaque || (state.alpha_to_coverage && state.alpha_test.is_some());
        let kept_alpha = if ignores_alpha { 1.0 } else { alpha };
        let Some(test) = state.alpha_test else { return (1.0, kept_alpha) };
        let mut covered = f32::from(blending::compare(test.compare, alpha, test.reference));
        let keeps_above = matches!(test.compare, CompareOp::Greater | CompareOp::GreaterOrEqual);
        if state.alpha_to_coverage && config.samples > 1 && keeps_above {
            let [across, down] = self.derivatives(|at| at.textured(at.untextured()).w);
            let change = across.abs() + down.abs();
            if change > 1e-5 {
                covered = ((alpha - test.reference) / change + 0.5).clamp(0.0, 1.0);
            }
        }
        let Some(CutOut { minification, coverage, untextured_alpha }) = cut_out else {
            return (covered, kept_alpha);
        };
        // In the distance, the share of texels that pass takes over from the test. It is blended, or dithered.
        let far_alpha = if ignores_alpha { 1.0 } else { untextured_alpha };
        let share = covered.lerp(coverage, minification);
        if state.alpha_to_coverage {
            (share, kept_alpha)
        } else if state.blend == Blend::None {
            (f32::from(share > self.dither_threshold()), kept_alpha.lerp(far_alpha, minification))
        } else {
            (
                f32::from(share > MIN_CUT_OUT_COVERAGE),
                (covered * kept_alpha).lerp(coverage * far_alpha, minification),
            )
        }
    }

    /// The alpha of a thin shell at this fragment's angle, if it has `alpha` when it is seen squarely.
    fn with_rim(&self, alpha: f32) -> f32 {
        let to_eye = self.direction_to_eye();
        let path = self.normal(to_eye).dot(to_eye).abs().max(0.01).powf(-self.prepared.draw.material.rim);
        1.0 - (1.0 - alpha.clamp(0.0, 1.0)).powf(path)
    }
}

/// An entry of the Bayer matrix with sides of `size`, by its recursive definition.
fn bayer(x: u32, y: u32, size: u32) -> u32 {
    let half = size / 2;
    if half == 0 {
        0
    } else {
        4 * bayer(x % half, y % half, half) + [[0, 2], [3, 1]][(y / half) as usize][(x / half) as usize]
    }
}

/// `None` where one of the draw's tests drops the fragment.
pub(super) fn shade(prepared: &PreparedDraw, triangle: &Triangle, pixel: [u32; 2]) -> Option<Shaded> {
    let fragment = Fragment { prepared, triangle, pixel };
    let state = &prepared.draw.state;
    let material = &prepared.draw.material;
    let textured_last = material.shading == Shading::LitBeforeTexturing;
    let base = if textured_last { fragment.untextured() } else { fragment.textured(fragment.untextured()) };
    let (light, transmitted) = fragment.illuminated(base.xyz());
    let mut color =
        if textured_last { fragment.textured(light.extend(base.w)) } else { light.extend(base.w) };

    let cut_out = fragment.cut_out();
    let (passing, alpha) = fragment.alpha_tested(color.w, cut_out);
    let mut sample_mask = fragment.unclipped_samples();
    let covered = if state.smooth {
        outline::coverage(&prepared.outline_style(), &prepared.primitive(triangle.primitive), pixel)
    } else {
        1.0
    };
    if passing == 0.0 || sample_mask == 0 || covered < 1e-5 {
        return None;
    }
    let opacity = prepared.pose.opacity * covered;
    let premultiplied = state.blend == Blend::Premultiplied;
    color = (color.xyz() * if premultiplied { opacity } else { 1.0 }).extend(alpha * opacity);
    if material.rim > 0.0 {
        let denser = fragment.with_rim(color.w);
        let gain = if premultiplied && color.w > 0.0 { denser / color.w.min(1.0) } else { 1.0 };
        color = (color.xyz() * gain).extend(denser);
    }

    let made_opaque = |color: Vec4| (color.xyz() / if premultiplied { color.w } else { 1.0 }).extend(1.0);
    if let Some(stipple) = &state.stipple {
        if !fragment.stipple_keeps(stipple, color.w) {
            return None;
        }
        if stipple.pattern == StipplePattern::Dither {
            color = made_opaque(color);
        }
    }
    if state.alpha_to_coverage {
        let rounding = if cut_out.is_some_and(|it| it.minification > 0.0) {
            1.0 - fragment.dither_threshold()
        } else {
            0.5
        };
        let count = (color.w * passing).clamp(0.0, 1.0) * prepared.config.samples as f32 + rounding;
        sample_mask &= (1 << count as u32) - 1;
        color = made_opaque(color);
    }

    let transmitted = transmitted.clamp(Vec3::ZERO, Vec3::ONE);
    if let Some(fog) = prepared.fog {
        let varyings = fragment.varyings();
        let fog_factor =
            if fog.per_vertex { varyings.fog } else { fog::factor(fog, prepared.view, varyings.position) };
        let faded = match FogResponse::of(state.blend) {
            FogResponse::FogColor => fog.color * (1.0 - transmitted),
            FogResponse::FogColorTimesAlpha => fog.color * color.w,
            FogResponse::Black => Vec3::ZERO,
            FogResponse::White => Vec3::ONE,
        };
        color = faded.lerp(color.xyz(), fog_factor).extend(color.w);
    }
    Some(Shaded { color, transmitted, sample_mask })
}
