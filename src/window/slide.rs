//! Pictures that stay on the device between frames.

use crate::error::{Error, Result};
use crate::gpu::{Device, Image};
use crate::picture::Picture;
use crate::renderer::AccumulationBuffer;
use crate::state::TargetFormat;

/// A picture on a [`Presenter`](super::Presenter)'s device, which can be shown many times without being
/// drawn again.
#[derive(Default)]
pub struct Slide {
    pub(super) content: Option<Content>,
    pub(super) buffer: Option<AccumulationBuffer>,
}

pub(super) struct Content {
    pub image: Image,
    /// The picture's. An accumulated image has more bits.
    pub format: TargetFormat,
    pub origin: Origin,
}

pub(super) enum Origin {
    Drawn,
    Accumulated,
    Uploaded(Picture),
}

impl Slide {
    /// An empty slide.
    pub fn new() -> Self {
        Self::default()
    }

    /// The width and height of its picture, if it has one.
    pub fn size(&self) -> Option<[u32; 2]> {
        self.content.as_ref().map(|content| content.image.desc().size)
    }

    pub(super) fn on(&self, device: &Device) -> Result<Option<&Content>> {
        match &self.content {
            Some(content) if !content.image.is_on(device) => {
                Err(Error::Settings("the slide holds a picture from another presenter".into()))
            }
            content => Ok(content.as_ref()),
        }
    }
}

impl std::fmt::Debug for Slide {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Slide({:?})", self.size())
    }
}
