//! Turned and toothed solids, around the z axis.

use glam::{Vec2, Vec3, vec2};
use pellucid::Result;
use pellucid::scene::{Mesh, MeshData};
use std::f32::consts::TAU;

/// The cosine of the angle up to which neighbouring faces are shaded as one.
const SMOOTH_COSINE: f32 = 0.87;
/// A tooth and the gap after it: the share of the pitch around, and the height in modules.
const TOOTH: [[f32; 2]; 8] = [
    [-0.34, -1.2],
    [-0.24, 0.0],
    [-0.18, 0.55],
    [-0.11, 1.0],
    [0.11, 1.0],
    [0.18, 0.55],
    [0.24, 0.0],
    [0.34, -1.2],
];

/// The closed surface through `rings`, which have equally many points. The last ring joins the first.
fn loft(rings: &[Vec<Vec3>]) -> Result<Mesh> {
    let [rows, columns] = [rings.len(), rings[0].len()];
    let point = |row: usize, column: usize| rings[row % rows][column % columns];
    let face_normal = |row: usize, column: usize| {
        let diagonal = point(row + 1, column + 1) - point(row, column);
        diagonal.cross(point(row + 1, column) - point(row, column + 1)).normalize_or_zero()
    };
    let mut data = MeshData::default();
    for (row, column) in
        (rows..2 * rows).flat_map(|row| (columns..2 * columns).map(move |column| (row, column)))
    {
        let own = face_normal(row, column);
        let first = data.positions.len() as u32;
        for (row, column) in [(row, column), (row, column + 1), (row + 1, column + 1), (row + 1, column)] {
            let around =
                [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(up, back)| face_normal(row - up, column - back));
            let smooth: Vec3 = around.into_iter().filter(|normal| normal.dot(own) > SMOOTH_COSINE).sum();
            data.positions.push(point(row, column));
            data.normals.push(smooth.normalize_or(Vec3::Z));
        }
        for triangle in [[0, 1, 2], [0, 2, 3]].map(|corners| corners.map(|corner| first + corner)) {
            let [a, b, c] = triangle.map(|index| data.positions[index as usize]);
            if a != b && b != c && c != a {
                data.indices.extend(triangle);
            }
        }
    }
    Ok(Mesh::new(data)?)
}

/// `profile` is a counter-clockwise polygon of `[radius, z]`.
pub fn turned(profile: &[[f32; 2]], sides: usize) -> Result<Mesh> {
    let ring = |&[radius, z]: &[f32; 2]| {
        (0..sides)
            .map(|side| (Vec2::from_angle(TAU * side as f32 / sides as f32) * radius).extend(z))
            .collect()
    };
    loft(&profile.iter().map(ring).collect::<Vec<_>>())
}

/// A spur gear between the two `faces`, with a tooth on +x. `plain_radius` is that of its bore or, if it lies beyond
/// the teeth, of its rim: the teeth then point inward.
pub fn gear(teeth: usize, module: f32, plain_radius: f32, faces: [f32; 2]) -> Result<Mesh> {
    let pitch_radius = module * teeth as f32 / 2.0;
    let is_internal = plain_radius > pitch_radius;
    let height = if is_internal { -module } else { module };
    let points = || (0..teeth).flat_map(|tooth| TOOTH.map(|[around, up]| vec2(tooth as f32 + around, up)));
    let direction = |around: f32| Vec2::from_angle(TAU * around / teeth as f32);
    let toothed =
        |z: f32| points().map(|at| (direction(at.x) * (pitch_radius + height * at.y)).extend(z)).collect();
    let plain = |z: f32| points().map(|at| (direction(at.x) * plain_radius).extend(z)).collect();
    let [back, front] = faces;
    let mut rings = [toothed(back), toothed(front), plain(front), plain(back)];
    if is_internal {
        rings.reverse();
    }
    loft(&rings)
}
