//! The stencil test.

use super::CompareOp;

named_enum! {
    /// What happens to the stored stencil value.
    pub enum StencilOp {
        /// It stays.
        Keep = "keep",
        /// It becomes 0.
        Zero = "zero",
        /// It becomes the reference.
        Replace = "replace",
        /// It rises by one, and stops at 255.
        IncrementAndClamp = "increment_and_clamp",
        /// It falls by one, and stops at 0.
        DecrementAndClamp = "decrement_and_clamp",
        /// Its bits flip.
        Invert = "invert",
        /// It rises by one, from 255 to 0.
        IncrementAndWrap = "increment_and_wrap",
        /// It falls by one, from 0 to 255.
        DecrementAndWrap = "decrement_and_wrap",
    }
}

/// The stencil test for one side of a surface: `reference & mask <compare> stored & mask`.
///
/// The reference and the two masks are dynamic state: changing them makes no new pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct StencilFace {
    /// The comparison, with the reference on its left.
    pub compare: CompareOp,
    /// The value that is compared, and that `Replace` stores.
    pub reference: u8,
    /// The bits that are compared.
    pub compare_mask: u8,
    /// The bits that may change.
    pub write_mask: u8,
    /// Applied where the stencil test fails.
    pub fail: StencilOp,
    /// Applied where the stencil test passes and the depth test fails.
    pub depth_fail: StencilOp,
    /// Applied where both pass.
    pub pass: StencilOp,
}

impl Default for StencilFace {
    fn default() -> Self {
        Self::test(CompareOp::Always, 0)
    }
}

impl StencilFace {
    /// Tests all eight bits against `reference`, and changes nothing.
    pub const fn test(compare: CompareOp, reference: u8) -> Self {
        let keep = StencilOp::Keep;
        Self {
            compare,
            reference,
            compare_mask: 255,
            write_mask: 255,
            fail: keep,
            depth_fail: keep,
            pass: keep,
        }
    }

    /// Stores `reference` wherever the draw passes the depth test.
    pub const fn write(reference: u8) -> Self {
        Self { pass: StencilOp::Replace, ..Self::test(CompareOp::Always, reference) }
    }

    /// Compares and changes only these bits.
    #[must_use]
    pub const fn with_masks(self, bits: u8) -> Self {
        Self { compare_mask: bits, write_mask: bits, ..self }
    }

    setters! { exactly
        with_compare_mask => compare_mask: u8,
        with_write_mask => write_mask: u8,
        with_fail => fail: StencilOp,
        with_depth_fail => depth_fail: StencilOp,
        with_pass => pass: StencilOp,
    }
}

/// The stencil test for both sides. The default passes everything and changes nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct StencilState {
    /// For front faces.
    pub front: StencilFace,
    /// For back faces.
    pub back: StencilFace,
}

impl StencilState {
    /// A test of its own for each side.
    pub const fn two_sided(front: StencilFace, back: StencilFace) -> Self {
        Self { front, back }
    }

    /// The same tests, with every operation turned to `Keep`.
    #[must_use]
    pub fn read_only(self) -> Self {
        let keep = StencilOp::Keep;
        let read_only = |face| StencilFace { fail: keep, depth_fail: keep, pass: keep, ..face };
        Self::two_sided(read_only(self.front), read_only(self.back))
    }
}

impl From<StencilFace> for StencilState {
    fn from(face: StencilFace) -> Self {
        Self::two_sided(face, face)
    }
}
