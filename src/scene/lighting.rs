//! The light that lit materials receive.

use glam::{Vec3, vec3};

/// The most lights that a scene can have.
pub const MAX_LIGHTS: usize = 16;

/// A distant light, a bulb or a spotlight.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// Points toward a distant light, or against a spotlight's beam.
    pub direction: Vec3,
    /// The colour of a perfectly white, matte surface that faces it, one unit away.
    pub color: Vec3,
    /// Widens its highlights as a larger lamp would: 0 is a point, 0.2 a big soft box.
    pub softness: f32,
    /// Where a bulb or a spotlight is. Its light falls with the square of the distance.
    pub position: Option<Vec3>,
    /// The distance at which a light with a position has faded out. Default: none.
    pub range: Option<f32>,
    /// The angles from a spotlight's axis, in degrees, at which it starts to fade and has faded out.
    pub cone: Option<[f32; 2]>,
}

impl Light {
    /// A distant light in `direction`.
    pub fn directional(direction: impl Into<Vec3>, color: impl Into<Vec3>) -> Self {
        Self {
            direction: direction.into(),
            color: color.into(),
            softness: 0.0,
            position: None,
            range: None,
            cone: None,
        }
    }

    /// A bulb at `position`.
    pub fn point(position: impl Into<Vec3>, color: impl Into<Vec3>) -> Self {
        Self { position: Some(position.into()), ..Self::directional(Vec3::Z, color) }
    }

    /// A spotlight at `position` that shines along `beam`: see `cone`.
    pub fn spot(
        position: impl Into<Vec3>,
        beam: impl Into<Vec3>,
        cone: [f32; 2],
        color: impl Into<Vec3>,
    ) -> Self {
        Self { direction: -beam.into(), cone: Some(cone), ..Self::point(position, color) }
    }

    setters! {
        with_range => range: Option<f32>,
    }

    setters! { exactly
        with_softness => softness: f32,
    }
}

/// Lights, and surroundings that give ambient light and something for metals to reflect.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lighting {
    /// At most [`MAX_LIGHTS`].
    pub lights: Vec<Light>,
    /// The surroundings straight up.
    pub sky: Vec3,
    /// The surroundings just above the horizon.
    pub horizon: Vec3,
    /// The surroundings below the horizon.
    pub ground: Vec3,
    /// Whether directions and positions are the camera's (x right, y up, z toward the eye) or the world's.
    pub follows_camera: bool,
}

impl Default for Lighting {
    /// A studio that follows the camera: a warm key, a cool fill and a rim light.
    fn default() -> Self {
        let lights = vec![
            Light::directional([-0.5, 0.65, 0.65], [0.72, 0.68, 0.62]).with_softness(0.07),
            Light::directional([0.85, 0.05, 0.5], [0.17, 0.19, 0.24]).with_softness(0.14),
            Light::directional([0.45, 0.6, -0.7], [0.42, 0.44, 0.5]).with_softness(0.1),
        ];
        let sky = vec3(0.3, 0.34, 0.42);
        let horizon = vec3(0.56, 0.55, 0.54);
        let ground = vec3(0.15, 0.14, 0.135);
        Self { lights, sky, horizon, ground, follows_camera: true }
    }
}

impl Lighting {
    /// Lights fixed in the world, and the same `ambient` colour all around.
    pub fn new(lights: impl Into<Vec<Light>>, ambient: impl Into<Vec3>) -> Self {
        let ambient = ambient.into();
        Self { lights: lights.into(), sky: ambient, horizon: ambient, ground: ambient, follows_camera: false }
    }
}
