//! A draw or a clear, as one entry of a scene.

use super::{Clear, Draw, Stage};

/// One entry in a scene's ordered list.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "nearly every step is a draw")]
pub enum Step {
    /// Draws a mesh.
    Draw(Draw),
    /// Clears colour, depth or stencil.
    Clear(Clear),
}

impl Step {
    /// The draw, if this is one.
    pub fn as_draw(&self) -> Option<&Draw> {
        if let Self::Draw(draw) = self { Some(draw) } else { None }
    }

    /// The stage that this step runs in.
    pub fn stage(&self) -> Stage {
        match self {
            Self::Draw(draw) => draw.effective_stage(),
            Self::Clear(clear) => clear.stage,
        }
    }
}

impl From<Draw> for Step {
    fn from(draw: Draw) -> Self {
        Self::Draw(draw)
    }
}

impl From<Clear> for Step {
    fn from(clear: Clear) -> Self {
        Self::Clear(clear)
    }
}
