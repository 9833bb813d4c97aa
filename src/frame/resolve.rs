//! From a multisampled image to one of single samples.

use crate::error::Result;
use crate::gpu::{Binding, Constants, Image, Load, Pass, Recorder, Rect};
use crate::shaders::{draw_fullscreen, entry, fullscreen_pipeline, resolve};

/// Sets `region` of `target` to the mean of the first `count` samples of `source`.
pub(super) fn resolve_samples(
    recorder: &mut Recorder,
    source: &Image,
    target: &Image,
    count: u32,
    region: Rect,
) -> Result<()> {
    let pipeline =
        fullscreen_pipeline(&entry::RESOLVE).with_constants(Constants::new().with(resolve::COUNT, count));
    let pass = Pass::new("resolve")
        .viewport(region)
        .color(target, Load::DontCare)
        .bind(resolve::SAMPLES, Binding::fetched(source));
    draw_fullscreen(recorder, pass, &[pipeline])
}
