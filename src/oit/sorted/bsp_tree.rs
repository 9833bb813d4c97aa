//! Builds and walks a binary space partition.

use super::soup::{Primitive, Soup};
use crate::scene::{Bounds, MeshData, Space, Topology, View};
use glam::{DVec3, Vec3, Vec4};
use std::ops::{Add, Mul, Range};

/// The split budget. A scene that needs more is refused, in about a second.
pub(super) const MAX_SPLITS: usize = 500_000;
/// A bound on the work for triangles that are hard to separate without cutting any.
const TESTS_PER_PRIMITIVE: usize = 400;
/// Above this many primitives, planes along the axes are tried too. They keep a convex shape, whose own
/// planes have everything on one side, from taking quadratic time.
const SMALL_NODE: usize = 24;

#[derive(Clone, Copy)]
struct Plane {
    normal: DVec3,
    offset: f64,
}

impl Plane {
    fn distance(&self, point: Vec3) -> f64 {
        self.normal.dot(point.as_dvec3()) - self.offset
    }
}

/// A parent, and the side of it.
type Place = Option<(usize, usize)>;

struct Node {
    /// `None` for a leaf of primitives that have no plane.
    plane: Option<Plane>,
    /// Those that lie in the plane, in the order of submission.
    primitives: Range<usize>,
    /// Behind the plane, and in front of it.
    children: [Option<usize>; 2],
}

pub(super) struct Tree {
    nodes: Vec<Node>,
    /// Each with its centre.
    primitives: Vec<(Primitive, Vec3)>,
    on_screen: Range<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Behind,
    InFront,
    Within,
    Both,
}

struct Builder<'a> {
    soup: &'a mut Soup,
    /// What counts as lying in a plane.
    thickness: f64,
    splits: usize,
}

impl Tree {
    /// Adds the pieces of cut triangles to `soup`. `None` past the budget.
    pub fn build(soup: &mut Soup) -> Option<Self> {
        let (world, screen): (Vec<_>, Vec<_>) =
            soup.primitives.iter().partition(|&&primitive| soup.space(primitive) == Space::World);
        let size = Bounds::around(world.iter().flat_map(|&primitive| soup.corners(primitive)))
            .map_or(0.0, |bounds| bounds.min.abs().max(bounds.max.abs()).max_element());
        let primitives = screen.iter().map(|&primitive| (primitive, soup.center(primitive))).collect();
        let mut tree = Self { nodes: Vec::new(), primitives, on_screen: 0..screen.len() };
        let mut tests_left = (world.len() + MAX_SPLITS) * TESTS_PER_PRIMITIVE / 4;
        let mut builder = Builder { soup, thickness: f64::from(size) * 1e-6, splits: 0 };
        let mut waiting: Vec<(Vec<Primitive>, Place)> = vec![(world, None)];
        while let Some((primitives, parent)) = waiting.pop() {
            tests_left = tests_left.checked_sub(primitives.len())?;
            let node = tree.nodes.len();
            let plane = builder.choose(&primitives);
            let [behind, in_front, within] = match plane {
                Some((plane, own)) => builder.divide(&primitives, plane, own)?,
                None => [Vec::new(), Vec::new(), primitives],
            };
            let start = tree.primitives.len();
            tree.primitives
                .extend(within.into_iter().map(|primitive| (primitive, builder.soup.center(primitive))));
            tree.nodes.push(Node {
                plane: plane.map(|plane| plane.0),
                primitives: start..tree.primitives.len(),
                children: [None; 2],
            });
            if let Some((parent, side)) = parent {
                tree.nodes[parent].children[side] = Some(node);
            }
            let children =
                [behind, in_front].into_iter().enumerate().filter(|(_, primitives)| !primitives.is_empty());
            waiting.extend(children.map(|(side, primitives)| (primitives, Some((node, side)))));
        }
        Some(tree)
    }

    pub fn far_to_near(&self, soup: &Soup, view: &View) -> Vec<Primitive> {
        let eye = view.view_to_world.w_axis.truncate() - soup.origin;
        let back = view.view_to_world.z_axis.truncate();
        let distance = soup.distances(view);
        let by_distance = |range: Range<usize>| {
            let mut primitives = self.primitives[range].to_vec();
            primitives.sort_by(|a, b| distance(b.0, b.1).total_cmp(&distance(a.0, a.1)));
            primitives.into_iter().map(|(primitive, _)| primitive)
        };
        let mut order = Vec::with_capacity(self.primitives.len());
        // Each node is met twice: to go to its far side, and then to be drawn.
        let mut waiting = vec![(0, false)];
        while let Some((index, is_due)) = waiting.pop() {
            let Node { plane, primitives, children } = &self.nodes[index];
            let Some(plane) = plane else {
                order.extend(by_distance(primitives.clone()));
                continue;
            };
            let near = usize::from(if view.orthographic {
                plane.normal.dot(back) > 0.0
            } else {
                plane.normal.dot(eye) > plane.offset
            });
            if is_due {
                order.extend(self.primitives[primitives.clone()].iter().map(|(primitive, _)| primitive));
            } else {
                waiting.push((index, true));
            }
            waiting.extend(children[if is_due { near } else { 1 - near }].map(|child| (child, false)));
        }
        order.extend(by_distance(self.on_screen.clone()));
        order
    }
}

impl Builder<'_> {
    fn triangle(&self, primitive: Primitive) -> Option<[Vec3; 3]> {
        let data = &self.soup.meshes[primitive.mesh as usize].data;
        (data.topology == Topology::Triangles).then(|| {
            [0, 1, 2]
                .map(|corner| data.positions[data.indices[3 * primitive.number as usize + corner] as usize])
        })
    }

    fn plane_of(&self, primitive: Primitive) -> Option<Plane> {
        let [a, b, c] = self.triangle(primitive)?.map(|corner| corner.as_dvec3());
        let normal = (b - a).cross(c - a).try_normalize()?;
        Some(Plane { normal, offset: normal.dot(a) })
    }

    fn distances(&self, primitive: Primitive, plane: Plane) -> [f64; 3] {
        let corners = self.triangle(primitive).unwrap_or_else(|| [self.soup.center(primitive); 3]);
        corners
            .map(|corner| plane.distance(corner))
            .map(|distance| if distance.abs() <= self.thickness { 0.0 } else { distance })
    }

    fn side(&self, primitive: Primitive, plane: Plane) -> Side {
        let distances = self.distances(primitive, plane);
        match (distances.iter().any(|&it| it < 0.0), distances.iter().any(|&it| it > 0.0)) {
            (true, false) => Side::Behind,
            (false, true) => Side::InFront,
            (false, false) => Side::Within,
            (true, true) => Side::Both,
        }
    }

    /// The best of a few planes, judged on a sample of `primitives`. If it is the plane of one of them, that
    /// one's index comes with it.
    fn choose(&self, primitives: &[Primitive]) -> Option<(Plane, Option<usize>)> {
        let sample = || primitives.iter().copied().step_by(primitives.len().div_ceil(48).max(1));
        let counts = |plane: Plane| {
            let mut counts = [0_usize; 4];
            sample().for_each(|primitive| counts[self.side(primitive, plane) as usize] += 1);
            counts
        };
        let own = |at: usize| Some((self.plane_of(primitives[at])?, Some(at)));
        let mut candidates: Vec<_> =
            (0..primitives.len()).step_by(primitives.len().div_ceil(4).max(1)).filter_map(own).collect();
        if candidates.is_empty() {
            candidates.extend((0..primitives.len()).find_map(own));
        }
        if primitives.len() > SMALL_NODE {
            let center = sample().map(|primitive| self.soup.center(primitive).as_dvec3()).sum::<DVec3>()
                / sample().count() as f64;
            let planes = DVec3::AXES.map(|normal| Plane { normal, offset: normal.dot(center) });
            let divides = |plane: &Plane| matches!(counts(*plane), [behind, in_front, _, both] if behind.min(in_front) > both);
            candidates.extend(planes.into_iter().filter(divides).map(|plane| (plane, None)));
        }
        // A lopsided plane costs time only where many primitives are left.
        let split_cost = if primitives.len() > SMALL_NODE { 4 } else { 32 };
        candidates.into_iter().min_by_key(|(plane, _)| {
            let [behind, in_front, _, both] = counts(*plane);
            both * split_cost + behind.abs_diff(in_front)
        })
    }

    /// Behind, in front and within, each in the order of `primitives`.
    fn divide(
        &mut self,
        primitives: &[Primitive],
        plane: Plane,
        own: Option<usize>,
    ) -> Option<[Vec<Primitive>; 3]> {
        let mut sides: [Vec<Primitive>; 3] = Default::default();
        for (at, &primitive) in primitives.iter().enumerate() {
            match if own == Some(at) { Side::Within } else { self.side(primitive, plane) } {
                Side::Both if self.splits == MAX_SPLITS => return None,
                Side::Both => self.split(primitive, plane, &mut sides),
                side => sides[side as usize].push(primitive),
            }
        }
        Some(sides)
    }

    fn split(&mut self, primitive: Primitive, plane: Plane, sides: &mut [Vec<Primitive>; 3]) {
        self.splits += 1;
        let distances = self.distances(primitive, plane);
        let data = &mut self.soup.meshes[primitive.mesh as usize].data;
        let corners = [0, 1, 2].map(|corner| data.indices[3 * primitive.number as usize + corner]);
        let mut polygons = [Vec::with_capacity(4), Vec::with_capacity(4)];
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            polygons[0].extend((distances[from] <= 0.0).then_some(corners[from]));
            polygons[1].extend((distances[from] >= 0.0).then_some(corners[from]));
            if distances[from] * distances[to] < 0.0 {
                // Always from behind, so that two triangles cut their shared edge at one point.
                let (behind, in_front) = if distances[from] < 0.0 { (from, to) } else { (to, from) };
                let share = distances[behind] / (distances[behind] - distances[in_front]);
                let cut = add_vertex_between(data, [corners[behind], corners[in_front]], share as f32);
                polygons.iter_mut().for_each(|polygon| polygon.push(cut));
            }
        }
        for (polygon, side) in polygons.iter().zip(sides) {
            for pair in polygon[1..].windows(2) {
                side.push(Primitive { number: (data.indices.len() / 3) as u32, ..primitive });
                data.indices.extend([polygon[0], pair[0], pair[1]]);
            }
        }
    }
}

fn add_vertex_between(data: &mut MeshData, ends: [u32; 2], share: f32) -> u32 {
    fn mix<T: Copy + Add<Output = T> + Mul<f32, Output = T>>(
        values: &mut Vec<T>,
        [from, to]: [u32; 2],
        share: f32,
    ) {
        if !values.is_empty() {
            values.push(values[from as usize] * (1.0 - share) + values[to as usize] * share);
        }
    }
    mix(&mut data.positions, ends, share);
    mix(&mut data.normals, ends, share);
    mix::<Vec4>(&mut data.tangents, ends, share);
    mix(&mut data.uv0, ends, share);
    mix(&mut data.uv1, ends, share);
    mix(&mut data.colors, ends, share);
    data.positions.len() as u32 - 1
}
