//! Fog.

use super::{Blend, BlendFactor, BlendOp};
use glam::Vec3;

/// The share `f` of a fragment's own colour that is left at distance `p`, clamped to 0..1.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum FogMode {
    /// `f = (end − p) / (end − start)`
    Linear {
        /// Where fog begins.
        start: f32,
        /// Where nothing but fog is left.
        end: f32,
    },
    /// `f = e^(−density·p)`
    Exp {
        /// Optical depth per unit of distance.
        density: f32,
    },
    /// `f = e^(−(density·p)²)`
    Exp2 {
        /// The inverse of the distance at which `f` is 1/e.
        density: f32,
    },
    /// `f = e^(−p·d)`, where `d` is the mean density between the heights of the eye and the fragment.
    Height {
        /// `[y, density]` in rising `y`, joined by straight lines and constant beyond both ends.
        profile: Vec<[f32; 2]>,
    },
}

named_enum! {
    /// What fog takes as a fragment's distance.
    #[derive(Default)]
    pub enum FogDistance {
        /// The length of the ray from the eye.
        #[default]
        Radial = "radial",
        /// The distance along the camera's axis.
        Depth = "depth",
    }
}

/// `C = f·C_fragment + (1 − f)·C_fog`, applied to each fragment before it is blended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fog {
    /// How `f` falls with distance.
    pub mode: FogMode,
    /// The fog's linear colour.
    pub color: Vec3,
    /// How distance is measured. Default: radial.
    pub distance: FogDistance,
    /// Finds `f` at the vertices and interpolates it. Default: at each fragment.
    pub per_vertex: bool,
}

impl Fog {
    /// Radial fog, per fragment.
    pub fn new(mode: FogMode, color: impl Into<Vec3>) -> Self {
        Self { mode, color: color.into(), distance: FogDistance::Radial, per_vertex: false }
    }

    setters! {
        with_distance => distance: FogDistance,
        with_per_vertex => per_vertex: bool,
    }
}

/// What a fragment's colour fades to in fog. The fog's own light must reach a pixel only once,
/// so a draw that hides nothing behind it fades to whatever leaves the pixel unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FogResponse {
    FogColor,
    FogColorTimesAlpha,
    Black,
    White,
}

impl FogResponse {
    pub(crate) fn of(blend: Blend) -> Self {
        use BlendFactor::{DstColor, One, OneMinusSrcAlpha, OneMinusSrcColor, SrcColor, Zero};
        match blend {
            Blend::None | Blend::Alpha | Blend::Glass => Self::FogColor,
            Blend::Premultiplied => Self::FogColorTimesAlpha,
            Blend::Additive => Self::Black,
            Blend::Multiply => Self::White,
            Blend::Explicit(state) => match (state.color.src, state.color.dst, state.color.op) {
                (_, _, BlendOp::Min | BlendOp::Max) => Self::FogColor,
                // These two blend a surface under what is drawn already, so the fog's colour counts only once.
                (BlendFactor::SrcAlphaSaturate | BlendFactor::OneMinusDstAlpha, One, _) => Self::FogColor,
                (_, One | OneMinusSrcColor, _) => Self::Black,
                (DstColor, Zero, _) | (Zero, SrcColor, _) => Self::White,
                (One, OneMinusSrcAlpha, _) => Self::FogColorTimesAlpha,
                _ => Self::FogColor,
            },
        }
    }
}
