//! Finding the nearest depth by blending into a float image, which leaves the depth buffer to the base stage.

use crate::gpu::Load;
use crate::shaders::common::NO_DEPTH;
use crate::state::{BlendFactor, BlendOp, BlendState};

pub(super) const KEEP_MINIMUM: BlendState =
    BlendState::new(BlendFactor::One, BlendFactor::One).with_op(BlendOp::Min);
pub(super) const CLEAR_BEYOND_FAR: Load = Load::Clear([NO_DEPTH; 4]);
pub(super) const CLEAR_BEFORE_NEAR: Load = Load::Clear([-NO_DEPTH; 4]);
