//! The entries of a draw list whose order a method chooses.

use crate::scene::Draw;
use crate::state::CullMode;

/// One of a frame's translucent draws, or a part of one. [`Context::ordered_draw_list`] has an example.
///
/// [`Context::ordered_draw_list`]: crate::oit::Context::ordered_draw_list
#[derive(Clone, Copy, Debug)]
pub struct DrawItem<'a> {
    pub(crate) draw: &'a Draw,
    /// Its place in the scene, unless a built-in method made it.
    pub(crate) step: Option<usize>,
    pub(super) cull: Option<CullMode>,
    /// `None` for all, in their own order.
    pub(super) primitives: Option<&'a [u32]>,
}

impl<'a> DrawItem<'a> {
    pub(crate) fn new(draw: &'a Draw, step: Option<usize>) -> Self {
        Self { draw, step, cull: None, primitives: None }
    }

    /// The scene's draw.
    pub fn draw(&self) -> &'a Draw {
        self.draw
    }

    /// Drops these faces, whatever the draw's own state says.
    #[must_use]
    pub fn with_cull(self, cull: CullMode) -> Self {
        Self { cull: Some(cull), ..self }
    }

    /// Draws only the mesh's primitives with these numbers, in this order. Not for a host's geometry.
    #[must_use]
    pub fn with_primitives(self, primitives: &'a [u32]) -> Self {
        Self { primitives: Some(primitives), ..self }
    }
}
