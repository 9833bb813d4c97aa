//! Passes that run a fragment shader at every pixel.

use super::generated::entry;
use crate::error::Result;
use crate::gpu::{GraphicsPipeline, Pass, Recorder, Shader};

/// A pipeline whose three vertices cover the viewport.
pub(crate) fn fullscreen_pipeline(fragment: &Shader) -> GraphicsPipeline {
    GraphicsPipeline::new(&entry::FULLSCREEN, fragment)
}

/// A pass that draws with each of these [`fullscreen_pipeline`]s in turn.
pub(crate) fn draw_fullscreen(
    recorder: &mut Recorder,
    pass: Pass,
    pipelines: &[GraphicsPipeline],
) -> Result<()> {
    recorder.render(&pass.bind_for_fragments_only(), |encoder| {
        pipelines.iter().try_for_each(|pipeline| {
            encoder.set_pipeline(pipeline)?;
            encoder.draw(0..3, 0..1)
        })
    })
}
