//! Draws and clears.

use super::animation::rotation_from_degrees;
use super::part_name::PartName;
use super::view_mesh::ViewMesh;
use super::{Animation, Bounds, Material, Mesh, Topology};
use crate::state::{
    AlphaTest, AttachmentState, Blend, ColorMask, CullMode, DepthState, DrawState, Plane, StencilState,
    Stipple,
};
use glam::{Mat4, Vec3, Vec4};
use std::borrow::Cow;
use std::sync::Arc;

named_enum! {
    /// The three parts of a frame, in the order in which they run.
    pub enum Stage {
        /// Drawn in the order given, with exactly the state given.
        Base = "base",
        /// Composited by the chosen method, into the first colour attachment. Tests depth and
        /// stencil, and writes neither.
        Translucent = "translucent",
        /// As `Base`, after the translucent stage.
        Overlay = "overlay",
    }
}

named_enum! {
    /// What a draw's transform leads to.
    pub enum Space {
        /// The world, seen through the camera.
        World = "world",
        /// The picture: x runs right and y up, from −1 to 1, and z is depth, from 0 to 1.
        Screen = "screen",
    }
}

named_enum! {
    /// Turns a draw about its origin to face the camera. Its scale and position stay.
    pub enum Billboard {
        /// Its x and y follow the screen's.
        Screen = "screen",
        /// Its y axis stays as transformed, and its z turns toward the eye.
        Axis = "axis",
    }
}

/// A mesh, with its material, place and state.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Draw {
    /// The geometry.
    pub mesh: Mesh,
    /// Its colour.
    pub material: Arc<Material>,
    /// An affine transform from the mesh to `space`.
    pub transform: Mat4,
    /// Default: the world.
    pub space: Space,
    /// Default: none.
    pub billboard: Option<Billboard>,
    /// Multiplies alpha after the alpha test, and the colour too where that is premultiplied. Default: 1.
    pub opacity: f32,
    /// Blending and the fragment tests.
    pub state: DrawState,
    /// `None` lets the blend mode choose: see [`Draw::effective_stage`].
    pub stage: Option<Stage>,
    /// Moves or mirrors the lighting for this draw, in the world: a reflection is lit as its original is.
    pub lighting_transform: Mat4,
    /// Default: none.
    pub animation: Option<Arc<Animation>>,
    /// Names the draw in error messages, and among the scene's [parts](super::Scene::parts).
    pub name: Option<Arc<str>>,
    /// What is drawn in place of `mesh`, which is then empty.
    pub(crate) view_mesh: Option<ViewMesh>,
    /// The innermost part of its file that it belongs to.
    pub(crate) part: Option<Arc<PartName>>,
    /// What it was before it was made see-through.
    pub(crate) opaque_state: Option<OpaqueState>,
    /// Whether its culling is a model file's, which nobody chose for a see-through picture.
    #[cfg_attr(not(feature = "files"), allow(dead_code, reason = "only scene files ask"))]
    pub(crate) has_model_cull: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct OpaqueState {
    pub blend: Blend,
    pub cull: CullMode,
    pub alpha_to_coverage: bool,
    pub stage: Option<Stage>,
    pub rim: f32,
}

impl Draw {
    /// An unblended, two-sided draw at the origin.
    pub fn new(mesh: Mesh, material: impl Into<Arc<Material>>) -> Self {
        Self {
            mesh,
            material: material.into(),
            transform: Mat4::IDENTITY,
            space: Space::World,
            billboard: None,
            opacity: 1.0,
            state: DrawState::default(),
            stage: None,
            lighting_transform: Mat4::IDENTITY,
            animation: None,
            name: None,
            view_mesh: None,
            part: None,
            opaque_state: None,
            has_model_cull: false,
        }
    }

    /// An unlit rectangle over the whole picture, with no depth test, depth write or fog.
    pub fn fullscreen(color: impl Into<Vec4>) -> Self {
        Self::new(Mesh::quad(), Material::unlit(color))
            .with_space(Space::Screen)
            .with_depth(DepthState::OFF)
            .with_fog(false)
    }

    setters! {
        with_material => material: Arc<Material>,
        with_transform => transform: Mat4,
        with_space => space: Space,
        with_billboard => billboard: Option<Billboard>,
        with_stage => stage: Option<Stage>,
        with_state => state: DrawState,
        with_blend => state.blend: Blend,
        with_blend_constant => state.blend_constant: Vec4,
        with_color_mask => state.color_mask: ColorMask,
        with_attachments => state.attachments: Vec<AttachmentState>,
        with_depth => state.depth: DepthState,
        with_stencil => state.stencil: StencilState,
        with_cull => state.cull: CullMode,
        with_alpha_test => state.alpha_test: Option<AlphaTest>,
        with_stipple => state.stipple: Option<Stipple>,
        with_clip_planes => state.clip_planes: Vec<Plane>,
        with_fog => state.fog: bool,
        with_smooth => state.smooth: bool,
        with_alpha_to_coverage => state.alpha_to_coverage: bool,
    }

    setters! { exactly
        with_opacity => opacity: f32,
        with_width => state.width: f32,
    }

    /// Sets `animation`.
    #[must_use]
    pub fn with_animation(self, animation: Animation) -> Self {
        Self { animation: Some(Arc::new(animation)), ..self }
    }

    /// Sets `name`.
    #[must_use]
    pub fn with_name(self, name: &str) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Applies `transform` after the transform so far.
    #[must_use]
    pub fn transformed(self, transform: Mat4) -> Self {
        Self { transform: transform * self.transform, ..self }
    }

    /// Scales the draw about the origin.
    #[must_use]
    pub fn scaled(self, factors: impl Into<Vec3>) -> Self {
        self.transformed(Mat4::from_scale(factors.into()))
    }

    /// Turns the draw about the origin, in degrees about x, then y, then z.
    #[must_use]
    pub fn rotated(self, degrees: impl Into<Vec3>) -> Self {
        self.transformed(Mat4::from_quat(rotation_from_degrees(degrees.into())))
    }

    /// Moves the draw.
    #[must_use]
    pub fn translated(self, offset: impl Into<Vec3>) -> Self {
        self.transformed(Mat4::from_translation(offset.into()))
    }

    /// The stage that was set, or else translucent for the translucent blend modes and base for the rest.
    pub fn effective_stage(&self) -> Stage {
        self.stage.unwrap_or(if self.state.blend.is_translucent() { Stage::Translucent } else { Stage::Base })
    }

    /// Whether framing counts it. A draw with clamped depth, such as a shadow volume, extends past
    /// the scene on purpose.
    pub(crate) fn affects_bounds(&self) -> bool {
        self.space == Space::World && !self.state.depth.clamp
    }

    /// The transform at `time`, with the animation's motion.
    pub fn transform_at(&self, time: f32) -> Mat4 {
        let Some(animation) = &self.animation else { return self.transform };
        let placed = animation.placement.as_ref().map_or(self.transform, |own| self.transform * own.at(time));
        animation.motion.as_ref().map_or(placed, |motion| motion.at(time) * placed)
    }

    /// The mesh at `time`, as a model's skin and morph targets bend it. They leave any other mesh alone.
    pub fn mesh_at(&self, time: f32) -> Cow<'_, Mesh> {
        match self.animation.as_ref().and_then(|animation| animation.deformation.as_ref()) {
            Some((original, deformed)) if *original == self.mesh => Cow::Owned(deformed.at(time)),
            _ => Cow::Borrowed(&self.mesh),
        }
    }

    /// Whether its mesh changes with time.
    pub(crate) fn is_deformed(&self) -> bool {
        let deformation = self.animation.as_ref().and_then(|animation| animation.deformation.as_ref());
        deformation.is_some_and(|(original, _)| *original == self.mesh)
    }

    /// Whether its mesh has other vertices and primitives from moment to moment, or from view to view.
    pub(crate) fn is_remeshed(&self) -> bool {
        self.view_mesh.is_some()
            || (self.is_deformed() && self.animation.as_ref().is_some_and(|it| it.remeshes))
    }

    /// Whether it is lines that are joined where they meet. One of a pixel's width has no corner to fill.
    pub(crate) fn has_joined_lines(&self) -> bool {
        self.mesh.data().topology == Topology::Lines && self.state.width > 1.0 && self.state.joins_lines
    }

    /// A box around the draw at `time`, however a billboard turns.
    pub fn bounds_at(&self, time: f32) -> Option<Bounds> {
        let bounds = self.mesh_at(time).bounds()?;
        let transform = self.transform_at(time);
        if self.billboard.is_none() {
            return Some(bounds.transformed(&transform));
        }
        let scale = Vec3::from([0, 1, 2].map(|axis| transform.col(axis).length()));
        let radius = (bounds.min.abs().max(bounds.max.abs()) * scale).length();
        Bounds::around([-radius, radius].map(|side| transform.w_axis.truncate() + side))
    }
}

/// Clears any of colour, depth and stencil in mid-frame. Depth and stencil clear in one operation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clear {
    /// Stored as written, in every colour attachment.
    pub color: Option<Vec4>,
    /// From 0 to 1.
    pub depth: Option<f32>,
    /// All eight bits, whatever a draw's write mask is.
    pub stencil: Option<u8>,
    /// Base (the default) or overlay.
    pub stage: Stage,
}

impl Default for Clear {
    fn default() -> Self {
        Self { color: None, depth: None, stencil: None, stage: Stage::Base }
    }
}

impl Clear {
    /// A clear of nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets `color`.
    #[must_use]
    pub fn with_color(self, color: impl Into<Vec4>) -> Self {
        Self { color: Some(color.into()), ..self }
    }

    /// Sets `depth`.
    #[must_use]
    pub const fn with_depth(self, depth: f32) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// Sets `stencil`.
    #[must_use]
    pub const fn with_stencil(self, stencil: u8) -> Self {
        Self { stencil: Some(stencil), ..self }
    }

    setters! {
        with_stage => stage: Stage,
    }
}

/// One entry in a scene's ordered list.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "nearly every step is a draw")]
pub enum Step {
    /// Draws a mesh.
    Draw(Draw),
    /// Clears colour, depth or stencil.
    Clear(Clear),
}

impl Step {
    /// The draw, if this is one.
    pub fn as_draw(&self) -> Option<&Draw> {
        if let Self::Draw(draw) = self { Some(draw) } else { None }
    }

    /// The stage that this step runs in.
    pub fn stage(&self) -> Stage {
        match self {
            Self::Draw(draw) => draw.effective_stage(),
            Self::Clear(clear) => clear.stage,
        }
    }
}

impl From<Draw> for Step {
    fn from(draw: Draw) -> Self {
        Self::Draw(draw)
    }
}

impl From<Clear> for Step {
    fn from(clear: Clear) -> Self {
        Self::Clear(clear)
    }
}
