//! `auto`: the fastest exact route. See `shaders/blend_layer.glsl` for the one that is its own.

use super::a_buffer::ABuffer;
use super::peel::Peel;
use super::shared::{Layers, ParallelPlanes};
use super::{Method, Technique};
use crate::error::Result;
use crate::gpu::{Capability, Load, Pass, shader};
use crate::render::{Program, Translucent};

#[derive(Default)]
pub(super) struct Auto {
    a_buffer: ABuffer,
    peel: Peel,
}

fn must_peel(stage: &Translucent) -> bool {
    stage.job.settings.layers() != (0..u32::MAX) || !stage.has(Capability::FragmentAtomics)
}

/// Whether the layer images of plain blending are to be had within the memory limit.
fn can_blend(stage: &Translucent) -> bool {
    let desc = stage.canvas.depth.desc;
    let bytes =
        desc.texels() * u64::from(desc.samples) * if stage.has_colored_transmission() { 32 } else { 16 };
    let has_state = stage.has(Capability::Float32Blend)
        && (!stage.has_colored_transmission() || stage.has(Capability::IndependentBlend));
    has_state && bytes <= stage.job.settings.memory && stage.job.settings.layers() == (0..u32::MAX)
}

impl Technique for Auto {
    fn method(&self, stage: &Translucent) -> Method {
        if must_peel(stage) { Method::Peel } else { self.a_buffer.method(stage) }
    }

    fn composite(&mut self, stage: &mut Translucent) -> Result<()> {
        let Some(planes) = can_blend(stage).then(|| ParallelPlanes::of(stage)).flatten() else {
            return if must_peel(stage) {
                self.peel.composite(stage)
            } else {
                self.a_buffer.composite(stage)
            };
        };
        stage.report.method = Method::SortedTriangles;
        let (list, layers) = (
            stage.list_of(planes.far_to_near())?,
            Layers::new(stage, ["auto: layers", "auto: layers' tint"])?,
        );
        let program = Program::new(
            if stage.has_colored_transmission() {
                shader!("blend_layer_tinted")
            } else {
                shader!("direct_1")
            },
            &[],
        );
        stage.draw(layers.attached(Pass::new("blend"), Load::ZERO), &list, &layers.layering(program))?;
        layers.lay_over_frame(stage)
    }
}
