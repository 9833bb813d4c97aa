//! `unsorted`: see `shaders/direct.glsl`.

use super::Technique;
use super::shared::blend_in_order;
use crate::error::Result;
use crate::render::{Numbering, Translucent};

#[derive(Default)]
pub(super) struct Unsorted;

impl Technique for Unsorted {
    fn composite(&mut self, stage: &mut Translucent) -> Result<()> {
        let list = stage.list(Numbering::Unnumbered)?;
        blend_in_order(stage, &list)
    }
}
