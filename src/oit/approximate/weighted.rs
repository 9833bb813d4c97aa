//! `weighted`: see `shaders/oit/approximate/weighted.glsl`.

use super::average::{Average, average_parameters, average_pass};
use crate::draw::{FragmentProgram, Numbering};
use crate::error::Result;
use crate::gpu::Rect;
use crate::oit::context::Context;
use crate::oit::method::TransparencyMethod;
use crate::shaders::entry;

pub(in crate::oit) struct Weighted;

impl TransparencyMethod for Weighted {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        let list = context.draw_list(region, Numbering::Unnumbered)?;
        let average = Average::new(context)?;
        let parameters = average_parameters(context.frame());
        average.sum(
            context,
            average_pass("weigh", &parameters),
            &list,
            FragmentProgram::new(&entry::WEIGHTED),
        )?;
        average.composite(context, region, false)
    }
}
