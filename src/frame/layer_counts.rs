//! Counts the translucent fragments at each pixel's first sample.

use super::resolve::{Resolve, resolve_samples};
use crate::error::Result;
use crate::gpu::{Capability, Image, Load, Pass, Readback, Recorder, Rect, ResourcePool};
use crate::oit::{Context, FragmentProgram, Numbering};
use crate::shaders::entry;
use crate::state::BlendState;
use ash::vk::Format;

/// Records the pass that counts, and returns its image.
pub(super) fn count_layers(context: &mut Context) -> Result<Image> {
    let frame = context.frame();
    // A 16-bit float holds whole numbers exactly only up to 2,048.
    let format = if frame.has(Capability::Float32Blend) { Format::R32_SFLOAT } else { Format::R16_SFLOAT };
    let counts = context.image("layer counts", format)?;
    // A pass of its own, as a host's viewport may leave a part of the image out.
    context.recorder().render(&Pass::new("clear").color(&counts, Load::ZERO), |_| Ok(()))?;
    let list = context.draw_list(frame.target.viewport.rect, Numbering::Unnumbered)?;
    let program = FragmentProgram::new(&entry::CENSUS).with_output(BlendState::PLUS);
    context.draw(Pass::new("count layers").color(&counts, Load::Keep), &list, &program)?;
    Ok(counts)
}

/// Counts that can be read once their frame has finished.
pub(super) struct PendingCounts {
    copy: Readback,
    format: Format,
}

impl PendingCounts {
    pub fn download(recorder: &mut Recorder, pool: &mut ResourcePool, mut counts: Image) -> Result<Self> {
        let desc = counts.desc();
        if desc.samples > 1 {
            let first = pool.image("first samples' layer counts", desc.with_samples(1))?;
            resolve_samples(recorder, &counts, &first, Resolve::FIRST_SAMPLE, Rect::of_size(desc.size))?;
            counts = first;
        }
        Ok(Self { copy: recorder.download_image(&counts)?, format: desc.format })
    }

    pub fn read(&self) -> Result<Vec<u32>> {
        let bytes = self.copy.bytes()?;
        Ok(if self.format == Format::R16_SFLOAT {
            bytes.as_chunks().0.iter().map(|&count| half::f16::from_ne_bytes(count).to_f32() as u32).collect()
        } else {
            bytes.as_chunks().0.iter().map(|&count| f32::from_ne_bytes(count) as u32).collect()
        })
    }
}
