//! What several methods have in common.

mod average;
mod layers;
mod parallel_planes;
mod peeling;
mod soup;

pub(super) use average::{Average, Averaging};
pub(super) use layers::Layers;
pub(super) use parallel_planes::ParallelPlanes;
pub(super) use peeling::{LEFT_OUT, NO_DEPTH, Peeler, Rounds};
pub(super) use soup::{Item, Soup, SoupKey};

use crate::error::Result;
use crate::gpu::{Pass, shader};
use crate::render::{DrawList, Program, Translucent};
use crate::state::{BlendFactor, BlendOp, BlendState};

pub(super) const KEEP_LEAST: BlendState =
    BlendState::new(BlendFactor::One, BlendFactor::One).with_op(BlendOp::Min);

/// Blends `list` into the frame in the order that it has.
pub(super) fn blend_in_order(stage: &mut Translucent, list: &DrawList) -> Result<()> {
    stage.draw_over_frame(Pass::new("blend"), list, Program::new(shader!("direct_1"), &[]))
}
