//! The vertex stage: from a draw to clipped, culled triangles on the pixel grid.

use super::raster::{Corner, PIXEL_CENTER, ScreenPlane, Triangle};
use super::{RasterConfig, fog, outline};
use crate::scene::{
    Draw, FacePlane, FaceTable, MAX_LAYERS, Mesh, Pose, PremultipliedLevel, Scene, Space, TEXTURE_SLOTS,
    TexelForm, Topology, View,
};
use crate::state::{CullMode, Fog, Plane, PolygonOffset};
use glam::{DMat3, Mat3, Mat4, UVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;
use std::sync::Arc;

/// A vertex is on a clip plane if it is nearer to it than this share of the numbers that place it.
const CLIP_TOLERANCE: f32 = 1.0 / 524_288.0;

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

pub(super) type LayerForms = [Option<(TexelForm, Arc<Vec<PremultipliedLevel>>)>; MAX_LAYERS];

pub(super) fn layer_forms(draw: &Draw) -> LayerForms {
    let levels = |layer: usize, form| draw.material.layers[layer].texture.image.levels_in(form);
    std::array::from_fn(|layer| draw.texel_form(layer).map(|form| (form, levels(layer, form))))
}

/// What all the draws of a frame share.
#[derive(Clone, Copy)]
pub(super) struct FrameInputs<'a> {
    pub scene: &'a Scene,
    pub view: &'a View,
    pub config: &'a RasterConfig,
    pub faces: &'a FaceTable,
}

/// A draw, ready for its fragments.
pub(super) struct PreparedDraw<'a> {
    pub scene: &'a Scene,
    pub draw: &'a Draw,
    pub view: &'a View,
    pub config: &'a RasterConfig,
    pub mesh: Mesh,
    step: usize,
    faces: &'a FaceTable,
    cull: CullMode,
    /// The texture layers that are not filtered as stored.
    pub layer_forms: LayerForms,
    /// For each end of each line, if lines are joined.
    joints: Vec<Option<u32>>,
    pub pose: Pose,
    pub fog: Option<&'a Fog>,
    pub lighting_frame: Mat4,
    pub texture_matrices: [Mat4; TEXTURE_SLOTS],
    clip_planes: Vec<Vec4>,
    vertices: Vec<Vertex>,
    pub triangles: Vec<Triangle>,
}

impl<'a> PreparedDraw<'a> {
    pub fn new(inputs: FrameInputs<'a>, step: usize, draw: &'a Draw, layer_forms: LayerForms) -> Self {
        let FrameInputs { scene, view, config, faces } = inputs;
        let mesh = faces.mesh(&view.mesh(draw)).clone();
        let texture_matrix =
            |slot: Option<_>| slot.map_or(Mat4::IDENTITY, |it| view.texture_matrix(it, draw.space));
        let mut prepared = Self {
            scene,
            draw,
            view,
            config,
            joints: if draw.has_joined_lines() { mesh.data().line_joints() } else { Vec::new() },
            mesh,
            step,
            faces,
            cull: view.cull(draw),
            layer_forms,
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

    /// The numbers of the primitive's vertices. A line or a point repeats its last.
    fn indices_of(&self, primitive: u32) -> [u32; 3] {
        let count = self.mesh.data().topology.corners();
        let indices = &self.mesh.data().indices[primitive as usize * count..];
        [0, 1, 2].map(|corner| indices[corner.min(count - 1)])
    }

    /// For each clip plane, the distances of the primitive's vertices. One that is on the plane has exactly 0.
    fn clip_distances(&self, primitive: u32) -> impl Iterator<Item = Vec3> {
        let indices = self.indices_of(primitive);
        self.clip_planes.iter().map(move |plane| {
            Vec3::from(indices.map(|index| {
                let distance = plane.dot(self.vertices[index as usize].position.extend(1.0));
                let terms = self
                    .pose
                    .model_view
                    .abs()
                    .transform_point3(self.mesh.data().positions[index as usize].abs());
                if distance.abs() <= CLIP_TOLERANCE * terms.max_element() { 0.0 } else { distance }
            }))
        })
    }

    /// Whether a clip plane drops this sample of the triangle.
    pub fn is_clipped(&self, triangle: &Triangle, pixel: [u32; 2], sample: [u8; 2]) -> bool {
        self.clip_distances(triangle.primitive)
            .any(|distances| distances.dot(triangle.weights(pixel, sample)) < 0.0)
    }

    /// The depth buffer's depth at a sample. Reversed depth is negated, and so runs from −1 to 0.
    pub fn depth(&self, triangle: &Triangle, pixel: [u32; 2], sample: [u8; 2]) -> f32 {
        let near = if self.view.reversed_depth { -1.0 } else { 0.0 };
        // Adding zero turns −0 into 0.
        triangle.depth(pixel, sample).clamp(near, near + 1.0) + 0.0
    }

    pub fn sort_depth(&self, triangle: &Triangle, pixel: [u32; 2], sample: [u8; 2]) -> f32 {
        let depth = triangle.sort_depth(pixel, sample);
        let state = self.draw.state.depth;
        if !state.clamp && state.offset == PolygonOffset::NONE {
            return depth.min(0.0) + 0.0;
        }
        let map = self.view.depth_to_sort_depth().as_vec2();
        depth.max(map.y + map.x.min(0.0)).min(map.y + map.x.max(0.0)).min(0.0) + 0.0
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

    fn shared_plane(&self, primitive: u32) -> Option<&FacePlane> {
        self.faces.plane(self.step, &self.mesh, primitive).map(|(plane, _)| plane)
    }

    fn corner(&self, vertex: u32, weights: Vec3, bias: [f32; 2]) -> Corner {
        let position = self.vertices[vertex as usize].position;
        let mut clip = *self.view.projection_for(self.draw.space) * position.extend(1.0);
        let offset = 2.0 * self.draw.state.screen_offset / UVec2::from(self.view.size).as_vec2();
        clip += (offset * clip.w).extend(bias[0] * clip.w + bias[1]).extend(0.0);
        let linear_depth = -f64::from(position.z) - self.view.sort_origin();
        if self.view.reversed_depth {
            Corner { clip: clip.with_z(clip.w - clip.z), depth: -clip.z, linear_depth, weights }
        } else {
            Corner { clip, depth: clip.z, linear_depth, weights }
        }
    }

    pub fn primitive(&self, primitive: u32) -> outline::Primitive {
        let bias = self.shared_plane(primitive).map_or([0.0; 2], |plane| plane.bias);
        let indices = self.indices_of(primitive);
        let joint = |end: usize| {
            Some(self.corner((*self.joints.get(2 * primitive as usize + end)?)?, Vec3::ZERO, bias))
        };
        outline::Primitive {
            corners: [0, 1, 2].map(|at| self.corner(indices[at], Vec3::AXES[at], bias)),
            joints: [0, 1].map(joint),
        }
    }

    fn sort_depth_at(&self, corner: &Corner) -> f64 {
        let map = self.view.depth_to_sort_depth();
        match self.draw.space {
            Space::Screen => {
                f64::from(if self.view.reversed_depth { -corner.depth } else { corner.depth }) * map.x + map.y
            }
            Space::World if self.view.orthographic => corner.linear_depth,
            Space::World => -f64::from(corner.clip.w).recip(),
        }
    }

    fn triangles_of(&self, primitive: u32) -> Vec<Triangle> {
        let state = &self.draw.state;
        let is_polygon = self.mesh.data().topology == Topology::Triangles;
        let mut triangles = Vec::new();
        let drops = |(distances, plane): (Vec3, &Plane)| {
            if plane.drops_own_faces { distances.max_element() <= 0.0 } else { distances.max_element() < 0.0 }
        };
        if self.clip_distances(primitive).zip(&state.clip_planes).any(drops) {
            return triangles;
        }
        let shape = self.primitive(primitive);
        let hull = outline::hull(&self.outline_style(), &shape);
        for unclipped in fan(hull.as_deref().unwrap_or(&shape.corners)) {
            let polygon = clipped(unclipped, state.depth.clamp);
            let snap = |corners| {
                Triangle::new(corners, primitive, self.view.size, self.config, |it| self.sort_depth_at(it))
            };
            triangles.extend(fan(&polygon).filter_map(snap));
        }
        let shared = self.shared_plane(primitive).map(|plane| ScreenPlane {
            origin: UVec2::from(self.view.size).as_dvec2() / 2.0,
            value: plane.depth.into(),
            slope: Vec2::from(plane.slope).as_dvec2(),
        });
        triangles.retain_mut(|triangle| {
            triangle.front_facing = !is_polygon || triangle.front_facing != self.pose.mirrored;
            triangle.sort_depth = shared.unwrap_or(triangle.sort_depth);
            if state.depth.offset != PolygonOffset::NONE {
                let sort_unit = self.view.depth_to_sort_depth().x.abs() / f64::from(1 << 24);
                triangle.offset_depth(state.depth.offset, self.config.depth_format, sort_unit);
            }
            !is_polygon || self.cull != if triangle.front_facing { CullMode::Front } else { CullMode::Back }
        });
        triangles
    }

    /// The interpolated values at the centre of `pixel`, which may lie outside the triangle.
    pub fn at(&self, triangle: &Triangle, pixel: [u32; 2]) -> Vertex {
        let [a, b, c] = self.indices_of(triangle.primitive).map(|index| &self.vertices[index as usize]);
        let weights = triangle.weights(pixel, PIXEL_CENTER);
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
