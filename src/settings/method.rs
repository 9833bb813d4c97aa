//! The table of transparency methods.

macro_rules! methods {
    ($($(#[$doc:meta])* $variant:ident = $name:literal, $kind:ident;)+) => {
        /// How the translucent stage is composited.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Method {
            $($(#[$doc])* $variant,)+
            /// A method of the user's own, which [`Settings::custom_method`](crate::Settings::custom_method)
            /// names. It is not in [`Self::ALL`].
            Custom,
        }

        impl Method {
            /// Every built-in method, in the order of declaration.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The name in scene files, reports and on the command line.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                    Self::Custom => "custom",
                }
            }

            /// What it promises. For `Custom` that is an estimate: a frame's report tells more.
            pub const fn kind(self) -> MethodKind {
                match self {
                    $(Self::$variant => MethodKind::$kind,)+
                    Self::Custom => MethodKind::Approximate,
                }
            }
        }
    };
}

methods! {
    /// The fastest exact route for this scene and device.
    #[default]
    Auto = "auto", Exact;
    /// Depth peeling: a pass over the geometry for each layer.
    Peel = "peel", Exact;
    /// Dual depth peeling: two layers a pass.
    DualPeel = "dual-peel", Exact;
    /// Stores every fragment in one pass, and sorts each pixel's.
    ABuffer = "a-buffer", Exact;
    /// Rasterises in compute shaders, and sorts the triangles of each tile. It stores no fragments.
    Binned = "binned", Exact;
    /// Whole objects from far to near, back faces first.
    Sorted = "sorted", Sorted;
    /// Triangles from far to near: the painter's algorithm.
    SortedTriangles = "sorted-triangles", Sorted;
    /// A tree of triangles, cut where they cross, that has a right order from any view.
    Bsp = "bsp", Sorted;
    /// The nearest [`k`](crate::Settings::k) fragments exactly, and the rest merged.
    KBuffer = "k-buffer", Approximate;
    /// A mean of the fragments, weighted by depth.
    Weighted = "weighted", Approximate;
    /// A mean that is weighted by the moments of each pixel's depths.
    Moments = "moments", Approximate;
    /// A mean that is weighted by random samples. It converges under accumulation.
    Stochastic = "stochastic", Approximate;
    /// Opaque surfaces with a dither of holes.
    ScreenDoor = "screen-door", Approximate;
    /// Plain blending in the order given: the speed limit.
    Unsorted = "unsorted", Plain;
    /// Exact, on the CPU: the ground truth. It needs no Vulkan.
    Reference = "reference", Exact;
}

named_enum! {
    /// What a method promises.
    pub enum MethodKind {
        /// The exact picture, and the same bytes on every run.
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
    /// The built-in method whose name is exactly `name`.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|method| method.name() == name)
    }

    /// Whether its kind is [`MethodKind::Exact`].
    pub const fn is_exact(self) -> bool {
        matches!(self.kind(), MethodKind::Exact)
    }
}

shown_by_name!(Method);
