//! The options that change a scene after it is read: background, parts, effects and camera.

use crate::effect_args::EffectArgs;
use crate::parse;
use crate::part_args::PartArgs;
use crate::source_args::SourceArgs;
use anyhow::Result;
use pellucid::scene::{Camera, Lens, Orbit, Projection, Scene};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Scene")]
pub struct SceneArgs {
    /// Linear, with straight alpha
    #[arg(long, value_name = "R,G,B,A", value_parser = parse::color)]
    background: Option<[f32; 4]>,
    #[command(flatten)]
    parts: PartArgs,
    #[command(flatten)]
    camera: CameraArgs,
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    effects: EffectArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Camera")]
struct CameraArgs {
    /// Where the camera stands
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::numbers::<3>, allow_hyphen_values = true)]
    eye: Option<[f32; 3]>,
    /// The point in the middle of the picture
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::numbers::<3>, allow_hyphen_values = true)]
    look_at: Option<[f32; 3]>,
    /// Upward in the picture
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::numbers::<3>, allow_hyphen_values = true)]
    camera_up: Option<[f32; 3]>,
    /// Frame the scene from this direction, in degrees; 0,0 is the front [default: 30,22]
    #[arg(long, value_name = "AZIMUTH,ELEVATION", value_parser = parse::numbers::<2>, allow_hyphen_values = true,
          conflicts_with_all = ["eye", "look_at"])]
    orbit: Option<[f32; 2]>,
    /// The vertical field of view, in degrees
    #[arg(long, value_name = "DEGREES", value_parser = parse::positive)]
    fov: Option<f32>,
    /// An orthographic view of this height
    #[arg(long, value_name = "HEIGHT", value_parser = parse::positive, conflicts_with = "fov")]
    ortho_height: Option<f32>,
    /// The distance of the near plane [default: fitted to the scene]
    #[arg(long, value_name = "DISTANCE", value_parser = parse::number, allow_hyphen_values = true)]
    near: Option<f32>,
    /// The distance of the far plane [default: fitted to the scene]
    #[arg(long, value_name = "DISTANCE", value_parser = parse::positive)]
    far: Option<f32>,
    /// The diameter of the lens, for depth of field with --accumulate
    #[arg(long, value_name = "DIAMETER", value_parser = parse::positive)]
    aperture: Option<f32>,
    /// The distance that stays sharp [default: that of the look-at point]
    #[arg(long, value_name = "DISTANCE", value_parser = parse::positive)]
    focus: Option<f32>,
}

impl SceneArgs {
    /// The scene of `sources`, with a camera for a picture of `aspect`.
    pub fn load(&self, sources: &[PathBuf], aspect: f32) -> Result<Scene> {
        self.load_with_original(sources, aspect).map(|[_, changed]| changed)
    }

    /// The scene before its parts are changed and effects are added, and after. Both have the second's camera.
    pub fn load_with_original(&self, sources: &[PathBuf], aspect: f32) -> Result<[Scene; 2]> {
        let mut scene = self.source.load(sources)?;
        scene.check()?;
        if let Some(background) = self.background {
            scene.background = background.into();
        }
        let steps = scene.steps.clone();
        self.parts.apply(&mut scene)?;
        self.effects.apply(&mut scene)?;
        self.camera.apply(&mut scene, aspect);
        let mut original = scene.clone();
        original.steps = steps;
        Ok([original, scene])
    }
}

impl CameraArgs {
    fn apply(&self, scene: &mut Scene, aspect: f32) {
        let perspective = self.fov.map(|fov| Projection::Perspective { fov });
        let projection = perspective.or(self.ortho_height.map(|height| Projection::Orthographic { height }));
        let mut camera = scene.camera.filter(|_| self.orbit.is_none()).unwrap_or_else(|| {
            let orbit =
                self.orbit.map_or(Orbit::default(), |[azimuth, elevation]| Orbit::new(azimuth, elevation));
            Camera::framing(scene, aspect, orbit, projection.unwrap_or_default())
        });
        if self.eye.is_some() || self.look_at.is_some() || self.orbit.is_some() {
            // The file's depth range, roll and path were chosen for its own viewpoint.
            let middle = scene.bounds_at(0.0).map_or(camera.look_at, |bounds| bounds.center());
            let look_at =
                self.look_at.map_or(if self.eye.is_some() { middle } else { camera.look_at }, Into::into);
            let eye = self.eye.map_or(camera.eye, Into::into);
            camera = Camera::new(eye, look_at).with_projection(camera.projection).with_lens(camera.lens);
            scene.camera_animation = None;
        }
        camera.projection = projection.unwrap_or(camera.projection);
        camera.up = self.camera_up.map_or(camera.up, Into::into);
        (camera.near, camera.far) = (self.near.or(camera.near), self.far.or(camera.far));
        let aperture = self.aperture.or(camera.lens.map(|lens| lens.aperture));
        let focus = self.focus.or(camera.lens.and_then(|lens| lens.focus));
        scene.camera = Some(camera.with_lens(aperture.map(|aperture| Lens::new(aperture).with_focus(focus))));
    }
}
