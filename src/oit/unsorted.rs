//! `unsorted`: plain blending in the order given.

use super::context::Context;
use super::method::TransparencyMethod;
use crate::draw::Numbering;
use crate::error::Result;
use crate::gpu::Rect;

pub(super) struct Unsorted;

impl TransparencyMethod for Unsorted {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        let list = context.draw_list(region, Numbering::Unnumbered)?;
        context.blend(&list)
    }
}
