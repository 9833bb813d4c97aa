//! Ready-made meshes, all within −1..1 and with the same coordinates in both UV sets.

use super::{Mesh, MeshData};
use glam::{Quat, Vec2, Vec3, vec2, vec3};
use std::f32::consts::{PI, TAU};
use std::sync::LazyLock;

impl Mesh {
    /// A square from −1 to 1 in x and y, facing +z.
    pub fn quad() -> Self {
        static QUAD: LazyLock<Mesh> = LazyLock::new(|| squares([(Vec3::ZERO, Vec3::X, Vec3::Y)]));
        QUAD.clone()
    }

    /// A cube from −1 to 1.
    pub fn cube() -> Self {
        static CUBE: LazyLock<Mesh> = LazyLock::new(|| {
            let (x, y, z) = (Vec3::X, Vec3::Y, Vec3::Z);
            squares([(z, x, y), (-z, -x, y), (x, -z, y), (-x, z, y), (y, x, -z), (-y, x, z)])
        });
        CUBE.clone()
    }

    /// `count` copies of [`Mesh::quad`] that cross on the y axis: a tree that looks solid from every side.
    pub fn fins(count: u8) -> Self {
        let turn = |fin: u8| Quat::from_rotation_y(PI * f32::from(fin) / f32::from(count));
        squares((0..count).map(|fin| (Vec3::ZERO, turn(fin) * Vec3::X, Vec3::Y)))
    }

    /// A sphere of radius 1.
    pub fn sphere() -> Self {
        static SPHERE: LazyLock<Mesh> = LazyLock::new(|| {
            let mut data = MeshData::default();
            data.add_surface(64, 32, |uv| {
                let (sin, cos) = (uv.y * PI).sin_cos();
                let on_pole = uv.y == 0.0 || uv.y == 1.0;
                let normal = around_y(uv.x) * if on_pole { 0.0 } else { sin } + Vec3::Y * cos;
                (normal, normal)
            });
            Mesh::from_valid(data)
        });
        SPHERE.clone()
    }

    /// A ring around the y axis with an outer radius of 1, whose tube has radius `tube`, clamped to 0..0.5.
    pub fn torus(tube: f32) -> Self {
        let tube = if tube > 0.0 { tube.min(0.5) } else { 0.0 };
        let mut data = MeshData::default();
        data.add_surface(96, 32, |uv| {
            let (sin, cos) = (uv.y.fract() * TAU).sin_cos();
            let normal = around_y(uv.x) * sin + Vec3::Y * cos;
            (around_y(uv.x) * (1.0 - tube) + normal * tube, normal)
        });
        Self::from_valid(data)
    }
}

/// A horizontal unit vector. Turns 0 and 1 give bit-identical results, so that seams close.
fn around_y(turn: f32) -> Vec3 {
    let (sin, cos) = (turn.fract() * TAU).sin_cos();
    vec3(-sin, 0.0, -cos)
}

/// Squares given by centre, right and up.
fn squares(frames: impl IntoIterator<Item = (Vec3, Vec3, Vec3)>) -> Mesh {
    let mut data = MeshData::default();
    for (center, right, up) in frames {
        data.add_surface(1, 1, |uv| {
            (center + right * (2.0 * uv.x - 1.0) + up * (1.0 - 2.0 * uv.y), right.cross(up))
        });
    }
    Mesh::from_valid(data)
}

impl MeshData {
    /// Appends a grid whose position and normal at each UV come from `point`.
    /// From the front, u runs right and v runs down.
    fn add_surface(&mut self, columns: u32, rows: u32, point: impl Fn(Vec2) -> (Vec3, Vec3)) {
        let first = self.positions.len() as u32;
        for row in 0..=rows {
            for column in 0..=columns {
                let uv = vec2(column as f32 / columns as f32, row as f32 / rows as f32);
                let (position, normal) = point(uv);
                self.positions.push(position);
                self.normals.push(normal);
                self.uv0.push(uv);
                self.uv1.push(uv);
                if row < rows && column < columns {
                    let top = first + row * (columns + 1) + column;
                    let bottom = top + columns + 1;
                    self.indices.extend([top, bottom, top + 1, top + 1, bottom, bottom + 1]);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn closed_shapes_face_outward_and_enclose_their_volume() {
        let ring = 2.0 * PI * PI * 0.75 * 0.25 * 0.25;
        for (mesh, expected) in
            [(Mesh::cube(), 8.0), (Mesh::sphere(), 4.0 / 3.0 * PI), (Mesh::torus(0.25), ring)]
        {
            let volume: f32 = mesh.triangles().map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
            assert!((volume / expected - 1.0).abs() < 0.01, "{volume} for {expected}");
        }
    }
}
