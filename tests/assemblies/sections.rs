//! Section caps.

use crate::common::{Gpu, assert_color, flat_scene};
use crate::generator::{block, mesh, moved, part, random_turn, tube};
use crate::{assert_middle, exact_pictures, settings, shaded_pictures};
use fastrand::Rng;
use pellucid::effects::{Cut, Edges, edges, section};
use pellucid::glam::{Mat4, Vec3, vec3};
use pellucid::scene::{Animation, Camera, Draw, Material, Mesh, Motion, Orbit, Projection, Scene, Track};
use pellucid::state::{Blend, Plane};
use pellucid::{Method, Picture, Renderer};

const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 1.0];
const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];

/// Keeps what lies below z = 0.
fn cut() -> Cut {
    Cut::new(Plane::new(Vec3::ZERO, Vec3::NEG_Z), Material::unlit(RED))
}

fn cube(center: [f32; 3], half: f32) -> Vec<[Vec3; 3]> {
    moved(
        Mesh::cube().triangles().collect(),
        Mat4::from_translation(center.into()) * Mat4::from_scale(Vec3::splat(half)),
    )
}

fn flipped(triangles: Vec<[Vec3; 3]>, is_flipped: impl Fn(usize) -> bool) -> Vec<[Vec3; 3]> {
    triangles
        .into_iter()
        .enumerate()
        .map(|(at, [a, b, c])| if is_flipped(at) { [a, c, b] } else { [a, b, c] })
        .collect()
}

/// The area of the caps of these meshes.
fn cap_area(meshes: Vec<Vec<[Vec3; 3]>>) -> f32 {
    let mut scene =
        Scene::new().with_steps(meshes.into_iter().map(|it| Draw::new(mesh(it), Material::default())));
    let count = scene.steps.len();
    section(&mut scene, &[cut()]).unwrap();
    scene
        .draws()
        .skip(count)
        .flat_map(|cap| cap.mesh.triangles())
        .map(|[a, b, c]| (b - a).cross(c - a).z / 2.0)
        .sum()
}

#[test]
fn a_cap_follows_the_solid_whatever_the_winding() {
    // A square tube of area 1.5, in four runs of eight triangles: bottom, outside, top and bore.
    let ring = || tube(4, [0.5, 1.0], [-1.0, 1.0]);
    let inside_out = |triangles| flipped(triangles, |_| true);
    let hollow = || [cube([0.0; 3], 1.0), inside_out(cube([0.0; 3], 0.5))].concat();
    // Some triangles get a vertex in the middle of each side, which their neighbours lack.
    let halved = |(at, [a, b, c]): (usize, [Vec3; 3])| {
        let [d, e, f] = [a.midpoint(b), b.midpoint(c), c.midpoint(a)];
        if at % 4 < 2 { vec![[a, d, f], [d, b, e], [f, e, c], [d, e, f]] } else { vec![[a, b, c]] }
    };
    let cases = [
        ("a bore", vec![ring()], 1.5),
        ("a flipped bore", vec![flipped(ring(), |at| at >= 24)], 1.5),
        ("flipped at random", vec![flipped(ring(), |at| at % 3 == 0)], 1.5),
        (
            "a flipped bore of another material",
            vec![ring()[..24].to_vec(), inside_out(ring()[24..].to_vec())],
            1.5,
        ),
        ("an overlap", vec![[cube([0.0; 3], 1.0), cube([1.0, 1.0, 0.25], 1.0)].concat()], 7.0),
        (
            "an overlap, inside out",
            vec![[cube([0.0; 3], 1.0), inside_out(cube([1.0, 1.0, 0.25], 1.0))].concat()],
            7.0,
        ),
        ("a cavity", vec![hollow()], 3.0),
        ("a cavity, all inside out", vec![inside_out(hollow())], 3.0),
        ("a cavity in a mesh of its own", vec![cube([0.0; 3], 1.0), inside_out(cube([0.0; 3], 0.5))], 3.0),
        ("a part in a cavity", vec![[hollow(), inside_out(cube([0.0; 3], 0.25))].concat()], 3.25),
        ("a part in a solid", vec![[cube([0.0; 3], 1.0), cube([0.0; 3], 0.5)].concat()], 4.0),
        ("a duplicate", vec![[cube([0.0; 3], 1.0), cube([0.0; 3], 1.0)].concat()], 4.0),
        (
            "a flipped copy, with a cap of its own",
            vec![cube([0.0; 3], 1.0), inside_out(cube([0.0; 3], 1.0))],
            8.0,
        ),
        ("faces on both sides", vec![[ring(), inside_out(ring())].concat()], 1.5),
        ("T-junctions", vec![ring().into_iter().enumerate().flat_map(halved).collect()], 1.5),
        (
            "cubes with a face in common",
            vec![[cube([0.0; 3], 1.0), cube([2.0, 0.0, 0.0], 1.0)].concat()],
            8.0,
        ),
        ("a missing triangle", vec![cube([0.0; 3], 1.0)[1..].to_vec()], 4.0),
        ("a flat sheet", vec![vec![[Vec3::NEG_Z, vec3(1.0, 2.0, 1.0), vec3(-2.0, 0.3, 1.0)]]], 0.0),
    ];
    for (name, meshes, expected) in cases {
        let found = cap_area(meshes);
        assert!((found - expected).abs() < 1e-4, "{name}: {found}");
    }
}

/// SwiftShader does not: it takes each sample's depth at the mirrored x. Two plain surfaces that cross tell.
fn tests_depth_at_each_sample(gpu: &mut Gpu) -> bool {
    let slanted = |color, turn: f32| {
        Draw::new(Mesh::quad(), Material::unlit(color)).rotated([0.0, turn, 0.0]).rotated([0.0, 0.0, 29.0])
    };
    let crossing = flat_scene([slanted(RED, 45.0), slanted(GREEN, -45.0)]);
    let settings = settings().with_size([16, 16]).with_samples(4);
    let [found, expected] =
        [Method::Auto, Method::Reference].map(|method| gpu.frame(&crossing, &settings, method).picture);
    (5..11).all(|y| (5..11).all(|x| found.pixel(x, y) == expected.pixel(x, y)))
}

#[test]
fn a_section_on_a_face_is_one_flat_colour_and_no_edge_shows_through() {
    let mut gpu = Gpu::new();
    // Where a driver tests depth beside a sample, the walls that end at a cap win that sample, whatever we draw.
    let has_true_samples = tests_depth_at_each_sample(&mut gpu);
    assert!(has_true_samples || gpu.device().unwrap().name.contains("SwiftShader"));
    let assert_red = |mut pictures: Vec<(String, Picture)>| {
        pictures
            .retain(|(label, _)| has_true_samples || label.ends_with("1x") || label.starts_with("reference"));
        assert_middle(&pictures, 12, RED);
    };
    for seed in 0..3 {
        let random = &mut Rng::with_seed(seed);
        let turn = random_turn(random);
        // A step whose top lies in the plane, a tall block, one that stands on the plane, and one that overlaps.
        let blocks = [
            [vec3(0.0, -2.0, -1.0), vec3(2.0, 2.0, 0.0)],
            [vec3(-2.0, -2.0, -1.0), vec3(0.05, 2.0, 1.0)],
            [vec3(0.1, -0.3, 0.0), vec3(0.5, 0.3, 1.0)],
            [vec3(-0.3, -0.2, -0.5), vec3(0.2, 0.2, 0.5)],
        ];
        let solid = |[min, max]: [Vec3; 2]| {
            let triangles = moved(
                Mesh::cube().triangles().collect(),
                Mat4::from_translation(min.midpoint(max)) * Mat4::from_scale((max - min) / 2.0),
            );
            part(random, triangles, Material::unlit(GREEN)).transformed(turn)
        };
        let camera = Camera::new([1.5, 1.0, 2.5], Vec3::ZERO).transformed(turn);
        let mut scene = Scene::new().with_camera(camera).with_steps(blocks.map(solid));
        scene.draws_mut().last().into_iter().for_each(|draw| *draw = draw.clone().with_name("inner"));
        scene.apply_part_rules(&["inner:opacity=0.5".parse().unwrap()]).unwrap();
        let plane = Plane::new(Vec3::ZERO, turn.transform_vector3(Vec3::NEG_Z));
        let mut outlined = scene.clone();
        section(&mut scene, &[Cut::new(plane, Material::unlit(RED))]).unwrap();
        assert_red(exact_pictures(&mut gpu, &scene, &settings()));

        // The caps join after the edges, so that they have no outlines of their own.
        outlined.steps = scene.steps[..4].to_vec().into();
        edges(&mut outlined, &Edges::default().with_width(2.0)).unwrap();
        outlined.extend(scene.steps[4..].iter().cloned());
        assert_red(shaded_pictures(&mut gpu, &outlined, &settings()));
    }
}

#[test]
fn a_clip_plane_keeps_the_whole_of_a_face_that_lies_in_it() {
    let random = &mut Rng::with_seed(1);
    let turn = random_turn(random);
    let triangles = block(random, vec3(-2.0, -2.0, 0.0), vec3(2.0, 2.0, 1.0));
    let plane = Plane::new(Vec3::ZERO, turn.transform_vector3(Vec3::NEG_Z));
    let draw = part(random, triangles, Material::unlit(GREEN)).transformed(turn).with_clip_planes([plane]);
    let scene = Scene::new()
        .with_camera(Camera::new([1.5, 1.0, 2.5], Vec3::ZERO).transformed(turn))
        .with_steps([draw]);
    assert_middle(&shaded_pictures(&mut Gpu::new(), &scene, &settings()), 12, GREEN);
}

fn cube_scene() -> Scene {
    let draw = Draw::new(Mesh::cube(), Material::unlit(GREEN));
    Scene::new().with_camera(Camera::new([0.0, 0.0, 5.0], Vec3::ZERO)).with_steps([draw])
}

#[test]
fn a_cap_takes_the_opacity_and_if_asked_the_colour_of_its_part() {
    let mut gpu = Gpu::new();
    for (part_color, expected) in [(false, [0.3, 0.21, 0.0, 0.51]), (true, [0.0, 0.51, 0.0, 0.51])] {
        let mut scene = cube_scene().with_background([0.0; 4]);
        scene.make_translucent(0.3);
        section(&mut scene, &[cut().with_part_color(part_color)]).unwrap();
        let pictures = exact_pictures(&mut gpu, &scene, &settings());
        assert_middle(&pictures, 8, expected);
        // Each sample has both layers or none, up to the cap's rim.
        for (label, picture) in &pictures {
            picture.pixels().for_each(|pixel| {
                assert_color(pixel, pellucid::glam::Vec4::from(expected) * pixel.w / 0.51, label)
            });
        }
    }
}

#[test]
fn a_sheet_in_the_plane_stays_and_a_cap_is_as_clear_as_its_glass() {
    let sheet = Draw::new(Mesh::quad(), Material::unlit(GREEN));
    let mut scene = Scene::new().with_camera(cube_scene().camera.unwrap()).with_steps([sheet]);
    section(&mut scene, &[cut()]).unwrap();
    assert_middle(&shaded_pictures(&mut Gpu::new(), &scene, &settings()), 6, GREEN);

    let glass = Material::unlit([1.0, 0.5, 0.0, 1.0]).with_transmission(1.0);
    let mut scene = Scene::new().with_steps([Draw::new(Mesh::cube(), glass).with_blend(Blend::Glass)]);
    section(&mut scene, &[cut()]).unwrap();
    let cap = scene.draws().last().unwrap();
    assert_eq!((scene.steps.len(), cap.opacity), (2, 0.5));
}

#[test]
fn a_cap_follows_a_solid_that_moves() {
    let mut scene = cube_scene();
    let rise = Track::new([(0.0, Vec3::Z * -2.0), (1.0, Vec3::ZERO)]).unwrap();
    let animation = Animation::default().with_motion(Motion::default().with_translate(rise));
    scene.draws_mut().for_each(|draw| *draw = draw.clone().with_animation(animation.clone()));
    section(&mut scene, &[cut()]).unwrap();
    let mut gpu = Gpu::new();
    for (time, expected) in [(0.0, GREEN), (1.0, RED), (0.25, GREEN)] {
        assert_middle(&shaded_pictures(&mut gpu, &scene, &settings().with_time(time)), 6, expected);
    }
}

#[test]
fn framing_centres_what_a_section_leaves() {
    let mut scene =
        Scene::new().with_background([0.0; 4]).with_steps([Draw::new(Mesh::cube(), Material::default())]);
    section(&mut scene, &[Cut::new(Plane::new([0.5, 0.0, 0.0], [1.0, 0.2, 0.0]), Material::default())])
        .unwrap();
    scene.camera = Some(Camera::framing(&scene, 3.0, Orbit::new(60.0, 30.0), Projection::default()));
    let settings = settings().with_size([300, 100]).with_method(Method::Reference);
    let picture = Renderer::without_device().render(&scene, &settings).unwrap().picture;
    let covered = || {
        (0..300 * 100)
            .zip(picture.pixels())
            .filter(|(_, pixel)| pixel.w > 0.0)
            .map(|(at, _)| [at % 300, at / 300])
    };
    let [across, down] = [0, 1].map(|axis| {
        [covered().map(|at| at[axis]).min(), covered().map(|at| at[axis]).max()].map(Option::unwrap)
    });
    assert!(
        (across[0] + across[1] - 299_i32).abs() <= 1 && (down[0] + down[1] - 99).abs() <= 1,
        "{across:?} {down:?}"
    );
    assert!(down[1] - down[0] >= 85, "{down:?}");
}
