//! Five kinds of see-through scene, each hard for a different method.

use crate::scene::{Camera, Draw, Material, Mesh, MeshData, Scene};
use crate::state::Blend;
use glam::{Vec3, Vec4, vec3};
use std::f32::consts::{PI, TAU};

/// Keeps every vertex number within 32 bits.
const MAX_SCALE: f32 = 1000.0;

named_enum! {
    /// A generated scene for benchmarks. Every surface is unlit and two-sided, and the scene has a camera.
    pub enum Workload {
        /// 1,024 intersecting balls that share one mesh, one in ten opaque: many objects.
        Spheres = "spheres",
        /// 32 large sheets that cut through one another: no sort can order them.
        Panes = "panes",
        /// One closed surface of 262,144 triangles, a few layers deep: a scan or a CAD part.
        Knot = "knot",
        /// 8,000 thin, nearly opaque ribbons around an opaque ball: deep, but soon saturated.
        Hair = "hair",
        /// 2,000 faint cards: about a hundred layers, and every one counts.
        Smoke = "smoke",
    }
}

impl Workload {
    /// The scene for `seed`. `scale` multiplies the amount of geometry, and is clamped to 0..1000.
    pub fn scene(self, seed: u64, scale: f32) -> Scene {
        let random = &mut Random(fastrand::Rng::with_seed(seed));
        let count = |usual: f32| ((usual * scale.clamp(0.0, MAX_SCALE)) as u32).max(1);
        let draws = match self {
            Self::Spheres => spheres(random, count(1024.0)),
            Self::Panes => panes(random, count(32.0)),
            Self::Knot => knot(random, count(2048.0).max(16)),
            Self::Hair => hair(random, count(8000.0)),
            Self::Smoke => smoke(random, count(2000.0)),
        };
        let camera = Camera::new([0.0, 0.0, 12.0], Vec3::ZERO).with_depth_range(0.5, 50.0);
        Scene::new().with_camera(camera).with_steps(draws)
    }
}

struct Random(fastrand::Rng);

impl Random {
    fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.0.f32()
    }

    fn in_cube(&mut self, low: f32, high: f32) -> Vec3 {
        Vec3::from([(); 3].map(|()| self.between(low, high)))
    }

    /// Three standard normal values, by the Box-Muller transform.
    fn normal(&mut self) -> Vec3 {
        Vec3::from([(); 3].map(|()| (-2.0 * (1.0 - self.0.f32()).ln()).sqrt() * (TAU * self.0.f32()).cos()))
    }

    fn color(&mut self, min_alpha: f32, max_alpha: f32) -> Vec4 {
        self.in_cube(0.05, 1.0).extend(self.between(min_alpha, max_alpha))
    }
}

/// Appends a grid of `rows` by `columns` cells, whose points come from their row and column.
pub(super) fn add_grid(data: &mut MeshData, rows: u32, columns: u32, point: impl Fn(f32, f32) -> Vec3) {
    let first = data.positions.len() as u32;
    for row in 0..=rows {
        data.positions.extend((0..=columns).map(|column| point(row as f32, column as f32)));
    }
    for top in (0..rows).flat_map(|row| (0..columns).map(move |at| first + row * (columns + 1) + at)) {
        let bottom = top + columns + 1;
        data.indices.extend([top, bottom, top + 1, top + 1, bottom, bottom + 1]);
    }
}

pub(super) fn mesh(data: MeshData) -> Mesh {
    Mesh::new(data).expect("generated geometry is valid")
}

/// Gives `color` to the vertices that have none yet.
fn fill_colors(data: &mut MeshData, color: Vec4) {
    data.colors.resize(data.positions.len(), color);
}

fn add_card(data: &mut MeshData, center: Vec3, right: Vec3, up: Vec3, color: Vec4) {
    add_grid(data, 1, 1, |row, column| center + right * (2.0 * column - 1.0) + up * (1.0 - 2.0 * row));
    fill_colors(data, color);
}

fn ball(rows: u32) -> Mesh {
    let mut data = MeshData::default();
    let step = PI / rows as f32;
    add_grid(&mut data, rows, 2 * rows, |row, column| {
        let (radius, height) = (row * step).sin_cos();
        let (sin, cos) = (column * step).sin_cos();
        vec3(radius * cos, height, -radius * sin)
    });
    mesh(data)
}

fn translucent(data: MeshData) -> Draw {
    Draw::new(mesh(data), Material::unlit(Vec4::ONE)).with_blend(Blend::Alpha)
}

fn spheres(random: &mut Random, count: u32) -> Vec<Draw> {
    let shared = ball(8);
    let place = |index: u32| {
        let color = random.color(0.2, 0.5);
        let (color, blend) =
            if index.is_multiple_of(10) { (color.with_w(1.0), Blend::None) } else { (color, Blend::Alpha) };
        Draw::new(shared.clone(), Material::unlit(color))
            .with_blend(blend)
            .scaled(Vec3::splat(random.between(0.15, 0.6)))
            .translated(random.in_cube(-3.5, 3.5))
    };
    (0..count).map(place).collect()
}

fn panes(random: &mut Random, count: u32) -> Vec<Draw> {
    let mut data = MeshData::default();
    for _ in 0..count {
        let right = (random.normal() * vec3(1.0, 1.0, 0.4)).normalize_or(Vec3::X);
        let up = right.cross(random.normal() * vec3(0.4, 0.4, 1.0)).normalize_or(Vec3::Y);
        add_card(&mut data, random.in_cube(-1.5, 1.5), 4.0 * right, 4.0 * up, random.color(0.05, 0.25));
    }
    vec![translucent(data)]
}

/// A tube along the (3, 5) torus knot.
fn knot(random: &mut Random, rings: u32) -> Vec<Draw> {
    const SIDES: u32 = 64;
    let start = random.between(0.0, 1.0);
    let angle = |ring: f32| start + TAU * (ring / rings as f32).fract();
    let mut data = MeshData::default();
    add_grid(&mut data, rings, SIDES, |ring, side| {
        let (sin3, cos3) = (3.0 * angle(ring)).sin_cos();
        let (sin5, cos5) = (5.0 * angle(ring)).sin_cos();
        let outward = vec3(cos3, sin3, 0.0);
        let onward = vec3(-sin3, cos3, 0.0);
        let radius = 2.6 + 1.1 * cos5;
        let tangent = (3.0 * radius * onward - 5.5 * sin5 * outward + 8.0 * cos5 * Vec3::Z).normalize();
        let across = tangent.cross(Vec3::Z).normalize();
        let (sin, cos) = (TAU * (side / SIDES as f32).fract()).sin_cos();
        radius * outward + 1.6 * sin5 * Vec3::Z + 0.55 * (cos * across + sin * tangent.cross(across))
    });
    for ring in 0..=rings {
        let hue = vec3(0.0, 2.1, 4.2).map(|phase| 0.5 + 0.45 * (angle(ring as f32) + phase).cos());
        data.colors.extend([hue.extend(0.5); SIDES as usize + 1]);
    }
    vec![translucent(data)]
}

fn hair(random: &mut Random, count: u32) -> Vec<Draw> {
    const SEGMENTS: u32 = 8;
    let mut data = MeshData::default();
    for _ in 0..count {
        let root = random.normal().normalize_or(Vec3::Y);
        let bend = 0.5 * random.normal() - 0.8 * Vec3::Y;
        add_grid(&mut data, SEGMENTS, 1, |segment, edge| {
            let along = segment / SEGMENTS as f32;
            let across = (2.4 * root + 2.0 * along * bend).cross(Vec3::Z).normalize_or(Vec3::X);
            root * (1.5 + 2.4 * along) + bend * along * along + across * 0.04 * (edge - 0.5)
        });
        fill_colors(&mut data, random.color(0.5, 0.9));
    }
    vec![Draw::new(ball(16), Material::unlit([0.3, 0.2, 0.1, 1.0])).scaled([1.5; 3]), translucent(data)]
}

fn smoke(random: &mut Random, count: u32) -> Vec<Draw> {
    let mut data = MeshData::default();
    for _ in 0..count {
        // The nudge keeps cards that were clamped from sharing a depth.
        let spread = random.normal().clamp(Vec3::splat(-3.5), Vec3::splat(3.5));
        let center = spread * vec3(1.6, 1.0, 1.2) + random.in_cube(0.0, 0.01);
        let size = random.between(0.2, 0.5);
        add_card(&mut data, center, size * Vec3::X, size * Vec3::Y, random.color(0.02, 0.08));
    }
    vec![translucent(data)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_has_the_triangles_that_it_promises_and_any_scale_gives_a_valid_scene() {
        let triangles: Vec<_> =
            Workload::ALL.iter().map(|kind| kind.scene(1, 1.0).triangle_count()).collect();
        assert_eq!(triangles, [1024 * 256, 32 * 2, 2048 * 128, 8000 * 16 + 1024, 2000 * 2]);
        for (kind, scale) in Workload::ALL.iter().flat_map(|kind| [0.0, -1.0, f32::NAN].map(|at| (kind, at)))
        {
            let scene = kind.scene(7, scale);
            assert!(scene.check().is_ok() && scene.triangle_count() > 0, "{kind} at {scale}");
        }
    }

    #[test]
    fn the_seed_alone_decides_the_scene() {
        let data = |seed| Workload::Smoke.scene(seed, 0.01).draws().next().unwrap().mesh.data().clone();
        assert_eq!(data(1), data(1));
        assert_ne!(data(1), data(2));
    }
}
