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
use crate::settings::Method;

/// A method's work on the GPU, and what it remembers from frame to frame.
pub(crate) trait Technique: Send {
    /// The method that would run, where that is not the one that was asked for.
    fn method(&self, stage: &Translucent) -> Method {
        stage.job.settings.method
    }

    /// Lays the translucent draws over the frame's first colour attachment.
    fn composite(&mut self, stage: &mut Translucent) -> Result<()>;
}

impl Method {
    pub(crate) fn technique(self) -> Result<Box<dyn Technique>> {
        match self {
            Self::Auto => Ok(Box::<auto::Auto>::default()),
            Self::Peel => Ok(Box::<peel::Peel>::default()),
            Self::DualPeel => Ok(Box::<dual_peel::DualPeel>::default()),
            Self::ABuffer => Ok(Box::<a_buffer::ABuffer>::default()),
            Self::Sorted => Ok(Box::<sorted::Sorted>::default()),
            Self::SortedTriangles => Ok(Box::<sorted_triangles::SortedTriangles>::default()),
            Self::Bsp => Ok(Box::<bsp::Bsp>::default()),
            Self::KBuffer => Ok(Box::<k_buffer::KBuffer>::default()),
            Self::Weighted => Ok(Box::<weighted::Weighted>::default()),
            Self::Moments => Ok(Box::<moments::Moments>::default()),
            Self::Stochastic => Ok(Box::<stochastic::Stochastic>::default()),
            Self::ScreenDoor => Ok(Box::<screen_door::ScreenDoor>::default()),
            Self::Unsorted => Ok(Box::<unsorted::Unsorted>::default()),
            Self::Reference | Self::Custom => Err(Error::Settings(
                "the reference method draws on the CPU, not into a command buffer".into(),
            )),
        }
    }
}
