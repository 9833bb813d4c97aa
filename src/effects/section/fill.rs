//! Triangulates the loops of a cap.

use glam::DVec2;
use lyon_tessellation::math::point;
use lyon_tessellation::path::Path;
use lyon_tessellation::path::Polygon;
use lyon_tessellation::{BuffersBuilder, FillOptions, FillTessellator, FillVertex, VertexBuffers};

/// The tessellator has fixed thresholds that suit a drawing in pixels, so loops are scaled to this size.
const SIZE: f64 = 1024.0;
const TOLERANCE: f32 = 1e-4;

/// The points and the counter-clockwise triangles that cover all that `loops` wind around.
pub(super) fn fill(loops: &[&[DVec2]]) -> Result<(Vec<DVec2>, Vec<u32>), String> {
    let all = || loops.iter().copied().flatten().copied();
    let min = all().fold(DVec2::INFINITY, DVec2::min);
    let max = all().fold(DVec2::NEG_INFINITY, DVec2::max);
    let center = min.midpoint(max);
    let scale = SIZE / (max - min).max_element();
    let mut path = Path::builder();
    for points in loops.iter().filter(|_| center.is_finite() && scale.is_normal()) {
        let scaled = points.iter().map(|at| ((at - center) * scale).as_vec2()).map(|at| point(at.x, at.y));
        path.add_polygon(Polygon { points: &scaled.collect::<Vec<_>>(), closed: true });
    }
    let mut output = VertexBuffers::<DVec2, u32>::new();
    let unscaled = |vertex: FillVertex| DVec2::from(vertex.position().to_f64().to_array()) / scale + center;
    let options = FillOptions::non_zero().with_tolerance(TOLERANCE);
    FillTessellator::new()
        .tessellate_path(&path.build(), &options, &mut BuffersBuilder::new(&mut output, unscaled))
        .map_err(|error| error.to_string())?;
    let VertexBuffers { vertices, mut indices } = output;
    for triangle in indices.as_chunks_mut::<3>().0 {
        let [a, b, c] = triangle.map(|index| vertices[index as usize]);
        if (b - a).perp_dot(c - a) < 0.0 {
            triangle.swap(1, 2);
        }
    }
    Ok((vertices, indices))
}
