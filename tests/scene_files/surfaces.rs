//! Each key of a material, texture, mesh or model gives the value that the Rust API would.

use crate::{draws, folder_with, load_from, quad_with};
use pellucid::Picture;
use pellucid::glam::{Mat4, Vec3, Vec4, vec3};
use pellucid::scene::*;
use pellucid::state::*;

#[test]
fn materials_and_textures() {
    let draw = quad_with(
        "blend = 'glass'
        color = '#ff000033'
        shading = 'diffuse'
        opaque = true
        metallic = 0.25
        roughness = 0.75
        normal_scale = 2
        occlusion_strength = 0.5
        emissive = [1, 2, 3]
        transmission = 0.125
        attenuation = [0, 1, 0]
        metallic_roughness_map.texels = [['#010000']]
        normal_map.texels = [['#020000']]
        occlusion_map.texels = [['#030000']]
        emissive_map.texels = [['#040000']]
        transmission_map.texels = [['#050000']]
        [[draw.texture]]
        texels = ['ab', 'ba', 'aa']
        palette = { a = [0.5, 0, 1], b = '#10203040' }
        min_filter = 'GL_NEAREST_MIPMAP_LINEAR'
        wrap = ['clamp_to_edge', 'mirrored_repeat']
        coordinates = 'uv1'
        scale = 2
        combine = 'blend'
        blend_color = [1, 0, 0]
        chroma_key = { color = [0, 1, 0], tolerance = 0.25, softness = 0.5 }
        animation.translate = [[0, [1, 0, 0]]]
        [[draw.texture]]
        checker = { squares = 2 }
        filter = 'nearest'
        projector = { eye = [0, 0, 2], fov = 20 }",
    );
    let it = &draw.material;
    assert_eq!((it.color, it.shading, it.opaque), (Vec4::new(1.0, 0.0, 0.0, 0.2), Shading::Diffuse, true));
    assert_eq!(
        [it.metallic, it.roughness, it.normal_scale, it.occlusion_strength, it.transmission],
        [0.25, 0.75, 2.0, 0.5, 0.125]
    );
    assert_eq!([it.emissive, it.attenuation], [vec3(1.0, 2.0, 3.0), Vec3::Y]);
    let maps = [
        &it.metallic_roughness_map,
        &it.normal_map,
        &it.occlusion_map,
        &it.emissive_map,
        &it.transmission_map,
    ];
    for (red, image) in (1..).zip(maps.map(|map| &map.as_ref().unwrap().image)) {
        assert_eq!(image.levels()[0].texels, [[red, 0, 0, 255]]);
        assert_eq!(image.color_space(), if red == 4 { ColorSpace::Srgb } else { ColorSpace::Linear });
    }

    let [first, second] = [0, 1].map(|layer| it.layers[layer].texture.image.clone());
    let (a, b) = ([188, 0, 255, 255], [0x10, 0x20, 0x30, 0x40]);
    assert_eq!((first.levels()[0].width, &first.levels()[0].texels[..]), (2, &[a, b, b, a, a, a][..]));
    assert_eq!(
        second.levels().iter().rev().nth(1).unwrap().texels,
        [[255; 4], [0, 0, 0, 255], [0, 0, 0, 255], [255; 4]]
    );
    let first = Texture::new(first)
        .with_sampler(
            Sampler::default()
                .with_min_filter(Filter::Nearest)
                .with_wrap([Wrap::ClampToEdge, Wrap::MirroredRepeat]),
        )
        .with_coordinates(Coordinates::Uv1)
        .with_matrix(Mat4::from_scale(Vec3::splat(2.0)))
        .with_motion(Motion::default().with_translate(Track::constant(Vec3::X)));
    let first = TextureLayer::new(first, Combine::Blend)
        .with_blend_color(Vec3::X)
        .with_chroma_key(ChromaKey::new(Vec3::Y, 0.25, 0.5));
    let second = Texture::new(second)
        .with_sampler(Sampler::NEAREST.with_wrap([Wrap::ClampToBorder; 2]))
        .with_coordinates(Coordinates::World)
        .with_matrix(Camera::new(Vec3::Z * 2.0, Vec3::ZERO).with_fov(20.0).projector(1.0));
    assert_eq!(it.layers, [first, second.into()]);
    assert_eq!(
        quad_with("blend.dst = 'src1_alpha'\nsecond_color = [1, 1, 1, 1]").material.second_color,
        Vec4::ONE
    );
}

#[test]
fn an_eight_bit_target_has_no_srgb_curve() {
    for (target, space, level) in
        [("rgba16f", ColorSpace::Srgb, 0.215_86), ("rgba8", ColorSpace::Linear, 128.0 / 255.0)]
    {
        let text = format!(
            "target = '{target}'\n[[draw]]\nshape = 'quad'\ncolor = '#808080'\ntexture = ['art/a.png', {{ file = 'art/a.png' }}]"
        );
        let folder = folder_with(&[("scene.toml", &text), ("art/a.png", "")]);
        Picture::new([1, 1], TargetFormat::Rgba8, &[Vec4::ONE])
            .unwrap()
            .save(folder.path().join("art/a.png"))
            .unwrap();
        let material = load_from(&folder).unwrap().scene.draws().next().unwrap().material.clone();
        assert!((material.color.x - level).abs() < 1e-5);
        assert_eq!(material.layers[0].texture.image.color_space(), space);
        assert_eq!(material.layers[0], material.layers[1], "one file is read once");
    }
}

#[test]
fn meshes_of_every_topology() {
    let positions = "positions = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]]";
    for (keys, topology, indices) in [
        ("indices = [3, 2, 1]", Topology::Triangles, &[3, 2, 1][..]),
        ("topology = 'GL_TRIANGLE_STRIP'", Topology::Triangles, &[0, 1, 2, 1, 3, 2]),
        ("topology = 'triangle_fan'", Topology::Triangles, &[0, 1, 2, 0, 2, 3]),
        ("topology = 'lines'", Topology::Lines, &[0, 1, 2, 3]),
        ("topology = 'line_strip'", Topology::Lines, &[0, 1, 1, 2, 2, 3]),
        ("topology = 'line_loop', indices = [0, 1, 3]", Topology::Lines, &[0, 1, 1, 3, 3, 0]),
        ("topology = 'points'", Topology::Points, &[0, 1, 2, 3]),
    ] {
        let mesh = draws(&format!("mesh = {{ {positions}, {keys} }}")).remove(0).mesh;
        assert_eq!((mesh.data().topology, &mesh.data().indices[..]), (topology, indices));
    }
    let point = draws(
        "[draw.mesh]\ntopology = 'points'\npositions = [[1, 0, 0]]\nnormals = [[0, 1, 0]]\ntangents = [[0, 0, 0, 1]]
        uv0 = [[0, 1]]\nuv1 = [[1, 0]]\ncolors = [[1, 1, 1]]",
    );
    let expected = MeshData::new([Vec3::X], [0])
        .with_topology(Topology::Points)
        .with_normals([Vec3::Y])
        .with_tangents([Vec4::W]);
    let expected =
        expected.with_uv0([[0.0, 1.0].into()]).with_uv1([[1.0, 0.0].into()]).with_colors([Vec4::ONE]);
    assert_eq!(point[0].mesh.data(), &expected);
    assert_eq!(draws("shape = 'fins'\nfins = 3")[0].mesh.data(), Mesh::fins(3).data());
    assert_eq!(draws("shape = 'torus'\ntube = 0.1")[0].mesh.data(), Mesh::torus(0.1).data());
}

#[test]
fn draws_of_one_shape_or_model_share_their_mesh() {
    for source in ["shape = 'sphere'", "shape = 'torus'", "shape = 'fins'", "model = 'square.obj'"] {
        let all = draws(&format!("{source}\ncopies = [{{}}, {{}}]\n[[draw]]\n{source}"));
        assert!(all.len() == 3 && all.iter().all(|draw| draw.mesh == all[0].mesh), "{source}");
    }
}

#[test]
fn keys_apply_over_models_groups_and_copies() {
    let all = draws(
        "translate = [10, 0, 0]
        blend = 'alpha'
        opacity = 0.5
        copies = [{}, { scale = 2, color = [1, 0, 0, 0.5] }]
        [[draw.group]]
        model = 'square.obj'
        opacity = 0.5
        clip_planes = [{ normal = [1, 0, 0], point = [1, 0, 0] }]
        animation.translate = [[0, [0, 0, 0]], [1, [0, 1, 0]]]",
    );
    assert_eq!(
        all.iter().map(|draw| draw.bounds_at(1.0).unwrap().max).collect::<Vec<_>>(),
        [vec3(12.0, 3.0, 0.0), vec3(24.0, 6.0, 0.0)]
    );
    assert_eq!(all.iter().map(|draw| draw.state.clip_planes[0].point.x).collect::<Vec<_>>(), [11.0, 22.0]);
    assert!(all.iter().all(|draw| draw.state.blend == Blend::Alpha && draw.opacity == 0.25));
    assert_eq!((all[1].material.color, all[1].material.opaque), (Vec4::new(1.0, 0.0, 0.0, 0.5), false));
    assert_ne!(all[0].material.color, all[1].material.color);
}
