//! Points, lines and smooth triangles: the polygon that is rasterised for each, and its coverage.

use super::raster::Corner;
use crate::scene::Topology;
use glam::{DVec2, UVec2, Vec2};

/// What decides a primitive's outline on the screen, apart from its corners.
pub(super) struct Style {
    pub topology: Topology,
    pub smooth: bool,
    /// The width of a line or the diameter of a point, in pixels.
    pub width: f32,
    pub samples: u32,
    pub view_size: [u32; 2],
}

pub(super) struct Primitive {
    pub corners: [Corner; 3],
    /// For each end of a line, the far end of the line that joins it there.
    pub joints: [Option<Corner>; 2],
}

/// A sharper joint, whose mitre would reach more than this many radii, is bevelled.
const MITER_LIMIT: f32 = 4.0;

/// The outline of a line's end, from its right side to its left as seen from there. `own` and `other` lead to the
/// far ends of the two lines. They meet on the line that halves their angle, as far as both are long enough.
fn joint(own: Vec2, other: Vec2, reach: f32) -> [Vec2; 3] {
    let angle = own.as_dvec2().angle_to(other.as_dvec2());
    let (sine, cosine) = (angle.abs() as f32 / 2.0).sin_cos();
    let inner_side = if angle >= 0.0 { 1.0 } else { -1.0 };
    let square = own.normalize().perp() * inner_side * reach;
    let bisector = own.normalize() * cosine * reach + square * sine;
    let reaches_inner_corner = reach * cosine <= sine * own.length().min(other.length());
    let inner = if reaches_inner_corner { bisector / sine } else { square };
    let [tip, outer] =
        if sine * MITER_LIMIT >= 1.0 { [-bisector / sine; 2] } else { [-bisector * sine, -square] };
    if angle >= 0.0 { [outer, tip, inner] } else { [inner, tip, outer] }
}

/// How far a smooth primitive is dilated, in pixels, to cover every sample of each pixel that it touches.
fn margin(style: &Style) -> f32 {
    match (style.smooth, style.samples) {
        (false, _) => 0.0,
        (true, 1) => 0.75,
        (true, _) => 1.5,
    }
}

/// A line's ends after the near plane has cut it.
fn visible_ends([from, to, _]: [Corner; 3]) -> Option<[Corner; 2]> {
    let cut = |inside: Corner, outside: Corner| {
        inside.toward(outside, inside.clip.z / (inside.clip.z - outside.clip.z))
    };
    match (from.clip.z >= 0.0, to.clip.z >= 0.0) {
        (true, true) => Some([from, to]),
        (true, false) => Some([from, cut(from, to)]),
        (false, true) => Some([cut(to, from), to]),
        (false, false) => None,
    }
}

/// A triangle that reaches behind the near plane has no outline on the screen, and is drawn unsmoothed.
fn is_smooth_triangle(style: &Style, corners: &[Corner; 3]) -> bool {
    style.smooth && corners.iter().all(|corner| corner.clip.z >= 0.0)
}

/// The convex polygon to rasterise, which may be empty. `None` for an ordinary triangle.
pub(super) fn hull(style: &Style, &Primitive { corners, joints }: &Primitive) -> Option<Vec<Corner>> {
    let size = style.view_size;
    let margin = margin(style);
    let radius = style.width / 2.0;
    let moved = |corner: Corner, pixels: Vec2| {
        let offset = 2.0 * pixels / UVec2::from(size).as_vec2() * corner.clip.w;
        Corner { clip: corner.clip + offset.extend(0.0).extend(0.0), ..corner }
    };
    Some(match style.topology {
        Topology::Points if corners[0].clip.z < 0.0 => Vec::new(),
        Topology::Points => {
            let square = [[-1.0, -1.0], [-1.0, 1.0], [1.0, 1.0], [1.0, -1.0]];
            square.map(|corner| moved(corners[0], Vec2::from(corner) * (radius + margin))).into()
        }
        Topology::Lines => {
            let Some(ends) = visible_ends(corners) else { return Some(Vec::new()) };
            let outline = |end: usize| {
                let start = ends[end].on_screen(size);
                let own = ends[1 - end].on_screen(size) - start;
                let joined = joints[end].filter(|_| corners[end].clip.z >= 0.0);
                let far_end = joined.and_then(|far| visible_ends([corners[end], far, far]));
                let other = far_end.map_or(Vec2::ZERO, |[_, far]| far.on_screen(size) - start);
                let inward = own.normalize_or_zero();
                let offsets = if own != Vec2::ZERO && other != Vec2::ZERO {
                    joint(own, other, radius + margin)
                } else {
                    [-1.0, 1.0, 1.0].map(|side| inward.perp() * side * (radius + margin) - inward * margin)
                };
                offsets.map(|offset| moved(ends[end], offset))
            };
            (0..2).flat_map(outline).collect()
        }
        Topology::Triangles if is_smooth_triangle(style, &corners) => {
            let points = corners.map(|corner| corner.on_screen(size));
            let area = (points[1] - points[0]).perp_dot(points[2] - points[0]);
            if area == 0.0 {
                return Some(Vec::new());
            }
            // Each edge moves out by the margin, and each corner is bevelled where it touches that circle.
            let bevel = |at: usize| {
                let arriving = (points[at] - points[(at + 2) % 3]).normalize();
                let leaving = (points[(at + 1) % 3] - points[at]).normalize();
                let bevel_length = (arriving.dot(leaving).clamp(-1.0, 1.0).acos() / 4.0).tan();
                let outward = |edge: Vec2| -edge.perp() * area.signum();
                [outward(arriving) + arriving * bevel_length, outward(leaving) - leaving * bevel_length]
                    .map(|offset| moved(corners[at], offset * margin))
            };
            (0..3).flat_map(bevel).collect()
        }
        Topology::Triangles => return None,
    })
}

/// The share of `pixel` that a smooth primitive covers.
pub(super) fn coverage(style: &Style, &Primitive { corners, joints }: &Primitive, pixel: [u32; 2]) -> f32 {
    let radius = f64::from(style.width) / 2.0;
    let place =
        |corner: Corner| corner.on_screen(style.view_size).as_dvec2() - UVec2::from(pixel).as_dvec2() - 0.5;
    match style.topology {
        Topology::Points => disc_coverage(place(corners[0]).length(), radius) as f32,
        Topology::Lines => visible_ends(corners).map_or(0.0, |ends| {
            let [from, to] = ends.map(place);
            let along = (to - from).normalize_or_zero();
            let across = along.perp() * radius;
            // A smooth line does not fade at a joint, where its hull alone ends it.
            let past = f64::from(MITER_LIMIT) * (radius + f64::from(margin(style)));
            let [before, after] = joints.map(|joint| along * if joint.is_some() { past } else { 0.0 });
            let [from, to] = [from - before, to + after];
            area_in_pixel(vec![from - across, from + across, to + across, to - across])
        }),
        Topology::Triangles if is_smooth_triangle(style, &corners) => {
            area_in_pixel(corners.map(place).to_vec())
        }
        Topology::Triangles => 1.0,
    }
}

/// An edge that fades over one pixel, scaled so that the whole disc sums to its area.
fn disc_coverage(distance: f64, radius: f64) -> f64 {
    let drawn = radius.max(0.5);
    ((drawn + 0.5 - distance).clamp(0.0, 1.0) * radius * radius / (drawn * drawn + 1.0 / 12.0)).min(1.0)
}

/// The area of a convex polygon inside the unit square around the origin.
fn area_in_pixel(mut polygon: Vec<DVec2>) -> f32 {
    let edges = |polygon: Vec<DVec2>| {
        (0..polygon.len()).map(move |at| (polygon[at], polygon[(at + 1) % polygon.len()]))
    };
    for side in [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y] {
        let inside = |point: DVec2| 0.5 - side.dot(point);
        let clip = |(from, to): (DVec2, DVec2)| {
            let crosses = (inside(from) >= 0.0) != (inside(to) >= 0.0);
            let crossing = crosses.then(|| from.lerp(to, inside(from) / (inside(from) - inside(to))));
            (inside(from) >= 0.0).then_some(from).into_iter().chain(crossing)
        };
        polygon = edges(polygon).flat_map(clip).collect();
    }
    (edges(polygon).map(|(from, to)| from.perp_dot(to)).sum::<f64>() / 2.0).abs() as f32
}
