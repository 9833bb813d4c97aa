//! `k-buffer`: see `shaders/k_buffer.glsl`.

use super::Technique;
use super::shared::{Average, Averaging};
use crate::error::{Error, Result};
use crate::gpu::{Binding, BufferUse, Capability, Pass, shader_for};
use crate::render::{Numbering, Program, Translucent};

#[derive(Default)]
pub(super) struct KBuffer;

impl Technique for KBuffer {
    fn composite(&mut self, stage: &mut Translucent) -> Result<()> {
        stage.require(Capability::FragmentAtomics)?;
        let (settings, samples, whole) = (stage.job.settings, stage.samples(), stage.area);
        let [key_bytes, layer_bytes] =
            [2 * settings.k + 1, 2 * settings.k].map(|words| u64::from(4 * words * samples));
        let most_pixels = (settings.memory / (key_bytes + layer_bytes))
            .min(stage.limits().storage_buffer_bytes / key_bytes);
        if most_pixels < 4 {
            return Err(Error::Settings(format!(
                "a memory limit of {} bytes is too low for the k-buffer method",
                settings.memory
            )));
        }
        let parts = whole.parts_of_at_most(most_pixels);
        let largest = parts.iter().map(|part| part.area()).max().unwrap_or(1);
        let keys = stage.buffer("k-buffer: keys", largest * key_bytes, BufferUse::Storage)?;
        let layers = stage.buffer("k-buffer: layers", largest * layer_bytes, BufferUse::Storage)?;
        let (tail, mut averaging) = (Average::new(stage)?, Averaging::new(stage));
        let (slots, constants) = ([&keys, &layers].map(Binding::ReadWrite), [0, settings.k]);
        for part in parts {
            (stage.area, averaging.origin, averaging.size) = (part, part.origin, part.size);
            let list = stage.list(Numbering::ByPrimitive)?;
            stage.recorder.fill(&keys, part.area() * key_bytes, u32::MAX)?;
            let find = Program::new(shader_for!(samples, "k_buffer_find"), &constants);
            stage.draw(Pass::new("find nearest").uniform(&averaging).bind(&slots), &list, &find)?;
            tail.add(
                stage,
                Pass::new("store").uniform(&averaging).bind(&slots),
                &list,
                shader_for!(samples, "k_buffer_store"),
                constants,
            )?;
            let bindings = [[&keys, &layers].map(Binding::Read), tail.bindings()].concat();
            stage.lay_over_frame(
                Pass::new("composite").uniform(&averaging).bind(&bindings),
                shader_for!(samples, "k_buffer_resolve"),
                &[settings.k],
            )?;
        }
        stage.area = whole;
        Ok(())
    }
}
