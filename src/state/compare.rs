//! The comparisons of the alpha, depth and stencil tests.

named_enum! {
    /// A test of an incoming value against a stored one: `Less` passes where incoming < stored.
    pub enum CompareOp {
        /// Never passes.
        Never = "never",
        /// `<`
        Less = "less",
        /// `=`
        Equal = "equal",
        /// `≤`
        LessOrEqual = "less_or_equal",
        /// `>`
        Greater = "greater",
        /// `≠`
        NotEqual = "not_equal",
        /// `≥`
        GreaterOrEqual = "greater_or_equal",
        /// Always passes.
        Always = "always",
    }
}
