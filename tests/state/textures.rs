//! Texture layers, their coordinates and matrices, and billboards.

use crate::common::{Gpu, flat_scene};
use crate::grid::{STEP, WHITE, assert_near, fill, quad, texels};
use pellucid::Settings;
use pellucid::glam::{Mat4, Vec2, Vec3, Vec4};
use pellucid::scene::{
    Billboard, Camera, ColorSpace, Combine, Coordinates, Draw, Light, Lighting, Material, Mesh, Motion,
    Sampler, Scene, Shading, Texture, TextureImage, TextureLayer, Track, Wrap,
};

const R: [u8; 4] = [255, 0, 0, 255];
const G: [u8; 4] = [0, 255, 0, 255];
const B: [u8; 4] = [0, 0, 255, 255];
const W: [u8; 4] = [255; 4];

fn showing(texture: Texture) -> Material {
    Material::unlit(WHITE).with_layer(texture).with_opaque(true)
}

fn picture_of(texture: Texture) -> Scene {
    Scene::new().with_steps([fill(WHITE).with_material(showing(texture))])
}

#[test]
fn five_ways_to_combine() {
    // The texel is (0.2, 0.4, 1, 0.6).
    let case = |combine, expected| {
        let layer =
            TextureLayer::new(texels(1, &[[51, 102, 255, 153]]), combine).with_blend_color([1.0, 0.0, 0.5]);
        (vec![fill(WHITE).with_material(Material::unlit([0.5, 0.25, 0.1, 0.5]).with_layer(layer))], expected)
    };
    let cases = [
        case(Combine::Replace, [0.2, 0.4, 1.0, 0.6]),
        case(Combine::Modulate, [0.1, 0.1, 0.1, 0.3]),
        case(Combine::Decal, [0.32, 0.34, 0.64, 0.5]),
        case(Combine::Blend, [0.6, 0.15, 0.5, 0.3]),
        case(Combine::Add, [0.7, 0.65, 1.1, 0.3]),
    ];
    Gpu::new().expect_cases(Scene::new(), cases);
}

#[test]
fn four_layers_apply_in_order_each_with_its_own_coordinates_and_matrix() {
    let mut data = Mesh::quad().data().clone();
    data.uv1 = data.uv0.iter().map(|uv| Vec2::new(uv.y, uv.x)).collect();
    let ramp = texels(2, &[[51, 51, 51, 255], [153, 153, 153, 255]]);
    let flipped = ramp.clone().with_matrix(Mat4::from_scale(Vec3::NEG_ONE));
    let material = Material::unlit(WHITE)
        .with_layer(TextureLayer::new(ramp.clone(), Combine::Replace))
        .with_layer(TextureLayer::new(ramp.with_coordinates(Coordinates::Uv1), Combine::Add))
        .with_layer(flipped)
        .with_layer(texels(1, &[[255, 0, 51, 255]]));
    let mut draw = fill(WHITE).with_material(material);
    draw.mesh = Mesh::new(data).unwrap();
    let expected = [0.4 * 0.6, 0.8 * 0.2, 0.8 * 0.6, 1.2 * 0.2].map(|level| [level, 0.0, level * 0.2, 1.0]);
    Gpu::new().expect(&Scene::new().with_steps([draw]), 2, &expected);
}

#[test]
fn four_ways_to_wrap() {
    let three_times = Mat4::from_translation(Vec3::NEG_X) * Mat4::from_scale(Vec3::new(3.0, 1.0, 1.0));
    let mut gpu = Gpu::new();
    for (&wrap, row) in Wrap::ALL.iter().zip(["rgrgrg", "grrggr", "rrrggg", "..rg.."]) {
        let texture = texels(2, &[R, G]).with_sampler(Sampler::NEAREST.with_wrap([wrap; 2]));
        gpu.expect_rows(&picture_of(texture.with_matrix(three_times)), &[row]);
    }
}

#[test]
fn filtering_and_mipmaps_work_in_linear_light() {
    let image = TextureImage::new(2, 1, vec![[0, 0, 0, 255], W], ColorSpace::Srgb).unwrap();
    let texture = Texture::new(image).with_sampler(Sampler::default().with_wrap([Wrap::ClampToEdge; 2]));
    let shrunk = texture.clone().with_matrix(Mat4::from_scale(Vec3::splat(16.0)));
    let mut gpu = Gpu::new();
    for (texture, levels) in [(texture, [0.0, 0.25, 0.75, 1.0]), (shrunk, [0.5; 4])] {
        for (method, frame) in gpu.both(&picture_of(texture), &Settings::new(4, 1)) {
            for (found, level) in frame.picture.pixels().zip(levels) {
                assert_near(found, Vec3::splat(level).extend(1.0), 2.0 * STEP, method);
            }
        }
    }
}

#[test]
fn a_matrix_moves_with_time() {
    let scroll = Motion::default().with_translate(Track::new([(0.0, Vec3::ZERO), (4.0, Vec3::X)]).unwrap());
    let (mut gpu, scene) = (Gpu::new(), picture_of(texels(2, &[R, G]).with_motion(scroll)));
    let [red, green] = [R, G].map(|texel| texel.map(|byte| f32::from(byte) / 255.0));
    gpu.expect_with(&scene, &Settings::new(4, 1), &[red, red, green, green]);
    gpu.expect_with(&scene, &Settings::new(4, 1).with_time(1.0), &[red, green, green, red]);
}

#[test]
fn a_projective_matrix_divides_by_q_at_each_fragment() {
    // s/q = u / (0.25 + 0.75 u), which passes 1/4, 2/4 and 3/4 at u = 1/13, 1/5 and 3/7.
    let matrix = Mat4::from_cols(Vec4::new(1.0, 0.0, 0.0, 0.75), Vec4::ZERO, Vec4::ZERO, Vec4::W * 0.25);
    Gpu::new().expect_rows(&picture_of(texels(4, &[R, G, B, W]).with_matrix(matrix)), &["rgbbwwwwww"]);
}

#[test]
fn a_projected_image_is_upright_and_grows_with_distance() {
    let slide = texels(2, &[R, G, B, W])
        .with_coordinates(Coordinates::World)
        .with_sampler(Sampler::NEAREST.with_wrap([Wrap::ClampToBorder; 2]))
        .with_matrix(Camera::new([0.0, 0.0, 0.5], Vec3::ZERO).with_fov(90.0).projector(1.0));
    let wall =
        |z: f32| flat_scene([quad(WHITE).with_material(showing(slide.clone())).translated(Vec3::Z * z)]);
    let mut gpu = Gpu::new();
    gpu.expect_rows(&wall(0.0), &["....", ".rg.", ".bw.", "...."]);
    gpu.expect_rows(&wall(-0.5), &["rrgg", "rrgg", "bbww", "bbww"]);
}

#[test]
fn highlights_are_added_after_texturing_or_before() {
    let mut gpu = Gpu::new();
    for (shading, expected) in [(Shading::Lit, 0.16), (Shading::LitBeforeTexturing, 0.0)] {
        // Head on, the lobe is F / (4 roughness⁴) = 0.04 / 0.25, and the texel is black.
        let material = Material::lit(WHITE).with_layer(texels(1, &[[0, 0, 0, 255]])).with_shading(shading);
        let light = Lighting::new([Light::directional(Vec3::Z, Vec3::ONE)], Vec3::ZERO);
        let scene = flat_scene([quad(WHITE).with_material(material)]).with_lighting(light);
        gpu.expect(&scene, 1, &[[expected, expected, expected, 1.0]]);
    }
}

#[test]
fn billboards_face_the_screen_or_keep_their_axis() {
    let card = quad(WHITE).with_material(showing(texels(2, &[R, G, B, W]))).rotated([0.0, 70.0, 0.0]);
    // From 60° above, an upright card is half as tall.
    let camera = Camera::new([-3.0, 5.0 * 3.0_f32.sqrt(), 4.0], Vec3::ZERO).with_ortho_height(2.0);
    let seen =
        |billboard| Scene::new().with_camera(camera).with_steps([card.clone().with_billboard(billboard)]);
    let mut gpu = Gpu::new();
    gpu.expect_rows(&seen(Billboard::Screen), &["rrgg", "rrgg", "bbww", "bbww"]);
    gpu.expect_rows(&seen(Billboard::Axis), &["....", "rrgg", "bbww", "...."]);
}

#[test]
fn crossed_fins_show_from_every_side() {
    let mut gpu = Gpu::new();
    for (degrees, row) in [(0.0, "wwwwwwww"), (45.0, ".wwwwww."), (90.0, "wwwwwwww")] {
        let fins = Draw::new(Mesh::fins(2), Material::unlit(WHITE)).rotated([0.0, degrees, 0.0]);
        gpu.expect_rows(&flat_scene([fins]), &[row; 8]);
    }
}
