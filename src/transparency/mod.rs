//! The transparency methods.

named_enum! {
    /// How the translucent stage is composited.
    pub enum Method {
        /// .
        Auto = "auto",
        /// .
        Peel = "peel",
        /// .
        DualPeel = "dual-peel",
        /// .
        ABuffer = "a-buffer",
        /// .
        Sorted = "sorted",
        /// .
        SortedTriangles = "sorted-triangles",
        /// .
        Bsp = "bsp",
        /// .
        KBuffer = "k-buffer",
        /// .
        Weighted = "weighted",
        /// .
        Moments = "moments",
        /// .
        Stochastic = "stochastic",
        /// .
        ScreenDoor = "screen-door",
        /// .
        Unsorted = "unsorted",
        /// .
        Reference = "reference",
    }
}

named_enum! {
    /// What a method promises.
    pub enum MethodKind {
        /// The exact picture.
        Exact = "exact",
        /// Alpha blending after a sort.
        Sorted = "sorted",
        /// An estimate, in fixed memory.
        Approximate = "approximate",
        /// Blending in the order given.
        Plain = "plain",
    }
}

impl Method {
    /// What it promises.
    pub const fn kind(self) -> MethodKind {
        match self {
            Self::Auto | Self::Peel | Self::DualPeel | Self::ABuffer | Self::Reference => MethodKind::Exact,
            Self::Sorted | Self::SortedTriangles | Self::Bsp => MethodKind::Sorted,
            Self::Unsorted => MethodKind::Plain,
            _ => MethodKind::Approximate,
        }
    }
}
