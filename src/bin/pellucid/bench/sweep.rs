//! `--sweep`: one quantity, step by step.

use super::suite;
use crate::parse;
use pellucid::Settings;
use pellucid::measure::Workload;
use pellucid::scene::Scene;

const MAX_DEPTH_LAYERS: u32 = 4096;
/// The knot is made of whole rings of 128 triangles, and has at least 16.
const TRIANGLES: std::ops::RangeInclusive<u32> = 2048..=1 << 26;
const USUAL_KNOT_TRIANGLES: f32 = 262_144.0;

#[derive(Clone)]
pub enum Sweep {
    Resolution(Vec<[u32; 2]>),
    Samples(Vec<u32>),
    Layers(Vec<u32>),
    Triangles(Vec<u32>),
}

impl Sweep {
    pub fn parse(text: &str) -> Result<Self, String> {
        let (axis, values) = text.split_once('=').map_or((text, None), |(axis, values)| (axis, Some(values)));
        let counts = |usual: &str, range: std::ops::RangeInclusive<u32>| {
            let count = |text: &str| {
                let problem =
                    || format!("{text:?} is not a whole number from {} to {}", range.start(), range.end());
                text.trim().parse().ok().filter(|count| range.contains(count)).ok_or_else(problem)
            };
            values.unwrap_or(usual).split(',').map(count).collect::<Result<_, _>>()
        };
        match axis {
            "resolution" | "size" => {
                let sizes = values.unwrap_or("640x360,1280x720,1920x1080").split(',').map(parse::size);
                sizes.collect::<Result<_, _>>().map(Self::Resolution)
            }
            "samples" | "msaa" => counts("1,4", 1..=16).map(Self::Samples),
            "layers" => counts("1,2,4,8,16,32", 1..=MAX_DEPTH_LAYERS).map(Self::Layers),
            "triangles" => counts("4096,16384,65536,262144", TRIANGLES).map(Self::Triangles),
            _ => Err("expected resolution, samples, layers or triangles".into()),
        }
    }

    /// Whether it varies the scene, and not the settings.
    pub fn has_own_scenes(&self) -> bool {
        matches!(self, Self::Layers(_) | Self::Triangles(_))
    }

    /// Each step's name and settings.
    pub fn settings(&self, first: &Settings) -> Vec<(String, Settings)> {
        let sized = |&[width, height]: &[u32; 2]| {
            (format!("resolution={width}x{height}"), first.clone().with_size([width, height]))
        };
        let sampled = |&samples: &u32| (format!("samples={samples}"), first.clone().with_samples(samples));
        match self {
            Self::Resolution(sizes) => sizes.iter().map(sized).collect(),
            Self::Samples(counts) => counts.iter().map(sampled).collect(),
            Self::Layers(_) | Self::Triangles(_) => Vec::new(),
        }
    }

    /// Each step's scene name, own name and scene.
    pub fn scenes(&self, seed: u64) -> Vec<(&'static str, String, Scene)> {
        let sheets = |&count: &u32| ("sheets", format!("layers={count}"), suite::sheets(count, seed));
        let knot = |&count: &u32| {
            let scene = Workload::Knot.scene(seed, count as f32 / USUAL_KNOT_TRIANGLES);
            (Workload::Knot.name(), format!("triangles={count}"), scene)
        };
        match self {
            Self::Layers(counts) => counts.iter().map(sheets).collect(),
            Self::Triangles(counts) => counts.iter().map(knot).collect(),
            Self::Resolution(_) | Self::Samples(_) => Vec::new(),
        }
    }
}
