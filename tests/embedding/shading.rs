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
