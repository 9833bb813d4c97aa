//! Lit and textured surfaces on the GPU, against the reference.

use super::*;
use pellucid::scene::{ColorSpace, Light, Lighting, Texture, TextureImage};
use pellucid::state::CullMode;

/// Smooth waves, so that a device's own filtering precision stays within the tolerance.
fn waves(space: ColorSpace, base: [f32; 3], swing: f32) -> Texture {
    let texel = |at: u32| {
        let [x, y] = [at % 16, at / 16].map(|place| (place as f32 * std::f32::consts::TAU / 16.0).sin());
        [base[0] + swing * x, base[1] + swing * y, base[2], 1.0].map(|value| (value * 255.0) as u8)
    };
    Texture::new(TextureImage::new(16, 16, (0..256).map(texel).collect(), space).unwrap())
}

fn mapped() -> Material {
    Material::lit([1.0, 0.9, 0.8, 0.7])
        .with_layer(waves(ColorSpace::Srgb, [0.6; 3], 0.2))
        .with_metallic(0.8)
        .with_roughness(1.0)
        .with_metallic_roughness_map(waves(ColorSpace::Linear, [0.6; 3], 0.1))
        .with_normal_map(waves(ColorSpace::Linear, [0.5, 0.5, 0.95], 0.15))
        .with_occlusion_map(waves(ColorSpace::Linear, [0.7; 3], 0.2))
        .with_emissive([0.1, 0.0, 0.2])
        .with_emissive_map(waves(ColorSpace::Srgb, [0.5; 3], 0.3))
        .with_transmission_map(waves(ColorSpace::Linear, [0.6; 3], 0.3))
}

#[test]
fn every_map_and_kind_of_light_equals_the_reference() {
    let mut gpu = Gpu::new();
    let lamps = [
        Light::point([2.0, 2.0, 4.0], [9.0, 6.0, 3.0]).with_range(12.0),
        Light::spot([-1.0, 0.0, 5.0], [0.1, 0.0, -1.0], [5.0, 25.0], [4.0, 8.0, 12.0]),
    ];
    let mut faceted = Mesh::cube().data().clone();
    faceted.normals.clear();
    let card = |blend| Draw::new(Mesh::quad(), mapped()).with_blend(blend).scaled([1.4; 3]);
    let draws = vec![
        card(Blend::None).rotated([10.0, 30.0, 0.0]).translated([-1.5, 1.5, -1.0]),
        card(Blend::Alpha).scaled([-1.0, 1.0, 1.0]).rotated([0.0, 160.0, 20.0]).translated([1.4, 1.2, 0.0]),
        card(Blend::Glass).rotated([-25.0, 0.0, 0.0]),
        Draw::new(Mesh::new(faceted).unwrap(), Material::lit([0.3, 0.6, 0.9, 0.6]))
            .with_blend(Blend::Alpha)
            .rotated([30.0, 40.0, 0.0])
            .translated([1.5, -1.5, 0.0]),
        Draw::new(Mesh::sphere(), Material::lit(Vec4::ONE).with_roughness(0.7))
            .with_cull(CullMode::Back)
            .scaled([1.2, -0.8, 1.0])
            .translated([-1.5, -1.5, 1.0]),
    ];
    for lighting in [Lighting::default(), Lighting::new(lamps, [0.1; 3])] {
        let scene = in_perspective(draws.clone()).with_lighting(lighting);
        gpu.assert_matches_reference(&scene, &Settings::new(96, 96), &EXACT, 0.999);
        gpu.assert_matches_reference(&scene, &Settings::new(96, 96).with_samples(4), &EXACT, 0.995);
    }
}

#[test]
fn a_mirrored_draw_keeps_its_front_and_a_back_is_lit_from_its_own_side() {
    let lighting = Lighting::new([Light::directional(Vec3::Z, Vec3::ONE)], Vec3::ZERO);
    let matte =
        Draw::new(Mesh::quad(), Material::lit(Vec4::ONE).with_shading(pellucid::scene::Shading::Diffuse));
    let mut gpu = Gpu::new();
    let cases = [
        (matte.clone().scaled([-1.0, 1.0, 1.0]).with_cull(CullMode::Back), 0.96),
        (matte.clone().rotated([0.0, 180.0, 0.0]), 0.96),
        (matte.rotated([0.0, 180.0, 0.0]).with_cull(CullMode::Back), 0.0),
    ];
    for (draw, expected) in cases {
        for method in [Method::Auto, Method::Reference] {
            assert_color(
                gpu.frame(&flat_scene([draw.clone()]).with_lighting(lighting.clone()), &tiny(), method)
                    .picture
                    .pixel(4, 4),
                grey(expected),
                method,
            );
        }
    }
}

#[test]
fn a_model_in_microns_or_far_from_the_origin_looks_the_same() {
    let mut gpu = Gpu::new();
    let scene = |scale: f32, offset: f32| {
        let place = |draw: Draw| draw.scaled([scale; 3]).translated([offset; 3]);
        let ring = Draw::new(Mesh::torus(0.3), Material::lit([1.0, 0.5, 0.2, 0.5])).with_blend(Blend::Alpha);
        Scene::new()
            .with_camera(Camera::new(Vec3::new(0.0, 2.0, 3.0) * scale + offset, [offset; 3]))
            .with_steps([place(ring)])
    };
    for method in [Method::Auto, Method::SortedTriangles] {
        let usual = gpu.frame(&scene(1.0, 0.0), &Settings::new(48, 48), method).picture;
        for other in [scene(1e-6, 0.0), scene(1e6, 0.0), scene(1.0, 1e6)] {
            assert!(
                matching_share(&gpu.frame(&other, &Settings::new(48, 48), method).picture, &usual) >= 0.995,
                "{method}"
            );
        }
    }
}
