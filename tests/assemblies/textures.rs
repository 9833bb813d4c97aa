//! Clear texels and cut-outs.

use crate::common::{Gpu, assert_color, flat_scene};
use crate::{assert_middle, settings, shaded_pictures};
use pellucid::effects::outline;
use pellucid::scene::{ColorSpace, Draw, Material, Mesh, Sampler, Texture, TextureImage, Wrap};
use pellucid::state::{AlphaTest, Blend, CompareOp};

/// White where `is_opaque`, and otherwise clear black.
fn cut_out(side: u32, is_opaque: impl Fn(u32, u32) -> bool) -> Texture {
    let texels =
        (0..side * side).map(|at| if is_opaque(at % side, at / side) { [255; 4] } else { [0; 4] }).collect();
    Texture::new(TextureImage::new(side, side, texels, ColorSpace::Srgb).unwrap())
}

fn quad(texture: Texture) -> Draw {
    Draw::new(Mesh::quad(), Material::unlit([1.0; 4]).with_layer(texture))
}

fn masked(texture: Texture, reference: f32) -> Draw {
    let draw = quad(texture).with_alpha_test(AlphaTest::new(CompareOp::GreaterOrEqual, reference));
    let material = Material::clone(&draw.material).with_opaque(true);
    draw.with_material(material)
}

#[test]
fn a_clear_texel_lends_no_colour() {
    let cross = cut_out(4, |x, y| (1..3).contains(&x) || (1..3).contains(&y));
    let bordered =
        cut_out(2, |_, _| true).with_sampler(Sampler::default().with_wrap([Wrap::ClampToBorder; 2]));
    let draws = [
        quad(cross.clone()).with_blend(Blend::Alpha),
        quad(bordered).with_blend(Blend::Alpha),
        masked(cross.clone(), 0.2),
        masked(cross, 0.5).with_alpha_to_coverage(true),
    ];
    let mut gpu = Gpu::new();
    for draw in draws {
        let sizes = [1.0, 0.06, 0.03].map(|size| draw.clone().scaled([size; 3]));
        let scene = flat_scene(sizes).with_background([1.0; 4]);
        assert_middle(&shaded_pictures(&mut gpu, &scene, &settings()), 24, [1.0; 4]);
    }
}

#[test]
fn an_opaque_material_shows_clear_texels_as_stored() {
    let red = Texture::new(TextureImage::new(1, 1, vec![[255, 0, 0, 0]], ColorSpace::Srgb).unwrap());
    let material = Material::unlit([1.0; 4]).with_layer(red).with_opaque(true);
    let mut scene = flat_scene([Draw::new(Mesh::quad(), material)]);
    let mut gpu = Gpu::new();
    assert_middle(&shaded_pictures(&mut gpu, &scene, &settings()), 8, [1.0, 0.0, 0.0, 1.0]);
    scene.make_translucent(0.5);
    assert_middle(&shaded_pictures(&mut gpu, &scene, &settings()), 8, [0.5, 0.0, 0.0, 1.0]);
}

#[test]
fn a_cut_out_keeps_its_coverage_at_every_distance() {
    let mut gpu = Gpu::new();
    for side in [64, 128, 256, 1024] {
        let fence = masked(cut_out(side, |x, y| x % 8 == 0 || y % 8 == 0), 0.5);
        let blended = fence.clone().with_blend(Blend::Alpha).with_opacity(0.5);
        for (draw, opacity) in
            [(fence.clone(), 1.0), (fence.with_alpha_to_coverage(true), 1.0), (blended, 0.5)]
        {
            for (label, picture) in
                shaded_pictures(&mut gpu, &flat_scene([draw]), &settings().with_size([75, 75]))
            {
                let coverage = picture.pixels().map(|pixel| pixel.x).sum::<f32>() / (75.0 * 75.0) / opacity;
                assert!((coverage - 15.0 / 64.0).abs() < 0.025, "{label}, {side} texels: {coverage}");
            }
        }
    }
}

#[test]
fn an_outline_follows_a_cut_out() {
    // The middle 16 of 48 pixels each way.
    let square = cut_out(3, |x, y| (x, y) == (1, 1)).with_sampler(Sampler::NEAREST);
    let mut gpu = Gpu::new();
    for draw in [masked(square.clone(), 0.5), quad(square).with_blend(Blend::Alpha)] {
        let scene = flat_scene(outline(&[draw], [1.0, 0.0, 0.0], 3.0));
        for (label, picture) in shaded_pictures(&mut gpu, &scene, &settings().with_size([48, 48])) {
            for x in 0..48 {
                let expected = match x {
                    16..32 => [1.0; 4],
                    13..35 => [1.0, 0.0, 0.0, 1.0],
                    _ => [0.0, 0.0, 0.0, 1.0],
                };
                assert_color(picture.pixel(x, 24), expected, format_args!("{label}, column {x}"));
                assert_color(picture.pixel(24, x), expected, format_args!("{label}, row {x}"));
            }
        }
    }
}
