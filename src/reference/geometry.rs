//! The vertex stage: from a draw to clipped, culled triangles on the pixel grid.

use super::raster::{Corner, Triangle};
use super::{RasterConfig, fog, outline};
use crate::scene::{Draw, Mesh, Pose, Scene, Space, TEXTURE_SLOTS, Topology, View};
use crate::state::{CullMode, Fog, PolygonOffset};
use glam::{DMat3, Mat3, Mat4, Vec2, Vec3, Vec4};
use rayon::prelude::*;
use std::borrow::Cow;

/// What is interpolated over a primitive, in view space.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub tangent: Vec4,
    pub uvs: [Vec2; 2],
    pub color: Vec4,
    pub fog: f32,
}

/// A draw, ready for its fragments.
pub(super) struct PreparedDraw<'a> {
    pub scene: &'a Scene,
    pub draw: &'a Draw,
    pub view: &'a View,
    pub config: &'a RasterConfig,
    pub mesh: Cow<'a, Mesh>,
    pub pose: Pose,
    pub fog: Option<&'a Fog>,
    pub lighting_frame: Mat4,
    pub texture_matrices: [Mat4; TEXTURE_SLOTS],
    pub clip_planes: Vec<Vec4>,
    vertices: Vec<Vertex>,
    pub triangles: Vec<Triangle>,
}

impl<'a> PreparedDraw<'a> {
    pub fn new(scene: &'a Scene, draw: &'a Draw, view: &'a View, config: &'a RasterConfig) -> Self {
        let texture_matrix =
            |slot: Option<_>| slot.map_or(Mat4::IDENTITY, |it| view.texture_matrix(it, draw.space));
        let mut prepared = Self {
            scene,
            draw,
            view,
            config,
            mesh: draw.mesh_at(view.time),
            pose: view.pose(draw),
            fog: scene.fog.as_ref().filter(|_| draw.state.fog),
            lighting_frame: view.lighting_frame(draw),
            texture_matrices: draw.material.texture_slots().map(texture_matrix),
            clip_planes: draw.state.clip_planes.iter().map(|plane| view.plane(plane, draw.space)).collect(),
            vertices: Vec::new(),
            triangles: Vec::new(),
        };
        prepared.vertices = prepared.transformed_vertices();
        let primitives = (0..prepared.mesh.primitive_count() as u32).into_par_iter().with_min_len(1024);
        prepared.triangles = primitives.flat_map_iter(|primitive| prepared.triangles_of(primitive)).collect();
        prepared
    }

    fn transformed_vertices(&self) -> Vec<Vertex> {
        let data = self.mesh.data();
        let model_view = self.pose.model_view;
        let axes = Mat3::from_mat4(model_view).as_dmat3();
        let handedness = if self.pose.mirrored { -1.0 } else { 1.0 };
        // Normals use the cofactor matrix, which unlike the inverse transpose exists for a flattened mesh too.
        let (x, y, z) = (axes.x_axis, axes.y_axis, axes.z_axis);
        let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
        let turn = |matrix: DMat3, vector: Vec3| (matrix * vector.as_dvec3()).normalize_or_zero().as_vec3();
        let vertex = |index: usize| {
            let position = model_view.transform_point3(data.positions[index]);
            let tangent = data.tangents.get(index).copied().unwrap_or_default();
            Vertex {
                position,
                normal: data
                    .normals
                    .get(index)
                    .map_or(Vec3::ZERO, |&normal| turn(cofactors, normal) * handedness),
                tangent: turn(axes, tangent.truncate()).extend(tangent.w * handedness),
                uvs: [&data.uv0, &data.uv1].map(|uvs| uvs.get(index).copied().unwrap_or_default()),
                color: data.colors.get(index).map_or(Vec4::ONE, |color| color.clamp(Vec4::ZERO, Vec4::ONE)),
                fog: self
                    .fog
                    .filter(|fog| fog.per_vertex)
                    .map_or(1.0, |it| fog::factor(it, self.view, position)),
            }
        };
        (0..data.positions.len()).into_par_iter().with_min_len(1024).map(vertex).collect()
    }

    /// The primitive's vertices. A line or a point repeats its last.
    fn vertices_of(&self, primitive: u32) -> [&Vertex; 3] {
        let count = self.mesh.data().topology.corners();
        let indices = &self.mesh.data().indices[primitive as usize * count..];
        [0, 1, 2].map(|corner| &self.vertices[indices[corner.min(count - 1)] as usize])
    }

    pub fn outline_style(&self) -> outline::Style {
        outline::Style {
            topology: self.mesh.data().topology,
            smooth: self.draw.state.smooth,
            width: self.draw.state.width,
            samples: self.config.samples,
            view_size: self.view.size,
        }
    }

    pub fn corners_of(&self, primitive: u32) -> [Corner; 3] {
        let projection = self.view.projection_for(self.draw.space);
        let vertices = self.vertices_of(primitive);
        [0, 1, 2].map(|at| Corner {
            clip: *projection * vertices[at].position.extend(1.0),
            weights: Vec3::AXES[at],
        })
    }

    fn triangles_of(&self, primitive: u32) -> Vec<Triangle> {
        let state = &self.draw.state;
        let corners = self.corners_of(primitive);
        let is_polygon = self.mesh.data().topology == Topology::Triangles;
        let mut triangles = Vec::new();
        let drops = |plane: &Vec4| {
            self.vertices_of(primitive).iter().all(|vertex| plane.dot(vertex.position.extend(1.0)) < 0.0)
        };
        if self.clip_planes.iter().any(drops) {
            return triangles;
        }
        let hull = outline::hull(&self.outline_style(), corners);
        for unclipped in fan(hull.as_deref().unwrap_or(&corners)) {
            let polygon = clipped(unclipped, state.depth.clamp);
            let snap = |corners| Triangle::new(corners, primitive, self.view.size, self.config);
            triangles.extend(fan(&polygon).filter_map(snap));
        }
        triangles.retain_mut(|triangle| {
            triangle.front_facing = !is_polygon || triangle.front_facing != self.pose.mirrored;
            if state.depth.offset != PolygonOffset::NONE {
                triangle.offset_depth(state.depth.offset, self.config.depth_format);
            }
            !is_polygon || state.cull != if triangle.front_facing { CullMode::Front } else { CullMode::Back }
        });
        triangles
    }

    /// The interpolated values at the centre of `pixel`, which may lie outside the triangle.
    pub fn at(&self, triangle: &Triangle, pixel: [u32; 2]) -> Vertex {
        let [a, b, c] = self.vertices_of(triangle.primitive);
        let weights = triangle.weights(pixel);
        // Interpolating differences keeps a value that all three vertices share exact.
        macro_rules! mix {
            ($($field:tt)+) => {
                a.$($field)+ + (b.$($field)+ - a.$($field)+) * weights.y + (c.$($field)+ - a.$($field)+) * weights.z
            };
        }
        let uvs = [mix!(uvs[0]), mix!(uvs[1])];
        Vertex {
            position: mix!(position),
            normal: mix!(normal),
            tangent: mix!(tangent),
            uvs,
            color: mix!(color),
            fog: mix!(fog),
        }
    }

    pub fn world_position(&self, triangle: &Triangle, pixel: [u32; 2]) -> Vec3 {
        let position = self.at(triangle, pixel).position;
        match self.draw.space {
            Space::World => self.view.view_to_world.transform_point3(position.as_dvec3()).as_vec3(),
            Space::Screen => position,
        }
    }
}

/// The triangles of a convex polygon.
fn fan(polygon: &[Corner]) -> impl Iterator<Item = [Corner; 3]> {
    polygon.windows(2).skip(1).map(|pair| [polygon[0], pair[0], pair[1]])
}

/// The part of a triangle inside Vulkan's view volume (Sutherland and Hodgman).
fn clipped(corners: [Corner; 3], depth_clamp: bool) -> Vec<Corner> {
    let planes = [
        Vec4::Z,
        Vec4::W - Vec4::Z,
        Vec4::W + Vec4::X,
        Vec4::W - Vec4::X,
        Vec4::W + Vec4::Y,
        Vec4::W - Vec4::Y,
    ];
    let mut polygon = corners.to_vec();
    for plane in &planes[if depth_clamp { 2 } else { 0 }..] {
        let distance = |corner: &Corner| plane.dot(corner.clip);
        if polygon.iter().all(|corner| distance(corner) >= 0.0) {
            continue;
        }
        let mut kept = Vec::new();
        for (at, from) in polygon.iter().enumerate() {
            let to = &polygon[(at + 1) % polygon.len()];
            // Always cut from the inside corner, so that two triangles split a shared edge at the same point.
            let cut = |inside: &Corner, outside: &Corner| {
                inside.toward(*outside, distance(inside) / (distance(inside) - distance(outside)))
            };
            match (distance(from) >= 0.0, distance(to) >= 0.0) {
                (true, true) => kept.push(*from),
                (true, false) => kept.extend([*from, cut(from, to)]),
                (false, true) => kept.push(cut(to, from)),
                (false, false) => {}
            }
        }
        polygon = kept;
    }
    polygon
}
