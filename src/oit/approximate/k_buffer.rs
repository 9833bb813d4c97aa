//! `k-buffer`: see `shaders/oit/approximate/k_buffer.glsl`.

use super::average::{Average, average_parameters, average_pass};
use crate::draw::{FragmentProgram, Numbering};
use crate::error::{Error, Result};
use crate::gpu::{Binding, BufferUse, Capability, Rect};
use crate::oit::context::Context;
use crate::oit::method::TransparencyMethod;
use crate::shaders::weighted_average::AverageParameters;
use crate::shaders::{BuiltIn, entry, k_buffer};

pub(in crate::oit) struct KBuffer;

impl TransparencyMethod for KBuffer {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        context.require(Capability::FragmentAtomics)?;
        let frame = context.frame();
        let settings = frame.settings();
        // For each sample, a key has two words, and one more word counts the keys.
        let key_bytes = k_buffer::KEYS_STRIDE * u64::from((2 * settings.k + 1) * frame.samples());
        let layer_bytes = k_buffer::LAYERS_STRIDE * u64::from(settings.k * frame.samples());
        let max_pixels = (settings.memory / (key_bytes + layer_bytes))
            .min(frame.device().info().limits.storage_buffer_bytes / key_bytes);
        if max_pixels < 4 {
            return Err(Error::Settings(format!(
                "a memory limit of {} bytes is too low for the k-buffer method",
                settings.memory
            )));
        }
        let parts = region.parts_of_at_most(max_pixels);
        let largest = parts.iter().map(Rect::area).max().unwrap_or(1);
        log::trace!("k-buffer: {} regions of at most {largest} pixels", parts.len());
        let keys = context.buffer("k-buffer: keys", largest * key_bytes, BufferUse::Storage)?;
        let layers = context.buffer("k-buffer: layers", largest * layer_bytes, BufferUse::Storage)?;
        let tail = Average::new(context)?;
        let whole = average_parameters(frame);
        let program = |shader: &'static BuiltIn| {
            FragmentProgram::new(shader.for_samples(frame.samples())).with_constant(k_buffer::K, settings.k)
        };
        for part in parts {
            let parameters = AverageParameters { origin: part.origin, size: part.size, ..whole };
            let writing = |name| {
                average_pass(name, &parameters)
                    .bind(k_buffer::KEYS, Binding::StorageReadWrite(&keys))
                    .bind(k_buffer::LAYERS, Binding::StorageReadWrite(&layers))
            };
            let list = context.draw_list(part, Numbering::ByPrimitive)?;
            context.recorder().fill(&keys, part.area() * key_bytes, u32::MAX)?;
            context.draw(writing("find nearest"), &list, &program(&entry::K_BUFFER_FIND))?;
            tail.sum(context, writing("store"), &list, program(&entry::K_BUFFER_STORE))?;
            let pass = average_pass("composite", &parameters)
                .bind(k_buffer::KEYS, Binding::StorageRead(&keys))
                .bind(k_buffer::LAYERS, Binding::StorageRead(&layers))
                .bind(k_buffer::WEIGHTED_SUM, Binding::fetched(&tail.weighted_sum))
                .bind(k_buffer::DEPTH_SUM, Binding::fetched(&tail.depth_sum));
            context.composite(pass, part, &program(&entry::K_BUFFER_COMPOSITE))?;
        }
        Ok(())
    }
}
