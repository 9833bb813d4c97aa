//! Draws that the GPU turns on or off: see `shaders/frame/gate_draws.glsl`.

use crate::draw::DrawList;
use crate::error::Result;
use crate::gpu::{Binding, Buffer, Constants, Indirect, Pass, Recorder};
use crate::shaders::entry;
use crate::shaders::gate_draws::{
    CONDITIONS, CONDITIONS_STRIDE, DRAWS, DRAWS_STRIDE, GATE_DRAWS_WORKGROUP, Gate, GatedDraw,
};

const FULLSCREEN_TRIANGLE: [u32; 5] = [3, 1, 0, 0, 0];

/// The arguments of one full-screen draw, and then those of a list's calls.
#[derive(Clone)]
pub(super) struct GatedDraws {
    buffer: Buffer,
    count: u32,
}

impl GatedDraws {
    pub fn new(recorder: &mut Recorder, list: &DrawList) -> Result<Self> {
        let gated = |arguments: [u32; 5]| GatedDraw { arguments, instances: arguments[1] };
        let draws: Vec<_> = [FULLSCREEN_TRIANGLE].into_iter().chain(list.arguments()).map(gated).collect();
        let buffer = recorder.argument_buffer(size_of_val(&draws[..]) as u64)?;
        recorder.write_buffer(&buffer, 0, &draws)?;
        Ok(Self { buffer, count: draws.len() as u32 })
    }

    /// From here on, the draws do nothing if the word at `offset` is 0.
    pub fn follow(&self, recorder: &mut Recorder, (conditions, offset): (&Buffer, u64)) -> Result<()> {
        let gate = Gate { condition: (offset / CONDITIONS_STRIDE) as u32, draw_count: self.count };
        let pass = Pass::new("gate draws")
            .bind(CONDITIONS, Binding::StorageRead(conditions))
            .bind(DRAWS, Binding::StorageReadWrite(&self.buffer))
            .push_constants(&gate);
        let groups = self.count.div_ceil(GATE_DRAWS_WORKGROUP[0]);
        recorder.dispatch(&pass, &entry::GATE_DRAWS, &Constants::new(), [groups, 1, 1])
    }

    pub fn fullscreen(&self) -> Indirect<'_> {
        Indirect { buffer: &self.buffer, offset: 0, stride: 0 }
    }

    pub fn list(&self) -> Indirect<'_> {
        Indirect { buffer: &self.buffer, offset: DRAWS_STRIDE, stride: DRAWS_STRIDE }
    }
}
