//! The passes over the lists that are for a scene's draws alone.

use super::lists::Lists;
use crate::draw::DrawList;
use crate::error::Result;
use crate::gpu::Binding;
use crate::oit::context::Context;
use crate::oit::frame_info::{FrameInfo, SyncMode};
use crate::shaders::list_layout::COUNTS_OVERFLOW;
use crate::shaders::{a_buffer, a_buffer_pixel, entry};

/// `submissionRank()` has 30 bits for a primitive's number.
pub(super) const MAX_PRIMITIVE_NUMBERS: u64 = 1 << 30;

pub(super) fn store<'frame>(
    context: &mut Context<'frame>,
    lists: &Lists,
    draws: &DrawList<'frame>,
) -> Result<()> {
    let frame = context.frame();
    let is_shared = lists.buffers.format.is_shared;
    let shader = if is_shared {
        &entry::A_BUFFER_STORE_SHARED
    } else {
        entry::A_BUFFER_STORE.for_samples(frame.samples())
    };
    // A host's pipelines must not change from one view of a scene to another.
    let may_have_slabs = lists.has_slabs() || (frame.sync_mode() == SyncMode::SingleTry && !is_shared);
    let counts = lists.uniform.options & COUNTS_OVERFLOW != 0;
    let features = match lists.round() {
        0 => {
            (u32::from(may_have_slabs) * a_buffer::WITH_SLABS) | (u32::from(counts) * a_buffer::WITH_COUNTING)
        }
        _ => a_buffer::LATER_ROUND,
    };
    let program = lists.program(shader, frame.has_colored_transmission());
    context.draw(lists.store_pass("store"), draws, &program.with_constant(a_buffer::STORE_FEATURES, features))
}

/// Whether to use [`composite_pixels`].
pub(super) fn sorts_once_per_pixel(frame: FrameInfo, is_shared: bool) -> bool {
    frame.device().workarounds().sort_once_per_pixel
        && is_shared
        && frame.samples() == 4
        && frame.can_resolve()
}

/// Gives the resolved picture, unless the status then says that there are unsorted pixels.
pub(super) fn composite_pixels(context: &mut Context, lists: &Lists) -> Result<()> {
    let frame = context.frame();
    let pass = lists
        .sort_pass("sort and composite", Binding::Texels)
        .bind(a_buffer_pixel::FRAME, Binding::fetched(frame.target.color()));
    let program = lists.program(&entry::A_BUFFER_PIXEL, frame.has_colored_transmission());
    context.composite_and_resolve(pass, lists.region, &program)
}
