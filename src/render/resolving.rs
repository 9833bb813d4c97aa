//! From a multisampled image to one of single samples.

use crate::error::Result;
use crate::gpu::{Binding, FixedState, Image, Load, Pass, Pipeline, Recorder, Rect, Viewport, shader};
use std::sync::Arc;

/// Sets `areas` of `target` to the mean of the first `count` samples of `source`.
pub(super) fn resolve(
    recorder: &mut Recorder,
    [source, target]: [&Arc<Image>; 2],
    count: u32,
    areas: &[Rect],
) -> Result<()> {
    let pipeline = Pipeline::fullscreen(shader!("resolve"), &[count], FixedState::blending(None));
    let bindings = [Binding::fetched(source)];
    areas.iter().try_for_each(|&area| {
        let pass = Pass::new("resolve").viewport(Viewport { area, ..Viewport::of_size(area.size) });
        recorder.render(&pass.color(target, Load::Discard).bind(&bindings), |encoder| {
            encoder.draw_fullscreen(&pipeline)
        })
    })
}
