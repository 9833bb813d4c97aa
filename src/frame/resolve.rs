//! From a multisampled image to one of single samples.

use crate::draw::RenderTarget;
use crate::error::Result;
use crate::gpu::{Binding, Constants, Image, Load, Pass, Recorder, Rect};
use crate::shaders::{common, draw_fullscreen, entry, fullscreen_pipeline, resolve};

/// How a pixel's samples become one value.
#[derive(Clone, Copy)]
pub(super) struct Resolve {
    /// The mean is of so many, from the first.
    count: u32,
    clamps: bool,
}

impl Resolve {
    pub const FIRST_SAMPLE: Self = Self { count: 1, clamps: false };

    pub fn mean(target: &RenderTarget) -> Self {
        Self { count: target.samples(), clamps: target.clamps_samples }
    }
}

/// Sets `region` of `target` from the samples of `source`.
pub(super) fn resolve_samples(
    recorder: &mut Recorder,
    source: &Image,
    target: &Image,
    Resolve { count, clamps }: Resolve,
    region: Rect,
) -> Result<()> {
    let constants = Constants::new().with(resolve::COUNT, count).with(common::CLAMPS_SAMPLES, clamps);
    let pipeline = fullscreen_pipeline(&entry::RESOLVE).with_constants(constants);
    let pass = Pass::new("resolve")
        .viewport(region)
        .color(target, Load::DontCare)
        .bind(resolve::SOURCE, Binding::fetched(source));
    draw_fullscreen(recorder, pass, &[pipeline])
}
