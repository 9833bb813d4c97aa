//! What is drawn, as plain values: a camera and an ordered list of draws.

mod animation;
mod bounds;
mod camera;
mod check;
mod coplanar;
mod disjoint_sets;
mod draw;
mod error;
mod face_table;
mod filtering;
mod framing;
mod lighting;
mod material;
mod mesh;
mod part_name;
mod parts;
mod shapes;
mod steps;
mod target;
mod texture;
mod view;
mod view_mesh;

pub use animation::{Animation, Interpolation, Motion, Track};
pub use bounds::Bounds;
pub use camera::{Camera, Lens, Projection};
pub(crate) use coplanar::CoplanarFaces;
pub(crate) use disjoint_sets::DisjointSets;
pub use draw::{Billboard, Clear, Draw, Space, Stage, Step};
pub use error::SceneError;
pub(crate) use face_table::{FacePlane, FaceTable, PixelGrid};
pub use framing::Orbit;
pub use lighting::{Light, Lighting, MAX_LIGHTS};
#[cfg(feature = "files")]
pub(crate) use material::MapNeeds;
pub use material::{ChromaKey, Combine, MAX_LAYERS, Material, Shading, TextureLayer};
pub(crate) use material::{MaterialMap, TEXTURE_SLOT_NAMES, TEXTURE_SLOTS};
pub(crate) use mesh::position_key;
pub use mesh::{Mesh, MeshData, Topology};
pub use part_name::PartKind;
#[cfg(feature = "files")]
pub(crate) use part_name::PartName;
pub(crate) use part_name::{CAP_NAME, EDGES_NAME};
pub use parts::{Part, PartRule, Parts};
pub use steps::Steps;
pub use target::{MAX_TARGETS, Target};
pub use texture::{ColorSpace, Coordinates, Filter, MipLevel, Sampler, Texture, TextureImage, Wrap};
pub(crate) use texture::{PremultipliedLevel, TexelForm};
pub(crate) use view::{Pose, View};
pub(crate) use view_mesh::{LastValue, ViewMesh, Viewpoint};

use crate::state::{Fog, TargetFormat};
use check::{check_attachments, check_camera, check_fog, check_lighting, check_targets};
use glam::Vec4;

/// A camera and an ordered list of draws.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scene {
    /// Without one, the scene is framed anew for each picture: see [`Camera::framing`].
    pub camera: Option<Camera>,
    /// Carries the camera along over time. Its colour and opacity are not used.
    pub camera_animation: Option<Animation>,
    /// Linear, with straight alpha. Default: opaque black.
    pub background: Vec4,
    /// The format of the first colour attachment.
    pub target: TargetFormat,
    /// More colour attachments, written by the base and overlay stages.
    pub extra_targets: Vec<Target>,
    /// Default: a studio that follows the camera.
    pub lighting: Lighting,
    /// Default: none.
    pub fog: Option<Fog>,
    /// The draws and clears, in the order of submission.
    pub steps: Steps,
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            camera: None,
            camera_animation: None,
            background: Vec4::W,
            target: TargetFormat::default(),
            extra_targets: Vec::new(),
            lighting: Lighting::default(),
            fog: None,
            steps: Steps::default(),
        }
    }
}

impl Scene {
    /// An empty scene.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        with_camera => camera: Option<Camera>,
        with_camera_animation => camera_animation: Option<Animation>,
        with_background => background: Vec4,
        with_target => target: TargetFormat,
        with_lighting => lighting: Lighting,
        with_fog => fog: Option<Fog>,
    }

    /// The scene with `steps` appended.
    #[must_use]
    pub fn with_steps(mut self, steps: impl IntoIterator<Item: Into<Step>>) -> Self {
        self.extend(steps);
        self
    }

    /// Appends a draw or a clear.
    pub fn push(&mut self, step: impl Into<Step>) {
        self.steps.push(step.into());
    }

    /// The draws, in the order of submission.
    pub fn draws(&self) -> impl Iterator<Item = &Draw> {
        self.steps.iter().filter_map(Step::as_draw)
    }

    /// The draws, to change.
    pub fn draws_mut(&mut self) -> impl Iterator<Item = &mut Draw> {
        self.steps.iter_mut().filter_map(|step| if let Step::Draw(draw) = step { Some(draw) } else { None })
    }

    /// The triangles of all draws together.
    pub fn triangle_count(&self) -> u64 {
        self.steps.summary().triangles
    }

    /// Checks all that does not depend on a device. Rendering calls this first.
    pub fn check(&self) -> Result<(), SceneError> {
        check_targets(self.targets(), self.extra_targets.len()).map_err(SceneError::Target)?;
        self.camera.iter().try_for_each(check_camera).map_err(SceneError::Camera)?;
        if !self.camera_animation.iter().flat_map(|animation| &animation.motion).all(Motion::is_finite) {
            return Err(SceneError::Camera("its motion is not finite".into()));
        }
        self.fog.iter().try_for_each(check_fog).map_err(SceneError::Fog)?;
        check_lighting(&self.lighting).map_err(SceneError::Lighting)?;
        let summary = self.steps.summary();
        let attachment_problem = |(index, step): (usize, &Step)| {
            let Step::Draw(draw) = step else { return None };
            Some(index).zip(check_attachments(draw, self.extra_targets.len()).err())
        };
        let has_attachment_needs = summary.has_attachment_state || summary.dual_source.is_some();
        let problem = summary.problem.clone().or_else(|| {
            has_attachment_needs.then(|| self.steps.iter().enumerate().find_map(attachment_problem))?
        });
        match problem {
            Some((index, problem)) => Err(SceneError::Step { index, label: self.step_label(index), problem }),
            None => Ok(()),
        }
    }

    /// A clear background counts as light, since most pages are.
    pub(crate) fn has_light_background(&self) -> bool {
        const LEAST_LUMINANCE: f32 = 0.12;
        let over_white = self.background.truncate() * self.background.w + (1.0 - self.background.w);
        over_white.dot(glam::Vec3::new(0.2126, 0.7152, 0.0722)) > LEAST_LUMINANCE
    }

    /// The name of a step in messages, such as `draw 3 ("lid")`. It counts from 1.
    pub(crate) fn step_label(&self, index: usize) -> String {
        match &self.steps[index] {
            Step::Draw(Draw { name: Some(name), .. }) => format!("draw {} ({name:?})", index + 1),
            _ => format!("draw {}", index + 1),
        }
    }

    /// Every colour attachment, the first included.
    pub(crate) fn targets(&self) -> impl Iterator<Item = Target> {
        std::iter::once(Target::new(self.target, self.background)).chain(self.extra_targets.iter().copied())
    }
}

impl<S: Into<Step>> Extend<S> for Scene {
    fn extend<I: IntoIterator<Item = S>>(&mut self, steps: I) {
        self.steps.extend(steps.into_iter().map(Into::into));
    }
}
