//! Each key of the scene and of state gives the value that the Rust API would.

use crate::{draws, quad_with, scene};
use pellucid::glam::{Mat4, Vec3, Vec4, vec3};
use pellucid::scene::*;
use pellucid::state::*;

#[test]
fn what_is_left_out_has_the_default_of_the_rust_api() {
    let (found, usual) = (scene("[[draw]]\nshape = 'cube'"), Scene::new());
    assert_eq!(
        (found.camera, found.background, found.target),
        (usual.camera, usual.background, usual.target)
    );
    assert_eq!((&found.lighting, &found.fog), (&usual.lighting, &usual.fog));
    let cube = Draw::new(Mesh::cube(), Material::default());
    let described = format!("{:?}", found.draws().next().unwrap());
    assert_eq!(described, format!("{cube:?}").replace("part: None", r#"part: Some(file "scene")"#));
    assert_eq!(draws("shape = 'fullscreen'")[0].state, Draw::fullscreen(Vec4::ONE).state);
}

#[test]
fn targets_camera_lighting_and_fog() {
    let found = scene(
        "background = [0.5, 1, 1, 0.5]
        target = 'rgba32f'
        extra_target = [{ format = 'rgb8', background = [1, 0, 0] }, {}]
        fog = { mode = 'height', profile = [[0, 1], [2, 0.5]], color = [1, 0, 1], distance = 'depth', per_vertex = true }
        [camera]
        eye = [1, 2, 3]
        look_at = [0, 1, 0]
        up = [1, 0, 0]
        fov = 30
        near = 0.5
        far = inf
        aperture = 0.25
        focus = 4
        animation.translate = [[0, [0, 0, 0]], [2, [4, 0, 0]]]
        [lighting]
        ambient = [0.5, 0.5, 0.5]
        sky = [0, 0, 1]
        light = [
            { direction = [0, 1, 0], softness = 0.5 },
            { position = [1, 1, 1], range = 9, color = [2, 2, 2] },
            { position = [0, 3, 0], beam = [0, -1, 0], cone = [10, 20] },
        ]",
    );
    assert_eq!((found.background, found.target), (Vec4::new(0.5, 1.0, 1.0, 0.5), TargetFormat::Rgba32F));
    let extras =
        [Target::new(TargetFormat::Rgb8, [1.0, 0.0, 0.0, 1.0]), Target::new(TargetFormat::Rgba16F, Vec4::W)];
    assert_eq!(found.extra_targets, extras);
    let fog = Fog::new(FogMode::Height { profile: vec![[0.0, 1.0], [2.0, 0.5]] }, [1.0, 0.0, 1.0]);
    assert_eq!(found.fog, Some(fog.with_distance(FogDistance::Depth).with_per_vertex(true)));
    let camera = Camera::new([1.0, 2.0, 3.0], Vec3::Y)
        .with_up(Vec3::X)
        .with_fov(30.0)
        .with_depth_range(0.5, f32::INFINITY);
    assert_eq!(found.camera, Some(camera.with_lens(Lens::new(0.25).with_focus(4.0))));
    assert_eq!(found.camera_at(1.0, 1.0).eye, vec3(3.0, 2.0, 3.0));
    let lights = [
        Light::directional(Vec3::Y, Vec3::ONE).with_softness(0.5),
        Light::point(Vec3::ONE, [2.0; 3]).with_range(9.0),
        Light::spot(Vec3::Y * 3.0, Vec3::NEG_Y, [10.0, 20.0], Vec3::ONE),
    ];
    let mut lighting = Lighting::new(lights, [0.5; 3]);
    lighting.sky = Vec3::Z;
    assert_eq!(found.lighting, lighting);
    for (keys, mode) in [
        ("mode = 'linear', start = 2, end = 5", FogMode::Linear { start: 2.0, end: 5.0 }),
        ("mode = 'GL_EXP', density = 0.5", FogMode::Exp { density: 0.5 }),
        ("mode = 'exp2', density = 2", FogMode::Exp2 { density: 2.0 }),
    ] {
        assert_eq!(scene(&format!("fog = {{ {keys} }}")).fog.unwrap().mode, mode);
    }
}

#[test]
fn pipeline_state() {
    let found = scene(
        "extra_target = [{}]
        [[draw]]
        mesh = { topology = 'points', positions = [[0, 0, 0]] }
        blend = { src = 'constant_color', dst = 'one', op = 'subtract', dst_alpha = 'zero', constant = [1, 2, 3, 4] }
        color_mask = 'gA'
        attachments = [{ blend = 'xor', color_mask = '' }]
        depth = { compare = 'greater', write = false, clamp = true, offset = { factor = 1, units = -2 } }
        stencil = { compare = 'less', reference = 1, compare_mask = 0x0f, write_mask = 0b11, fail = 'zero', depth_fail = 'invert', pass = 'replace' }
        cull = 'front'
        alpha_test = { compare = 'equal', reference = 0.25 }
        stipple = { pattern = ['#...', 0x12345678], offset = [1, -2], offset_per_frame = [3, 4] }
        clip_planes = [{ normal = [0, 1, 0], point = [1, 2, 3] }]
        fog = false
        width = 2.5
        smooth = true
        alpha_to_coverage = true",
    );
    let equation = |dst| BlendEquation::new(BlendFactor::ConstantColor, dst, BlendOp::Subtract);
    let stencil = StencilFace::test(CompareOp::Less, 1).with_compare_mask(15).with_write_mask(3);
    let rows = std::array::from_fn(|row| [0x8888_8888, 0x1234_5678][row % 2]);
    let expected = Draw::new(Mesh::quad(), Material::default())
        .with_blend(BlendState::separate(equation(BlendFactor::One), equation(BlendFactor::Zero)))
        .with_blend_constant([1.0, 2.0, 3.0, 4.0])
        .with_color_mask(ColorMask::new(false, true, false, true))
        .with_attachments([AttachmentState::new(Some(BlendState::XOR)).with_color_mask(ColorMask::NONE)])
        .with_depth(
            DepthState::new(CompareOp::Greater, false)
                .with_clamp(true)
                .with_offset(PolygonOffset::new(1.0, -2.0)),
        )
        .with_stencil(
            stencil
                .with_fail(StencilOp::Zero)
                .with_depth_fail(StencilOp::Invert)
                .with_pass(StencilOp::Replace),
        )
        .with_cull(CullMode::Front)
        .with_alpha_test(AlphaTest::new(CompareOp::Equal, 0.25))
        .with_stipple(Stipple::bits(rows).with_offset([1, -2]).with_offset_per_frame([3, 4]))
        .with_clip_planes([Plane::new([1.0, 2.0, 3.0], Vec3::Y)])
        .with_fog(false)
        .with_width(2.5)
        .with_smooth(true)
        .with_alpha_to_coverage(true);
    assert_eq!(found.draws().next().unwrap().state, expected.state);

    let sides =
        quad_with("stencil = { reference = 3, pass = 'replace' }\nstencil_back = { compare = 'never' }")
            .state
            .stencil;
    assert_eq!(sides, StencilState::two_sided(StencilFace::write(3), StencilFace::test(CompareOp::Never, 0)));
    let clear =
        scene("[[draw]]\nclear = { color = [1, 0, 0, 0], depth = 0.5, stencil = 7 }\nstage = 'overlay'");
    let expected =
        Clear::new().with_color(Vec4::X).with_depth(0.5).with_stencil(7).with_stage(Stage::Overlay);
    assert!(matches!(clear.steps[..], [Step::Clear(clear)] if clear == expected));
}

#[test]
fn blend_presets_choose_their_stage() {
    for (name, blend, stage) in [
        ("alpha", Blend::Alpha, Stage::Translucent),
        ("premultiplied", Blend::Premultiplied, Stage::Translucent),
        ("additive", Blend::Additive, Stage::Translucent),
        ("multiply", Blend::Multiply, Stage::Translucent),
        ("glass", Blend::Glass, Stage::Translucent),
        ("screen", BlendState::SCREEN.into(), Stage::Base),
        ("dst_atop", BlendState::DST_ATOP.into(), Stage::Base),
    ] {
        let draw = quad_with(&format!("blend = '{name}'"));
        assert_eq!((draw.state.blend, draw.effective_stage()), (blend, stage));
    }
}

#[test]
fn names_take_any_case_and_opengls_spelling() {
    let compares = ["NEVER", "Less", "GL_EQUAL", "LEQUAL", "gl_greater", "GL_NOTEQUAL", "gequal", "always"];
    let ops = ["GL_KEEP", "ZERO", "Replace", "GL_INCR", "DECR", "GL_INVERT", "INCR_WRAP", "gl_decr_wrap"];
    for ((compare, op), expected) in compares.iter().zip(ops).zip(CompareOp::ALL.iter().zip(StencilOp::ALL)) {
        let face =
            quad_with(&format!("stencil = {{ compare = '{compare}', pass = '{op}' }}")).state.stencil.front;
        assert_eq!((&face.compare, &face.pass), expected);
    }
    let blend =
        "blend = { src = 'GL_ONE_MINUS_DST_COLOR', dst = 'Src-Alpha', op = 'GL_FUNC_REVERSE_SUBTRACT' }";
    let expected = BlendState::new(BlendFactor::OneMinusDstColor, BlendFactor::SrcAlpha)
        .with_op(BlendOp::ReverseSubtract);
    assert_eq!(quad_with(blend).state.blend, expected.into());
}

#[test]
fn placement_and_animation() {
    let draw = quad_with(
        "translate = [0, 0, 5]
        rotate = [0, 0, 90]
        scale = 2
        matrix = [[1, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
        name = 'card'
        space = 'screen'
        billboard = 'axis'
        stage = 'overlay'
        blend = 'alpha'
        opacity = 0.5
        lighting_transform = { scale = [1, -1, 1] }
        [draw.animation]
        scale = [[0, 1], [2, 3]]
        pivot = [0, 0, 5]
        color = [[0, [0, 0, 0]], [1, [1, 1, 1]]]
        opacity = { keys = [[0, 0], [1, 1]], interpolation = 'step', repeat = false }
        repeat = true",
    );
    assert!(draw.transform_at(3.0).transform_point3(Vec3::ZERO).abs_diff_eq(vec3(0.0, 4.0, 5.0), 1e-5));
    assert_eq!(
        (draw.name.as_deref(), draw.space, draw.billboard),
        (Some("card"), Space::Screen, Some(Billboard::Axis))
    );
    assert_eq!((draw.stage, draw.opacity), (Some(Stage::Overlay), 0.5));
    assert_eq!(draw.lighting_transform, Mat4::from_scale(vec3(1.0, -1.0, 1.0)));
    let animation = draw.animation.unwrap();
    assert_eq!(animation.color.as_ref().unwrap().at(1.25), Vec4::new(0.25, 0.25, 0.25, 1.0));
    assert_eq!([0.9, 1.25].map(|time| animation.opacity.as_ref().unwrap().at(time)), [0.0, 1.0]);
}
