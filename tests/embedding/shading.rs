//! A user's own shading function.

use super::*;
use pellucid::embed::{CustomShading, ShaderVariant};

#[test]
#[allow(deprecated, reason = "the safe function must refuse all that it can")]
fn spirv_that_is_missing_misnamed_or_not_spirv_is_refused_by_name() {
    let refusal = |name, code: &[u8]| CustomShading::from_spirv([(name, code)]).unwrap_err().to_string();
    assert!(refusal("direct_9", &[][..]).contains("direct_9"));
    assert!(refusal("direct_1", b"text").contains("direct_1 is not SPIR-V"));
    let direct = include_bytes!("../../examples/shaders/spv/direct_1.spv");
    assert!(CustomShading::from_spirv([("direct_1", &direct[..])]).is_ok());
    for length in (0..direct.len()).step_by(52) {
        assert!(refusal("direct_1", &direct[..length]).contains("is not SPIR-V"), "{length} bytes");
    }
    assert!(refusal("weighted", direct).contains("another variant"));
    assert!(
        refusal("direct_1", include_bytes!("../../examples/shaders/spv/flat_vertex.spv"))
            .contains("Vertex shader")
    );
    // Its uniforms, as a release with another layout would have them.
    let mut moved = rspirv::dr::load_bytes(direct).unwrap();
    for annotation in &mut moved.annotations {
        use rspirv::dr::Operand::{Decoration, LiteralBit32};
        if let [_, _, Decoration(rspirv::spirv::Decoration::Offset), LiteralBit32(offset)] =
            &mut annotation.operands[..]
        {
            *offset *= 2;
        }
    }
    let moved = rspirv::binary::Assemble::assemble(&moved);
    assert!(refusal("direct_1", bytemuck::cast_slice(&moved)).contains("does not match this release"));
    let mut engine = Engine::new();
    let draws = [HostDraw::new(0).with_shading(CustomShading::from_spirv([]).unwrap())];
    let error = engine
        .frame(&engine.attachments([8, 8]), &stack(1, 0.5), &settings(Method::Peel), &draws)
        .unwrap_err();
    assert!(error.to_string().contains("needs the variant peel"), "{error}");
}

#[test]
fn every_shader_that_shades_is_a_variant_with_all_its_includes() {
    let read =
        |file| std::fs::read_to_string(format!("{}/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap_or_default();
    let entries: usize = common::files::files_under("shaders")
        .iter()
        .map(|file| read(file).matches("#pragma entry surface").count())
        .sum();
    assert_eq!(ShaderVariant::all().count(), entries);
    for variant in ShaderVariant::all() {
        assert_eq!(
            variant.source("mine.glsl", "MY FUNCTION").matches("MY FUNCTION").count(),
            1,
            "{}",
            variant.name()
        );
    }
}

#[test]
fn a_renderer_runs_custom_shading_and_checks_what_it_is_given() {
    use pellucid::render::ShadedDraw;
    let modules = [("a_buffer_store", &include_bytes!("../../examples/shaders/spv/a_buffer_store.spv")[..])];
    // SAFETY: glslc compiled it from this release, and it reads only its own uniform.
    let shading = unsafe { CustomShading::from_trusted_spirv(modules) }.unwrap();
    let bare = ShadedDraw::new(0, shading.clone());
    let with_rim = bare.clone().with_uniform(0, bytemuck::bytes_of(&[0.2_f32, 0.6, 1.0, 0.9]));
    let whole = with_rim.clone().with_push_constants(0.25_f32.to_ne_bytes());
    let (mut gpu, scene, settings) = (Gpu::new(), stack(1, 1.0), settings(Method::ABuffer));
    gpu.submit(&scene, &settings).unwrap();
    gpu.set_shading([whole.clone()]).unwrap();
    assert_color(gpu.receive().unwrap().unwrap().picture.pixel(24, 16), [1.0; 4], "submitted before");
    assert_color(
        gpu.frame(&scene, &settings, Method::ABuffer).picture.pixel(24, 16),
        [0.05, 0.15, 0.25, 1.0],
        "shaded",
    );

    for (draws, method, cause) in [
        (vec![bare], Method::ABuffer, "binding 0 as a uniform buffer"),
        (vec![with_rim], Method::ABuffer, "push constants"),
        (vec![ShadedDraw::new(1, shading)], Method::ABuffer, "no draw there"),
        (vec![whole.clone(), whole.clone()], Method::ABuffer, "two for it"),
        (vec![whole], Method::Reference, "cannot run GLSL"),
    ] {
        let frame =
            gpu.set_shading(draws).and_then(|()| gpu.render(&scene, &settings.clone().with_method(method)));
        let error = frame.err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[cfg(feature = "shaderc")]
#[test]
fn a_function_gets_tangents_and_textures_and_may_use_any_of_our_names() {
    use pellucid::render::ShadedDraw;
    use pellucid::scene::{ColorSpace, Sampler, TextureImage};
    let glsl = "#define depth 1.0
        #define layer 0.5
        layout(set = 3, binding = 2) uniform sampler2D surface;
        struct Layer { vec3 light; };
        const float frame = 0.25, SAMPLES = 0.5, STORE = 1.0, color = 1.0, heads = 1.0;
        Layer over(Fragment it) { return Layer(vec3(it.tangent.x, it.bitangent.y, it.tangent.y) * frame + SAMPLES); }
        vec4 shadeFragment(Fragment it) { return vec4(over(it).light, depth) * texture(surface, it.uv0) * it.color; }";
    let shading = CustomShading::from_glsl("mine.glsl", glsl).unwrap();
    for variant in ShaderVariant::all() {
        let source = variant.source("mine.glsl", glsl);
        let compiled = shaderc::Compiler::new().unwrap().compile_into_spirv(
            &source,
            shaderc::ShaderKind::Fragment,
            "",
            "main",
            None,
        );
        assert!(compiled.is_ok(), "{}: {:?}", variant.name(), compiled.err());
    }
    let image = TextureImage::new(1, 1, vec![[255, 255, 51, 255]], ColorSpace::Linear).unwrap();
    let mut gpu = Gpu::new();
    gpu.set_shading([ShadedDraw::new(0, shading).with_texture(2, image, Sampler::NEAREST)]).unwrap();
    let derived = Mesh::quad().data().clone().with_tangents(Vec::<Vec4>::new());
    let upward = derived.clone().with_tangents(vec![Vec4::new(0.0, 1.0, 0.0, 1.0); 4]);
    for (data, expected) in [(derived, [0.75, 0.75, 0.1, 1.0]), (upward, [0.5, 0.5, 0.15, 1.0])] {
        let scene = flat_scene([Draw::new(Mesh::new(data).unwrap(), Material::unlit([1.0; 4]))]);
        assert_color(
            gpu.frame(&scene, &settings(Method::Auto), Method::Auto).picture.pixel(24, 16),
            expected,
            "tangents",
        );
    }
}

#[cfg(feature = "shaderc")]
#[test]
fn a_compile_error_points_to_the_users_file_and_line() {
    let error = CustomShading::from_glsl(
        "looks/mine.glsl",
        "vec4 shadeFragment(Fragment f) {\n\n    return nothing;\n}",
    )
    .unwrap_err();
    assert!(error.to_string().contains("looks/mine.glsl:3: error: 'nothing'"), "{error}");
}

#[cfg(feature = "shaderc")]
#[test]
fn one_function_serves_every_method_with_fog_and_the_alpha_test() {
    use pellucid::state::{AlphaTest, CompareOp, Fog, FogDistance, FogMode};
    let glsl = "layout(push_constant) uniform Mine { vec4 tint; };
        vec4 shadeFragment(Fragment fragment) { return vec4(tint.rgb, fragment.position.x < 0.0 ? 0.25 : 1.0); }";
    let shading = CustomShading::from_glsl("tint.glsl", glsl).unwrap();
    let draws = [HostDraw::new(0)
        .with_shading(shading)
        .with_push_constants(bytemuck::bytes_of(&[1.0_f32, 0.5, 0.0, 0.0]))];
    let scene = flat_scene([pane([0.0; 4], 0.0).with_alpha_test(AlphaTest::new(CompareOp::Greater, 0.5))])
        .with_fog(Fog::new(FogMode::Exp { density: 0.1 }, [0.0; 3]).with_distance(FogDistance::Depth));
    let (mut engine, clear) = (Engine::new(), (-1.0_f32).exp());
    for samples in [1, 4] {
        let frame = engine.host.attachments([8, 8], Format::D32_SFLOAT, samples).unwrap();
        for method in gpu_methods() {
            engine.frame(&frame, &scene, &settings(method).with_count_layers(true), &draws).unwrap();
            assert_color(frame.pixel(6, 4), [clear, clear / 2.0, 0.0, 1.0], method);
            assert_color(frame.pixel(1, 4), Vec4::W, method);
        }
    }
}
