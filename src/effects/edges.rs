//! Lines along creases and silhouettes.

use super::refuse;
use super::topology::{HalfEdge, half_edges, memoize_by_mesh, welded_triangles};
use crate::error::Result;
use crate::scene::{Draw, EDGES_NAME, Material, Mesh, MeshData, Scene, Topology, ViewMesh, Viewpoint};
use crate::state::{Blend, Plane};
use glam::{DVec3, Vec3, Vec4};
use rayon::prelude::*;
use std::collections::HashMap;
use std::sync::Arc;

const ON_LIGHT: Vec4 = Vec4::new(0.008, 0.01, 0.016, 0.85);
/// Pale lines add up where many cross, so each is faint.
const ON_DARK: Vec4 = Vec4::new(0.5, 0.66, 0.9, 0.3);
/// A solid with no channel above this is too dark for dark lines.
const DARK_SOLID: f32 = 0.1;
/// A triangle that is thinner than this share of its mesh has no direction to make a crease with.
const MIN_HEIGHT: f64 = 1e-5;
/// A line is moved toward the eye by this many pixels, and further where one of its faces rises that way.
const LEAST_LIFT: f64 = 0.25;
/// Where the edges of two parts coincide, a dark line lies over a pale one. Rounding would order them otherwise.
const PALE_LIFT: f64 = 0.15;
/// A steeper face hides half of the line. More lift would show it through thin walls.
const MAX_SLOPE: f64 = 1.5;
/// How far past its width a smooth line tints pixels.
const SMOOTHING: f64 = 0.75;
const EDGES_PER_TASK: usize = 1 << 13;

/// How [`edges`] draws its lines.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edges {
    /// Linear, with alpha. Default: dark, but pale for a see-through or dark surface on a dark background.
    pub color: Option<Vec4>,
    /// In pixels. Default: 1.
    pub width: f32,
    /// Faces that meet at more than this many degrees make a crease. Default: 32.
    pub crease_angle: f32,
}

impl Default for Edges {
    fn default() -> Self {
        Self { color: None, width: 1.0, crease_angle: 32.0 }
    }
}

impl Edges {
    setters! {
        with_color => color: Option<Vec4>,
    }

    setters! { exactly
        with_width => width: f32,
        with_crease_angle => crease_angle: f32,
    }
}

/// An edge that may get a line.
struct Edge {
    /// Its two ends, and the third vertex of the triangle on each side.
    vertices: [u32; 4],
    is_crease: bool,
}

/// All but those inside flat faces. The rim of a hole, and an edge of more than two triangles, is a crease.
fn candidates(mesh: &Mesh, crease_angle: f32) -> Vec<Edge> {
    let triangles = welded_triangles(mesh);
    let min_height = mesh.bounds().map_or(0.0, |bounds| bounds.size().as_dvec3().length()) * MIN_HEIGHT;
    let max_cosine = f64::from(crease_angle).to_radians().cos();
    let candidate = |sides: &[HalfEdge]| {
        let [from, to] = sides[0].ends;
        let [left, right] = [sides[0], sides[sides.len() - 1]].map(|side| {
            triangles[side.triangle as usize]
                .into_iter()
                .find(|vertex| !side.ends.contains(vertex))
                .unwrap_or(from)
        });
        let vertices = [from, to, left, right];
        let [a, b, c, d] = vertices.map(|vertex| mesh.data().positions[vertex as usize].as_dvec3());
        // From the edge straight into each face, which does not depend on their winding.
        let [into_left, into_right] = [c, d].map(|third| (third - a).reject_from(b - a));
        let cosine = -into_left.normalize_or_zero().dot(into_right.normalize_or_zero());
        let has_faces = into_left.length().min(into_right.length()) > min_height;
        // A sheet with a face on each side has four triangles on each inner edge.
        let mut corners = sides.iter().flat_map(|side| triangles[side.triangle as usize]);
        let is_between_two = left != right && corners.all(|vertex| vertices.contains(&vertex));
        let is_crease = !is_between_two || (has_faces && cosine < max_cosine);
        (is_crease || (has_faces && cosine < 1.0 - 1e-10)).then_some(Edge { vertices, is_crease })
    };
    half_edges(&triangles).chunk_by(|a, b| a.ends == b.ends).filter_map(candidate).collect()
}

/// The line for an edge as it is seen, lifted just clear of its own faces. `reach` is half its width, in pixels.
fn line(
    [a, b, c, d]: [DVec3; 4],
    is_crease: bool,
    viewpoint: &Viewpoint,
    reach: f64,
    least_lift: f64,
) -> Option<[DVec3; 2]> {
    let to_eye = viewpoint.direction_to_eye(a);
    let sideways = (b - a).cross(to_eye);
    let is_silhouette = sideways.dot(c - a) * sideways.dot(d - a) > 0.0;
    let sideways = (is_crease || is_silhouette).then_some(sideways)?.try_normalize()?;
    let along = to_eye.cross(sideways);
    let slope = |third: DVec3| {
        let across = third - a - (b - a) * (along.dot(third - a) / along.dot(b - a));
        (across.dot(to_eye) / across.dot(sideways).abs()).clamp(0.0, MAX_SLOPE)
    };
    let lift = least_lift + reach * slope(c).max(slope(d)).max(0.0);
    Some([a, b].map(|end| end + viewpoint.direction_to_eye(end) * lift * viewpoint.pixel_size_at(end)))
}

/// What `plane` keeps of a line. It ends `reach` pixels short, so that its width does not show through a cap.
fn clipped(
    ends: [DVec3; 2],
    plane: &Plane,
    origin: DVec3,
    viewpoint: &Viewpoint,
    reach: f64,
) -> Option<[DVec3; 2]> {
    let normal = plane.normal.as_dvec3().normalize();
    let [start, end] = ends
        .map(|end| normal.dot(end + origin - plane.point.as_dvec3()) - reach * viewpoint.pixel_size_at(end));
    let crossing = ends[0].lerp(ends[1], start / (start - end));
    match (start > 0.0, end > 0.0) {
        (true, true) => Some(ends),
        (true, false) => Some([ends[0], crossing]),
        (false, true) => Some([crossing, ends[1]]),
        (false, false) => None,
    }
}

/// The lines of `surface`, relative to `origin`.
fn lines(
    surface: &Draw,
    edges: &[Edge],
    origin: DVec3,
    viewpoint: &Viewpoint,
    width: f32,
    least_lift: f64,
) -> Mesh {
    let mesh = surface.mesh_at(viewpoint.time);
    let transform = surface.transform_at(viewpoint.time).as_dmat4();
    let place = |position: &Vec3| transform.transform_point3(position.as_dvec3()) - origin;
    let reach = f64::from(width) / 2.0 + SMOOTHING;
    let seen = |edge: &Edge| {
        let corners = edge.vertices.map(|vertex| place(&mesh.data().positions[vertex as usize]));
        let whole = line(corners, edge.is_crease, viewpoint, reach, least_lift)?;
        let mut planes = surface.state.clip_planes.iter();
        let ends = planes.try_fold(whole, |ends, plane| clipped(ends, plane, origin, viewpoint, reach))?;
        Some(ends.map(|end| end.as_vec3())).filter(|[a, b]| a.is_finite() && b.is_finite())
    };
    let lines: Vec<[Vec3; 2]> = edges.par_iter().with_min_len(EDGES_PER_TASK).filter_map(seen).collect();
    let indices: Vec<u32> = (0..2 * lines.len() as u32).collect();
    Mesh::from_valid(MeshData::new(lines.into_flattened(), indices).with_topology(Topology::Lines))
}

fn default_color(surface: &Draw, has_light_background: bool) -> Vec4 {
    let own = surface.material.color;
    let is_light_solid = !surface.state.blend.is_translucent() && own.truncate().max_element() > DARK_SOLID;
    if has_light_background || is_light_solid { ON_LIGHT } else { ON_DARK }
}

/// Draws thin lines along the creases and silhouettes of all the surfaces that the scene holds so far.
///
/// The lines are translucent draws, so each takes its place among the layers: glass in front dims it, and an
/// opaque surface hides it. They are found again whenever the camera or a surface has moved.
///
/// # Errors
/// If the width is not above 0, or the crease angle is not from 0 to 180.
pub fn edges(scene: &mut Scene, style: &Edges) -> Result<()> {
    let &Edges { color, width, crease_angle } = style;
    if !(width > 0.0 && width.is_finite()) {
        return refuse(format!("the width of edges must be above 0, not {width}"));
    }
    if !(0.0..=180.0).contains(&crease_angle) {
        return refuse(format!("the crease angle of edges must be from 0 to 180, not {crease_angle}"));
    }
    let has_light_background = scene.has_light_background();
    let mut materials = HashMap::new();
    let nothing = Mesh::from_valid(MeshData::default().with_topology(Topology::Lines));
    let mut candidates_of = memoize_by_mesh(|mesh| Arc::new(candidates(mesh, crease_angle)));
    // The edges of a cut-out's mesh are not those of what is seen.
    let has_edges = |draw: &&Draw| {
        let is_cut_out =
            draw.state.alpha_test.is_some() && draw.material.layers.iter().any(|it| it.has_alpha());
        let has_triangles = draw.mesh.triangle_count() > 0 || draw.is_remeshed();
        draw.is_surface() && has_triangles && draw.billboard.is_none() && !is_cut_out
    };
    let lines_of = |surface: &Draw| {
        let origin = surface.bounds_at(0.0).map_or(Vec3::ZERO, |bounds| bounds.center());
        let known = (!surface.is_remeshed()).then(|| candidates_of(&surface.mesh));
        let source = surface.clone();
        let color = color.unwrap_or_else(|| default_color(surface, has_light_background));
        let least_lift = if color == ON_DARK { PALE_LIFT } else { LEAST_LIFT };
        let view_mesh = ViewMesh::new(move |viewpoint| {
            let now = || Arc::new(candidates(&source.mesh_at(viewpoint.time), crease_angle));
            lines(
                &source,
                &known.clone().unwrap_or_else(now),
                origin.as_dvec3(),
                viewpoint,
                width,
                least_lift,
            )
        });
        let material = materials.entry(color.to_array().map(f32::to_bits));
        let material = material.or_insert_with(|| Arc::new(Material::unlit(color)));
        let mut draw = Draw::new(nothing.clone(), material.clone())
            .translated(origin)
            .with_blend(Blend::Alpha)
            .with_width(width)
            .with_smooth(true)
            .with_fog(surface.state.fog)
            .with_stencil(surface.state.stencil.read_only());
        draw.state.joins_lines = false;
        Draw { view_mesh: Some(view_mesh), name: Some(EDGES_NAME.into()), part: surface.part.clone(), ..draw }
    };
    let draws: Vec<Draw> = scene.draws().filter(has_edges).map(lines_of).collect();
    scene.extend(draws);
    Ok(())
}
