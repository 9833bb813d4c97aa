//! Cutting polygons into triangles.

use crate::import::{Parsed, limits};
use earcut::Earcut;
use glam::{DVec2, Vec3};

#[derive(Default)]
pub(in crate::import) struct Triangulator {
    earcut: Earcut<f64>,
    flat: Vec<DVec2>,
    corners: Vec<u32>,
}

impl Triangulator {
    /// Triangles that cover a polygon of `count` corners, concave or not, as its own corner
    /// numbers and wound as it is.
    pub fn cut(&mut self, count: usize, position: impl Fn(usize) -> Vec3) -> Parsed<&[[u32; 3]]> {
        if count == 3 {
            return Ok(&[[0, 1, 2]]);
        }
        let maximum = limits::POLYGON_CORNERS;
        ensure!(count <= maximum, "a polygon's {count} corners are over the limit of {maximum}");
        self.corners.clear();
        if self.flatten(count, position) && !self.is_convex() {
            self.earcut.earcut(self.flat.iter().map(DVec2::to_array), &[], &mut self.corners);
            for triangle in self.corners.as_chunks_mut::<3>().0 {
                let [a, b, c] = triangle.map(|corner| self.flat[corner as usize]);
                if (b - a).perp_dot(c - a) < 0.0 {
                    triangle.swap(1, 2);
                }
            }
        } else {
            self.corners.extend((2..count as u32).flat_map(|corner| [0, corner - 1, corner]));
        }
        Ok(self.corners.as_chunks().0)
    }

    /// Lays the polygon in its own plane, counter-clockwise, if it has one.
    fn flatten(&mut self, count: usize, position: impl Fn(usize) -> Vec3) -> bool {
        let spoke = |corner| position(corner).as_dvec3() - position(0).as_dvec3();
        let area: glam::DVec3 = (2..count).map(|corner| spoke(corner - 1).cross(spoke(corner))).sum();
        let Some(normal) = area.try_normalize() else { return false };
        // Dropping an axis rounds nothing, so corners that are in line stay in line.
        let axis = normal.abs().max_position();
        let [x, y] = if normal[axis] > 0.0 { [1, 2] } else { [2, 1] }.map(|step| (axis + step) % 3);
        self.flat.clear();
        self.flat.extend((0..count).map(spoke).map(|spoke| DVec2::new(spoke[x], spoke[y])));
        true
    }

    fn is_convex(&self) -> bool {
        (0..self.flat.len()).all(|first| {
            let [a, b, c] = [0, 1, 2].map(|step| self.flat[(first + step) % self.flat.len()]);
            (b - a).perp_dot(c - b) > 0.0
        })
    }
}
