//! Materials and textures, mostly by the pictures that they give.

use crate::samples::{Gltf, image, png};
use crate::*;
use pellucid::scene::{ColorSpace, Coordinates, Filter, Lighting, Wrap};
use serde_json::{Value, json};

const RED: [f32; 3] = [1.0, 0.0, 0.0];
const BLUE: [f32; 3] = [0.0, 0.0, 1.0];
const BLACK: [f32; 3] = [0.0; 3];
const RED_THEN_BLUE: [[u8; 4]; 2] = [[255, 0, 0, 255], [0, 0, 255, 51]];

/// An unlit square that is red on the left, and blue with an alpha of 0.2 on the right.
fn painted(mut material: Value, texture: Value) -> Gltf {
    material["extensions"] = json!({"KHR_materials_unlit": {}});
    material["pbrMetallicRoughness"] = json!({"baseColorTexture": texture});
    let mut file = Gltf::square(material);
    file.texture(&png(&RED_THEN_BLUE));
    file
}

fn scene(file: &Gltf) -> Scene {
    load("a.glb", file.glb())
}

#[test]
fn alpha_modes_with_and_without_added_opacity() {
    let cases = [
        (json!({}), 1.0),
        (json!({"alphaMode": "BLEND"}), 0.2),
        (json!({"alphaMode": "MASK"}), 0.0),
        (json!({"alphaMode": "MASK", "alphaCutoff": 0.1}), 1.0),
    ];
    for (material, blue) in cases {
        let mut scene = scene(&painted(material, json!({"index": 0})));
        assert_halves(scene.clone(), [RED, [0.0, 0.0, blue]]);
        scene.make_translucent(0.5);
        assert_halves(scene, [[0.5, 0.0, 0.0], [0.0, 0.0, 0.5 * blue]]);
    }
}

#[test]
fn only_double_sided_materials_show_their_backs_and_a_mirror_does_not_turn_them() {
    for (double_sided, node, expected) in [
        (false, json!({"mesh": 0, "rotation": [0, 1, 0, 0]}), [BLACK, BLACK]),
        (true, json!({"mesh": 0, "rotation": [0, 1, 0, 0]}), [BLUE, RED]),
        (false, json!({"mesh": 0, "scale": [-1, 1, 1]}), [BLUE, RED]),
    ] {
        let mut file = painted(json!({"doubleSided": double_sided}), json!({"index": 0}));
        file.json["nodes"][0] = node;
        assert_halves(scene(&file), expected);
    }
}

#[test]
fn texture_transforms_scale_then_turn_then_move() {
    let transformed = |transform| {
        scene(&painted(json!({}), json!({"index": 0, "extensions": {"KHR_texture_transform": transform}})))
    };
    assert_halves(transformed(json!({"offset": [0.5, 0]})), [BLUE, RED]);
    let scene =
        transformed(json!({"offset": [5, 7], "rotation": std::f32::consts::FRAC_PI_2, "scale": [2, 3]}));
    let matrix = draws(&scene)[0].material.layers[0].texture.matrix;
    assert_points(
        &[Vec3::X, Vec3::Y].map(|uv| matrix.transform_point3(uv)),
        &[[5.0, 5.0, 0.0], [8.0, 7.0, 0.0]],
    );
}

#[test]
fn any_set_of_texture_coordinates_can_be_used() {
    for set in [1, 4] {
        let mut file = painted(json!({}), json!({"index": 0, "texCoord": set}));
        let mirrored = file.floats("VEC2", &[1.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0]);
        file.primitive()["attributes"][format!("TEXCOORD_{set}")] = mirrored.into();
        assert_halves(scene(&file), [BLUE, RED]);
    }
}

#[test]
fn every_map_has_its_colour_space_sampler_and_factor() {
    let mut file = Gltf::square(json!({
        "pbrMetallicRoughness": {"metallicFactor": 0.25, "baseColorTexture": {"index": 0}, "metallicRoughnessTexture": {"index": 0}},
        "normalTexture": {"index": 0, "scale": 2},
        "occlusionTexture": {"index": 0, "strength": 0.5, "texCoord": 1},
        "emissiveTexture": {"index": 0},
        "emissiveFactor": [1, 0.5, 0],
        "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 4}},
    }));
    file.texture(&png(&RED_THEN_BLUE));
    file.json["samplers"][0] = json!({"magFilter": 9729, "minFilter": 9986, "wrapS": 33071, "wrapT": 33648});
    let material = draws(&scene(&file))[0].material.clone();
    assert_eq!(
        [material.metallic, material.roughness, material.normal_scale, material.occlusion_strength],
        [0.25, 1.0, 2.0, 0.5]
    );
    assert_eq!(material.emissive, Vec3::new(4.0, 2.0, 0.0));
    let maps = [
        &material.emissive_map,
        &material.metallic_roughness_map,
        &material.normal_map,
        &material.occlusion_map,
    ];
    let maps = maps.map(|map| map.clone().unwrap());
    assert_eq!(
        maps.each_ref().map(|map| map.image.color_space() == ColorSpace::Srgb),
        [true, false, false, false]
    );
    assert_eq!(maps[3].coordinates, Coordinates::Uv1);
    let sampler = maps[0].sampler;
    assert_eq!(
        (sampler.mag_filter, sampler.min_filter, sampler.mipmap_filter),
        (Filter::Linear, Filter::Nearest, Some(Filter::Linear))
    );
    assert_eq!(sampler.wrap, [Wrap::ClampToEdge, Wrap::MirroredRepeat]);
}

#[test]
fn webp_and_basis_textures_are_preferred_and_fall_back() {
    let webp = image(&[[255, 0, 0, 255], [0, 0, 255, 128]], ::image::ImageFormat::WebP);
    let offers: [(&str, &[u8]); 3] = [
        ("EXT_texture_webp", &webp),
        ("KHR_texture_basisu", include_bytes!("data/etc1s.ktx2")),
        ("KHR_texture_basisu", include_bytes!("data/uastc.ktx2")),
    ];
    for (extension, bytes) in offers {
        let mut file = painted(json!({"alphaMode": "BLEND"}), json!({"index": 0}));
        let offered = file.texture(bytes);
        file.json["textures"][0]["extensions"] = json!({extension: {"source": offered}});
        let [left, right] = halves(scene(&file));
        assert!(
            left.truncate().abs_diff_eq(Vec3::X, 0.04) && right.truncate().abs_diff_eq(Vec3::Z / 2.0, 0.04),
            "{left} {right}"
        );

        file.json["images"][offered] = json!({"uri": "lost.img"});
        let loaded = Folder::new().load("a.glb", file.glb());
        assert_warnings(&loaded, &["lost.img"]);
        assert_halves(loaded.scene, [RED, [0.0, 0.0, 0.2]]);
    }
}

#[test]
fn specular_glossiness_becomes_the_metallic_roughness_that_reflects_the_same() {
    let convert = |stated| {
        let mut file = Gltf::square(json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": stated}}));
        file.texture(&png(&[[0, 0, 0, 255], [255, 255, 0, 51]]));
        draws(&scene(&file))[0].material.clone()
    };
    let paint = convert(
        json!({"diffuseFactor": [0.5, 0.2, 0.1, 1], "specularFactor": [0.04, 0.04, 0.04], "glossinessFactor": 0.75}),
    );
    assert_points(
        &[paint.color.truncate(), Vec3::new(paint.metallic, paint.roughness, 0.0)],
        &[[0.5, 0.2, 0.1], [0.0, 0.25, 0.0]],
    );
    let gold = convert(json!({"diffuseFactor": [0, 0, 0, 1], "specularFactor": [1, 0.77, 0.34]}));
    assert_points(&[gold.color.truncate(), Vec3::splat(gold.metallic)], &[[1.0, 0.77, 0.34], [1.0; 3]]);

    let mapped = convert(json!({"diffuseFactor": [0, 0, 0, 1], "specularGlossinessTexture": {"index": 0}}));
    assert_eq!(mapped.layers[0].texture.image.levels()[0].texels, [[0, 0, 0, 255], [255, 255, 0, 255]]);
    let finish = &mapped.metallic_roughness_map.as_ref().unwrap().image.levels()[0].texels;
    assert_eq!([&finish[0][1..3], &finish[1][1..3]], [[0, 0], [204, 255]]);
}

#[test]
fn transmission_and_volume_tint_what_lies_behind() {
    let glass = |volume: Value, scale: f32| {
        let mut file = Gltf::square(json!({
            "pbrMetallicRoughness": {"baseColorFactor": [1, 0.5, 1, 1], "metallicFactor": 0, "roughnessFactor": 0},
            "extensions": {"KHR_materials_transmission": {"transmissionFactor": 1}, "KHR_materials_volume": volume},
        }));
        file.texture(&png(&[[0, 51, 0, 255]]));
        file.json["nodes"][0]["scale"] = json!([scale, scale, scale]);
        scene(&file).with_background(Vec4::ONE).with_lighting(Lighting::new([], Vec3::ZERO))
    };
    // Head on, 4% is reflected.
    assert_halves(glass(json!({}), 1.0), [[0.96, 0.48, 0.96]; 2]);
    let mut volume = json!({"thicknessFactor": 2, "attenuationDistance": 2, "attenuationColor": [1, 1, 0.5]});
    assert_halves(glass(volume.clone(), 1.0), [[0.96, 0.48, 0.48]; 2]);
    assert_halves(glass(volume.clone(), 2.0), [[0.96, 0.48, 0.24]; 2]);
    volume["thicknessTexture"] = json!({"index": 0});
    assert_halves(glass(volume, 5.0), [[0.96, 0.48, 0.48]; 2]);
    let mirroring =
        glass(json!({}), 1.0).with_background(Vec4::W).with_lighting(Lighting::new([], Vec3::ONE));
    assert_halves(mirroring, [[0.04; 3]; 2]);
}
