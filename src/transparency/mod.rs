//! The transparency methods. Each is one file here, one shader, and one line in the table below.

mod a_buffer;
mod auto;
mod bsp;
mod dual_peel;
mod k_buffer;
mod moments;
mod peel;
mod screen_door;
mod shared;
mod sorted;
mod sorted_triangles;
mod stochastic;
mod unsorted;
mod weighted;

use crate::error::{Error, Result};
use crate::render::Translucent;

/// A method's work on the GPU, and what it remembers from frame to frame.
pub(crate) trait Technique: Send {
    /// The method that would run, where that is not the one that was asked for.
    fn method(&self, stage: &Translucent) -> Method {
        stage.job.settings.method
    }

    /// Lays the translucent draws over the frame's first colour attachment.
    fn composite(&mut self, stage: &mut Translucent) -> Result<()>;
}

macro_rules! methods {
    ($($(#[$doc:meta])* $variant:ident = $name:literal, $kind:ident, $technique:ty;)+) => {
        named_enum! {
            /// How the translucent stage is composited.
            #[derive(Default)]
            pub enum Method {
                $($(#[$doc])* $variant = $name,)+
                /// Exact, on the CPU: the ground truth. It needs no Vulkan.
                Reference = "reference",
            }
        }

        impl Method {
            /// What it promises.
            pub const fn kind(self) -> MethodKind {
                match self {
                    $(Self::$variant => MethodKind::$kind,)+
                    Self::Reference => MethodKind::Exact,
                }
            }

            pub(crate) fn technique(self) -> Result<Box<dyn Technique>> {
                match self {
                    $(Self::$variant => Ok(Box::<$technique>::default()),)+
                    Self::Reference => Err(Error::Settings("the reference method draws on the CPU, not into a command buffer".into())),
                }
            }
        }
    };
}

methods! {
    /// The fastest exact route for this scene and device.
    #[default]
    Auto = "auto", Exact, auto::Auto;
    /// Depth peeling: a pass over the geometry for each layer.
    Peel = "peel", Exact, peel::Peel;
    /// Dual depth peeling: two layers a pass.
    DualPeel = "dual-peel", Exact, dual_peel::DualPeel;
    /// Stores every fragment in one pass, and sorts each pixel's.
    ABuffer = "a-buffer", Exact, a_buffer::ABuffer;
    /// Whole objects from far to near, back faces first.
    Sorted = "sorted", Sorted, sorted::Sorted;
    /// Triangles from far to near: the painter's algorithm.
    SortedTriangles = "sorted-triangles", Sorted, sorted_triangles::SortedTriangles;
    /// A tree of triangles, cut where they cross, that has a right order from any view.
    Bsp = "bsp", Sorted, bsp::Bsp;
    /// The nearest [`k`](crate::Settings::k) fragments exactly, and the rest merged.
    KBuffer = "k-buffer", Approximate, k_buffer::KBuffer;
    /// A mean of the fragments, weighted by depth.
    Weighted = "weighted", Approximate, weighted::Weighted;
    /// A mean that is weighted by the moments of each pixel's depths.
    Moments = "moments", Approximate, moments::Moments;
    /// A mean that is weighted by random samples. It converges under accumulation.
    Stochastic = "stochastic", Approximate, stochastic::Stochastic;
    /// Opaque surfaces with a dither of holes.
    ScreenDoor = "screen-door", Approximate, screen_door::ScreenDoor;
    /// Plain blending in the order given: the speed limit.
    Unsorted = "unsorted", Plain, unsorted::Unsorted;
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
    /// Whether its kind is [`MethodKind::Exact`].
    pub const fn is_exact(self) -> bool {
        matches!(self.kind(), MethodKind::Exact)
    }
}
