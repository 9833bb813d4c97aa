//! Assemblies whose parts touch: plates on plates, shafts in bores, duplicates, and faces a hair apart.

use fastrand::Rng;
use pellucid::glam::{Mat4, Quat, Vec2, Vec3, Vec4, vec3};
use pellucid::scene::{Draw, Material, Mesh, MeshData, Scene};
use std::f32::consts::TAU;

/// The gap between faces that are truly apart, in an assembly about two units wide.
pub const HAIR: f32 = 1e-4;

fn signed(random: &mut Rng) -> f32 {
    2.0 * random.f32() - 1.0
}

pub fn random_turn(random: &mut Rng) -> Mat4 {
    Mat4::from_quat(Quat::from_array([(); 4].map(|()| signed(random))).normalize())
}

/// A square from −1 to 1 that faces +z, cut into a random grid with random diagonals.
pub fn sheet(random: &mut Rng) -> Vec<[Vec3; 3]> {
    let [columns, rows] = [(); 2].map(|()| {
        let mut cuts: Vec<f32> =
            (0..random.usize(0..4)).map(|_| 0.9 * signed(random)).chain([-1.0, 1.0]).collect();
        cuts.sort_by(f32::total_cmp);
        cuts
    });
    let mut triangles = Vec::new();
    for (x, y) in columns.windows(2).flat_map(|x| rows.windows(2).map(move |y| (x, y))) {
        let mut corners = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| vec3(x[i], y[j], 0.0));
        corners.rotate_left(random.usize(0..4));
        triangles.extend([[0, 1, 2], [0, 2, 3]].map(|triangle| triangle.map(|corner| corners[corner])));
    }
    random.shuffle(&mut triangles);
    triangles
}

pub fn moved(triangles: Vec<[Vec3; 3]>, transform: Mat4) -> Vec<[Vec3; 3]> {
    triangles.into_iter().map(|triangle| triangle.map(|corner| transform.transform_point3(corner))).collect()
}

/// A box from `min` to `max`. Each side is a [`sheet`] of its own.
pub fn block(random: &mut Rng, min: Vec3, max: Vec3) -> Vec<[Vec3; 3]> {
    let side = |(axis, sign): (usize, f32)| {
        let [across, up, out] = [1, 2, 0].map(|step| Vec3::AXES[(axis + step) % 3]);
        let place = |at: Vec3| {
            let share = (across * at.x * sign + up * at.y + out * sign + 1.0) / 2.0;
            min * (1.0 - share) + max * share
        };
        sheet(random).into_iter().map(|triangle| triangle.map(place)).collect::<Vec<_>>()
    };
    (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]).flat_map(side).collect()
}

/// A tube around z, or a shaft if the inner radius is 0.
pub fn tube(sides: usize, [inner, outer]: [f32; 2], [bottom, top]: [f32; 2]) -> Vec<[Vec3; 3]> {
    let profile = [[inner, bottom], [outer, bottom], [outer, top], [inner, top]];
    let point = |step: usize, side: usize| {
        let [radius, z] = profile[step % 4];
        (Vec2::from_angle(TAU * (side % sides) as f32 / sides as f32) * radius).extend(z)
    };
    let quad = |(step, side): (usize, usize)| {
        let corners = [(0, 0), (0, 1), (1, 1), (1, 0)].map(|(up, on)| point(step + up, side + on));
        [[0, 1, 2], [0, 2, 3]].map(|triangle| triangle.map(|corner| corners[corner]))
    };
    let triangles = (0..4).flat_map(|step| (0..sides).map(move |side| (step, side))).flat_map(quad);
    triangles.filter(|[a, b, c]| a != b && b != c && c != a).collect()
}

pub fn mesh(triangles: Vec<[Vec3; 3]>) -> Mesh {
    let indices: Vec<u32> = (0..3 * triangles.len() as u32).collect();
    Mesh::new(MeshData::new(triangles.into_flattened(), indices)).unwrap()
}

/// Its vertices are stored turned at random, and its transform turns them back, so that both are rounded.
pub fn part(random: &mut Rng, triangles: Vec<[Vec3; 3]>, material: Material) -> Draw {
    let stored = random_turn(random) * Mat4::from_translation(Vec3::splat(signed(random) / 4.0));
    Draw::new(mesh(moved(triangles, stored)), material).with_transform(stored.inverse())
}

/// Opaque and lit, with parts named `plate`, `duplicate`, `shim`, `bush` and `shaft`.
pub fn assembly(seed: u64) -> Scene {
    let random = &mut Rng::with_seed(seed);
    let radius = 0.2 + 0.1 * random.f32();
    let mut sides = || random.usize(12..40);
    let turned = [tube(sides(), [radius, 0.45], [0.2, 0.7]), tube(sides(), [0.0, radius], [0.2, 0.7])];
    let [bush, shaft] =
        turned.map(|triangles| moved(triangles, Mat4::from_translation(vec3(-0.3, 0.1, 0.0))));
    let mut parts = vec![
        ("plate", block(random, vec3(-1.0, -0.8, -0.2), vec3(1.0, 0.8, 0.0))),
        ("plate", block(random, vec3(-1.0, -0.6, 0.0), vec3(0.3, 0.8, 0.2))),
        ("plate", block(random, vec3(0.3, -0.8, 0.0), vec3(0.9, 0.3, 0.4))),
        ("duplicate", block(random, vec3(0.3, -0.8, 0.0), vec3(0.9, 0.3, 0.4))),
        ("shim", block(random, vec3(-0.8, -0.7, -0.3), vec3(0.6, 0.5, -0.2 - HAIR))),
        ("bush", bush),
        ("shaft", shaft),
    ];
    random.shuffle(&mut parts);
    let turn = random_turn(random);
    let draw = |(name, triangles)| {
        let color = Vec4::new(random.f32(), random.f32(), random.f32(), 1.0);
        let mut draw = part(random, triangles, Material::lit(color)).transformed(turn).with_name(name);
        draw.state.depth.order_coplanar = true;
        draw
    };
    Scene::new().with_steps(parts.into_iter().map(draw))
}
