//! A scene at one moment, seen from its camera. Shading happens in this view space.

use super::view_mesh::Viewpoint;
use super::{Billboard, Camera, Coordinates, Draw, Light, Mesh, Projection, Scene, Space, Texture};
use crate::state::{Blend, CullMode, Plane};
use glam::{DMat4, DVec2, DVec3, Mat3, Mat4, UVec2, Vec2, Vec3, Vec4};
use std::borrow::Cow;

/// The camera, the moment and the part of the picture that one pass over the scene draws.
#[derive(Clone, Debug)]
pub(crate) struct View {
    pub camera: Camera,
    /// In doubles, so that a model far from the origin keeps its precision near the eye.
    pub world_to_view: DMat4,
    pub view_to_world: DMat4,
    pub projection: Mat4,
    /// What takes the place of `projection` for draws on the screen plane.
    pub screen_projection: Mat4,
    pub orthographic: bool,
    /// Whether both projections give a depth of 1 at the near plane and 0 at the far plane.
    pub reversed_depth: bool,
    /// The distances of the camera's near and far planes.
    depth_range: [f64; 2],
    /// A distance that no translucent draw reaches. It may be infinite.
    translucent_limit: f64,
    /// To the space that the scene's lights are given in, centred on the eye to keep precision.
    world_to_lighting: DMat4,
    lighting_origin: DVec3,
    /// Where this tile starts in the whole picture, and its size, in pixels.
    pub origin: [u32; 2],
    pub size: [u32; 2],
    pub time: f32,
    pub frame: u32,
    /// Which of an accumulated picture's samples this is.
    pub sample: Option<u32>,
}

/// The values of a draw that depend on the view and the moment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pose {
    /// From the mesh to view space, or to the screen.
    pub model_view: Mat4,
    /// Whether front faces now wind clockwise.
    pub mirrored: bool,
    pub color: Vec4,
    pub opacity: f32,
}

fn lighting_space(scene: &Scene, world_to_view: DMat4, eye: DVec3) -> (DMat4, DVec3) {
    if scene.lighting.follows_camera {
        (world_to_view, DVec3::ZERO)
    } else {
        (DMat4::from_translation(-eye), eye)
    }
}

/// It leaves as much room again as the draws take, for rounding and polygon offset.
fn translucent_limit(scene: &Scene, world_to_view: &DMat4) -> f64 {
    let Some(bounds) = scene.steps.summary().translucent_bounds else { return f64::INFINITY };
    let distance = -world_to_view.transform_point3(bounds.center().as_dvec3()).z;
    distance + bounds.size().as_dvec3().length() + 1e-3 * distance.abs()
}

impl View {
    pub fn new(scene: &Scene, size: [u32; 2], time: f32, frame: u32) -> Self {
        let aspect = f64::from(size[0]) / f64::from(size[1]);
        let camera = scene.camera_at(aspect as f32, time);
        let (near, far) = camera.depth_range(scene, time);
        let world_to_view = camera.world_to_view();
        let eye = camera.eye.as_dvec3();
        let (world_to_lighting, lighting_origin) = lighting_space(scene, world_to_view, eye);
        Self {
            camera,
            world_to_view,
            view_to_world: world_to_view.inverse(),
            projection: camera.view_to_clip(aspect, near, far).as_mat4(),
            screen_projection: Mat4::from_scale(Vec3::new(1.0, -1.0, 1.0)),
            orthographic: matches!(camera.projection, Projection::Orthographic { .. }),
            reversed_depth: false,
            depth_range: [near, far],
            translucent_limit: translucent_limit(scene, &world_to_view),
            world_to_lighting,
            lighting_origin,
            origin: [0; 2],
            size,
            time,
            frame,
            sample: None,
        }
    }

    /// The view with reversed depth, if `is_reversed`.
    pub fn with_reversed_depth(self, is_reversed: bool) -> Self {
        if is_reversed == self.reversed_depth {
            return self;
        }
        // The depth is worked out again in doubles: subtracting from a rounded one would gain nothing.
        let exact = self.camera.view_to_clip(1.0, self.depth_range[0], self.depth_range[1]);
        let row = if is_reversed { exact.row(3) - exact.row(2) } else { exact.row(2) };
        let screen_row = if is_reversed { Vec4::W - Vec4::Z } else { Vec4::Z };
        let with_depth = |matrix: Mat4, row: Vec4| Mat4 { z_axis: row, ..matrix.transpose() }.transpose();
        Self {
            projection: with_depth(self.projection, row.as_vec4()),
            screen_projection: with_depth(self.screen_projection, screen_row),
            reversed_depth: is_reversed,
            ..self
        }
    }

    /// The distance at which an orthographic view's sort depth is 0. The nearer, the more precise.
    pub fn sort_origin(&self) -> f64 {
        let [.., scale, offset] = self.projection.row(2).as_dvec4().to_array();
        ((offset - if self.reversed_depth { 0.0 } else { 1.0 }) / scale).min(self.translucent_limit)
    }

    /// The scale and the offset from the rasteriser's depth to the sort depth, by which translucent fragments
    /// are ordered: −1 / w in perspective, and otherwise the distance less [`Self::sort_origin`].
    pub fn depth_to_sort_depth(&self) -> DVec2 {
        let [.., scale, offset] = self.projection.row(2).as_dvec4().to_array();
        if self.orthographic {
            DVec2::new(-1.0, offset) / scale - DVec2::Y * self.sort_origin()
        } else {
            DVec2::new(-1.0, scale / f64::from(self.projection.z_axis.w)) / offset
        }
    }

    /// The draw's mesh at this moment, as it is seen from here.
    pub fn mesh<'a>(&self, draw: &'a Draw) -> Cow<'a, Mesh> {
        let Some(view_mesh) = &draw.view_mesh else { return draw.mesh_at(self.time) };
        let view_to_mesh = (self.world_to_view * self.placement(draw)).inverse();
        let forward = view_to_mesh.transform_vector3(DVec3::NEG_Z);
        let pixel_size = 2.0 / (self.projection.y_axis.y.abs() * self.size[1] as f32);
        Cow::Owned(view_mesh.seen_from(Viewpoint {
            time: self.time,
            eye: view_to_mesh.w_axis.truncate(),
            forward: forward.normalize(),
            orthographic: self.orthographic,
            pixel_size: pixel_size * if self.orthographic { forward.length() as f32 } else { 1.0 },
        }))
    }

    /// The faces that are dropped. Glass that is a volume tints each ray once: where it enters or, if the view
    /// starts inside, where it leaves.
    pub fn cull(&self, draw: &Draw) -> CullMode {
        let state = &draw.state;
        let is_volume = state.is_volume && state.cull == CullMode::Back && state.blend == Blend::Glass;
        if is_volume && self.starts_inside(draw) { CullMode::Front } else { state.cull }
    }

    /// Whether the first face beyond the middle of the near plane is a back face.
    fn starts_inside(&self, draw: &Draw) -> bool {
        let near_depth = if self.reversed_depth { 1.0 } else { 0.0 };
        let near = self.projection.as_dmat4().inverse().project_point3(DVec3::Z * near_depth).z;
        let view_to_mesh = self.pose(draw).model_view.as_dmat4().inverse();
        let start = view_to_mesh.transform_point3(DVec3::Z * near);
        let mesh = self.mesh(draw);
        let is_within = mesh.bounds().is_some_and(|bounds| {
            start.cmpge(bounds.min.as_dvec3()).all() && start.cmple(bounds.max.as_dvec3()).all()
        });
        let direction = view_to_mesh.transform_vector3(DVec3::NEG_Z);
        let hit = |triangle: [Vec3; 3]| {
            let [a, b, c] = triangle.map(|corner| corner.as_dvec3() - start);
            let sides = DVec3::from([b.cross(c), c.cross(a), a.cross(b)].map(|side| side.dot(direction)));
            let is_met = sides.cmpge(DVec3::ZERO).all() || sides.cmple(DVec3::ZERO).all();
            let distance = a.dot(b.cross(c)) / sides.element_sum();
            (is_met && distance > 0.0).then_some((distance, sides.element_sum() > 0.0))
        };
        is_within
            && mesh.triangles().filter_map(hit).min_by(|a, b| a.0.total_cmp(&b.0)).is_some_and(|hit| hit.1)
    }

    /// Takes a host's matrices in place of the camera's.
    pub fn look_through(&mut self, scene: &Scene, world_to_view: DMat4, projection: Mat4) {
        (self.world_to_view, self.view_to_world) = (world_to_view, world_to_view.inverse());
        self.translucent_limit = translucent_limit(scene, &world_to_view);
        (self.projection, self.orthographic) = (projection, projection.z_axis.w == 0.0);
        (self.world_to_lighting, self.lighting_origin) =
            lighting_space(scene, world_to_view, self.view_to_world.w_axis.truncate());
    }

    /// A rectangle of this view, as a view of its own.
    pub fn cropped(&self, origin: [u32; 2], size: [u32; 2]) -> Self {
        let [whole, start, part] = [self.size, origin, size].map(|pair| UVec2::from(pair).as_dvec2());
        let cropped = self.transformed_in_ndc(whole / part, (whole - 2.0 * start - part) / part);
        Self { origin: [self.origin[0] + origin[0], self.origin[1] + origin[1]], size, ..cropped }
    }

    /// The view whose pixels are sampled this many pixels to the right of and below their centres.
    pub fn jittered(&self, pixels: Vec2) -> Self {
        self.transformed_in_ndc(DVec2::ONE, -2.0 * pixels.as_dvec2() / UVec2::from(self.size).as_dvec2())
    }

    fn transformed_in_ndc(&self, scale: DVec2, offset: DVec2) -> Self {
        let after = DMat4::from_translation(offset.extend(0.0)) * DMat4::from_scale(scale.extend(1.0));
        let [projection, screen_projection] =
            [self.projection, self.screen_projection].map(|before| (after * before.as_dmat4()).as_mat4());
        Self { projection, screen_projection, ..self.clone() }
    }

    /// The view from a point of the camera's lens, within the unit disc. The frustum is sheared so
    /// that the plane in focus stays where it is.
    pub fn through_lens(&self, point: Vec2) -> Self {
        let Some(lens) = self.camera.lens else { return self.clone() };
        let focus = f64::from(lens.focus.unwrap_or(self.camera.eye.distance(self.camera.look_at)));
        let shift = point.as_dvec2() * f64::from(lens.aperture) / 2.0;
        let world_to_view = DMat4::from_translation(-shift.extend(0.0)) * self.world_to_view;
        let shear = DMat4 { z_axis: (-shift / focus).extend(1.0).extend(0.0), ..DMat4::IDENTITY };
        let projection = (self.projection.as_dmat4() * shear).as_mat4();
        Self { world_to_view, view_to_world: world_to_view.inverse(), projection, ..self.clone() }
    }

    /// From a draw's view space to clip space.
    pub fn projection_for(&self, space: Space) -> &Mat4 {
        if space == Space::World { &self.projection } else { &self.screen_projection }
    }

    pub fn pose(&self, draw: &Draw) -> Pose {
        let transform = draw.transform_at(self.time);
        let mirrored = transform.as_dmat4().determinant() < 0.0;
        let model_view = match draw.space {
            Space::Screen => transform,
            Space::World => {
                let placed = (self.world_to_view * transform.as_dmat4()).as_mat4();
                draw.billboard.map_or(placed, |billboard| self.billboarded(placed, billboard, mirrored))
            }
        };
        let mut color = draw.material.color;
        let mut opacity = draw.opacity;
        if let Some(animation) = &draw.animation {
            color *= animation.color.as_ref().map_or(Vec4::ONE, |track| track.at(self.time));
            opacity *= animation.opacity.as_ref().map_or(1.0, |track| track.at(self.time));
        }
        Pose { model_view, mirrored, color, opacity }
    }

    /// From the mesh to the world, or to the screen, with a billboard turned.
    pub fn placement(&self, draw: &Draw) -> DMat4 {
        let transform = draw.transform_at(self.time).as_dmat4();
        if draw.billboard.is_none() || draw.space == Space::Screen {
            return transform;
        }
        DMat4 { w_axis: transform.w_axis, ..self.view_to_world * self.pose(draw).model_view.as_dmat4() }
    }

    /// A point's distance along the camera's axis. For a screen-space draw, it is unprojected from the depth.
    pub fn distance_along_axis(&self, point: Vec3, space: Space) -> f32 {
        match space {
            Space::World => -point.z,
            Space::Screen => {
                -self
                    .projection
                    .inverse()
                    .project_point3(Vec3::Z * self.screen_projection.transform_point3(point).z)
                    .z
            }
        }
    }

    fn billboarded(&self, placed: Mat4, billboard: Billboard, mirrored: bool) -> Mat4 {
        let origin = placed.w_axis.truncate();
        let (right, up) = match billboard {
            Billboard::Screen => (Vec3::X, Vec3::Y),
            Billboard::Axis => {
                let up = placed.y_axis.truncate().normalize_or(Vec3::Y);
                let to_eye = if self.orthographic { Vec3::Z } else { -origin };
                (up.cross(to_eye).normalize_or(up.any_orthonormal_vector()), up)
            }
        };
        let [width, height, depth] = [0, 1, 2].map(|axis| placed.col(axis).length());
        let width = if mirrored { -width } else { width };
        let axes = Mat3::from_cols(right * width, up * height, right.cross(up) * depth);
        Mat4::from_translation(origin) * Mat4::from_mat3(axes)
    }

    /// The texture's matrix now. For world coordinates, it takes a position in the draw's view space.
    pub fn texture_matrix(&self, texture: &Texture, space: Space) -> Mat4 {
        let matrix =
            texture.motion.as_ref().map_or(texture.matrix, |motion| motion.at(self.time) * texture.matrix);
        match (texture.coordinates, space) {
            (Coordinates::World, Space::World) => (matrix.as_dmat4() * self.view_to_world).as_mat4(),
            _ => matrix,
        }
    }

    /// `plane` as `(a, b, c, d)`, with `ax + by + cz + d` the distance in the draw's view space.
    pub fn plane(&self, plane: &Plane, space: Space) -> Vec4 {
        let to_view = if space == Space::World { self.world_to_view } else { DMat4::IDENTITY };
        let normal = to_view.transform_vector3(plane.normal.as_dvec3()).normalize();
        normal.extend(-normal.dot(to_view.transform_point3(plane.point.as_dvec3()))).as_vec4()
    }

    /// From view space to the lighting's space, for `draw`.
    pub fn lighting_frame(&self, draw: &Draw) -> Mat4 {
        (self.world_to_lighting * draw.lighting_transform.as_dmat4().inverse() * self.view_to_world).as_mat4()
    }

    /// Where `light` is, in the space that [`Self::lighting_frame`] leads to.
    pub fn light_position(&self, light: &Light) -> Option<Vec3> {
        light.position.map(|position| (position.as_dvec3() - self.lighting_origin).as_vec3())
    }

    /// Where the draw's stipple or dither starts in this tile. A dither of cut-outs moves with each accumulated
    /// sample, so that their mean is smooth.
    pub fn pattern_start(&self, draw: &Draw) -> [u32; 2] {
        let sample = self.sample.unwrap_or(0);
        let moving = [sample.wrapping_mul(5).wrapping_add(sample / 4), sample.wrapping_mul(3) / 2];
        self.pattern_offset(draw.state.stipple.as_ref().map_or(moving, |it| it.offset_in_frame(self.frame)))
    }

    /// A stipple's `offset` relative to this tile, so that the pattern is continuous across tiles.
    pub fn pattern_offset(&self, offset: [u32; 2]) -> [u32; 2] {
        [0, 1].map(|axis| offset[axis].wrapping_sub(self.origin[axis]) % 32)
    }
}
