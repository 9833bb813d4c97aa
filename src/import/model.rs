//! One file's scene, and how several become one.

use super::{LoadOptions, UpAxis};
use crate::scene::{Animation, Lighting, Scene};
use glam::{DMat3, DMat4, DVec3, Mat4};
use std::path::{Path, PathBuf};

/// A model this many times its size from the origin stores its vertices relative to its centre.
const REBASE_RATIO: f64 = 64.0;
/// A model this far away is moved to the origin, as a 32-bit camera position would be about a pixel off.
const RECENTER_RATIO: f64 = 8192.0;

/// A scene, and what was wrong with its files without stopping it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Loaded {
    /// The scene.
    pub scene: Scene,
    /// Each names its file.
    pub warnings: Vec<String>,
}

#[derive(Default)]
pub(super) struct Model {
    /// Relative to `origin`, with the file's own up axis.
    pub scene: Scene,
    pub origin: DVec3,
    pub path: PathBuf,
    pub warnings: Vec<String>,
    is_scene_file: bool,
}

/// An axis-aligned box in double precision.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    min: DVec3,
    max: DVec3,
}

impl Extent {
    /// Around those of `points` that 32-bit numbers can hold.
    pub fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        let nothing = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };
        let finite = points.into_iter().filter(|point| point.as_vec3().is_finite());
        finite.fold(nothing, |all, point| Self { min: all.min.min(point), max: all.max.max(point) })
    }

    fn middle_if_beyond(self, sizes: f64) -> Option<DVec3> {
        let middle = self.min.midpoint(self.max);
        let size = (self.max - self.min).max_element();
        (size > 0.0 && middle.abs().max_element() > sizes * size).then_some(middle)
    }

    /// The point to subtract from coordinates so that 32-bit floats keep their detail.
    pub fn origin(self) -> DVec3 {
        // An origin that a draw's transform holds exactly is best, unless even that is far away.
        let rounded = self.middle_if_beyond(REBASE_RATIO).map(|middle| middle.as_vec3().as_dvec3());
        self.middle_if_beyond(REBASE_RATIO / f64::from(f32::EPSILON)).or(rounded).unwrap_or(DVec3::ZERO)
    }
}

impl Model {
    pub fn new(scene: Scene, origin: DVec3) -> Self {
        Self { scene, origin, ..Self::default() }
    }

    /// Marks the draws as a model's: its file says nothing of depth state, and its culling is for opaque surfaces.
    pub fn with_model_defaults(mut self) -> Self {
        for draw in self.scene.draws_mut() {
            (draw.state.depth.order_coplanar, draw.has_model_cull) = (true, true);
        }
        self
    }

    pub fn from_scene_file(path: &Path, Loaded { scene, warnings }: Loaded) -> Self {
        Self { scene, origin: DVec3::ZERO, path: path.into(), warnings, is_scene_file: true }
    }

    fn corners(&self) -> impl Iterator<Item = DVec3> {
        let corners = self.scene.bounds_at(0.0).into_iter().flat_map(|bounds| bounds.corners());
        corners.map(|corner| corner.as_dvec3() + self.origin)
    }

    /// Turns the model upright, with the file's point `center` at the origin.
    fn place(&mut self, up: UpAxis, center: DVec3) {
        let turn = match up {
            UpAxis::X => DMat3::from_cols(DVec3::Y, DVec3::NEG_X, DVec3::Z),
            UpAxis::Y => DMat3::IDENTITY,
            UpAxis::Z => DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y),
        };
        let transform = (DMat4::from_mat3(turn) * DMat4::from_translation(self.origin - center)).as_mat4();
        if self.is_scene_file || transform == Mat4::IDENTITY {
            return;
        }
        let scene = &mut self.scene;
        scene.draws_mut().for_each(|draw| draw.transform = transform * draw.transform);
        scene.camera = scene.camera.map(|camera| camera.transformed(transform));
        scene.camera_animation = scene.camera_animation.take().map(|path| {
            let back = transform.inverse();
            Animation::default()
                .with_placement(move |time| transform * path.transform_at(time).unwrap_or_default() * back)
        });
        if !scene.lighting.follows_camera {
            for light in &mut scene.lighting.lights {
                light.direction = transform.transform_vector3(light.direction);
                light.position = light.position.map(|position| transform.transform_point3(position));
            }
        }
    }
}

pub(super) fn combine(mut models: Vec<Model>, options: &LoadOptions) -> Loaded {
    let may_move = !options.keep_origin && !models.iter().any(|model| model.is_scene_file);
    let center = may_move
        .then(|| Extent::around(models.iter().flat_map(Model::corners)).middle_if_beyond(RECENTER_RATIO));
    let center = center.flatten();
    let mut warnings = Vec::new();
    for model in &mut models {
        model.place(options.up, center.unwrap_or(DVec3::ZERO));
        warnings.append(&mut model.warnings);
    }
    if let Some(center) = center {
        let path = models[0].path.display();
        warnings
            .push(format!("{path}: it is very far from the origin, so its point {center} was moved there"));
    }
    if models.len() == 1 {
        return Loaded { scene: models.remove(0).scene, warnings };
    }
    let scene_file = models.iter().find(|model| model.is_scene_file);
    let mut scene = scene_file.map_or_else(Scene::new, |model| model.scene.clone());
    scene.steps = Default::default();
    for Model { scene: part, .. } in models {
        if scene.camera.is_none() && part.camera.is_some() {
            (scene.camera, scene.camera_animation) = (part.camera, part.camera_animation);
        }
        if scene.lighting == Lighting::default() {
            scene.lighting = part.lighting;
        }
        scene.extend(part.steps);
    }
    Loaded { scene, warnings }
}
