//! `weighted`: see `shaders/weighted.glsl`.

use super::Technique;
use super::shared::{Average, Averaging};
use crate::error::Result;
use crate::gpu::{Pass, shader};
use crate::render::{Numbering, Translucent};

#[derive(Default)]
pub(super) struct Weighted;

impl Technique for Weighted {
    fn composite(&mut self, stage: &mut Translucent) -> Result<()> {
        let (list, average, averaging) =
            (stage.list(Numbering::Unnumbered)?, Average::new(stage)?, Averaging::new(stage));
        average.add(stage, Pass::new("weigh").uniform(&averaging), &list, shader!("weighted"), [0; 2])?;
        average.lay_over_frame(stage, false)
    }
}
