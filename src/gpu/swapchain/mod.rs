//! Presenting to a window, with two frames in flight.

mod chain;
mod choices;
mod handles;
mod surface;

pub use choices::PresentMode;
pub(crate) use surface::Surface;

use super::access::Use;
use super::owned::Owned;
use super::{Device, Geometry, Image, Pipelines, Recorder, STREAMS, Stream};
use crate::error::{About, Result};
use ash::vk;
use chain::{Chain, semaphore};
use std::sync::Arc;

/// A window that is being resized can outdate a swapchain as soon as it is made.
const MOST_ATTEMPTS: usize = 3;

/// What became of a picture that was presented.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Presented {
    /// It is on its way to the screen.
    Shown,
    /// The window has no pixels, as when it is minimized. Present again once it has been resized.
    Paused,
    /// The window kept changing, or had no image to spare. Present again.
    Missed,
}

/// One frame in flight. Once its recorder has finished, its semaphore is free again.
struct Turn {
    recorder: Recorder,
    acquired: Owned<vk::Semaphore>,
}

// Fields drop in this order: the frames, the images that they draw to, and then the surface.
pub(crate) struct Swapchain {
    turns: [Turn; 2],
    chain: Option<Chain>,
    surface: Surface,
    pub wanted_mode: PresentMode,
}

impl Swapchain {
    /// `pipelines` are those of the surface's device.
    pub fn new(surface: Surface, pipelines: &Arc<Pipelines>) -> Result<Self> {
        let turn = || -> Result<Turn> {
            let acquired = semaphore(&pipelines.device, "an image is acquired")?;
            Ok(Turn { recorder: Recorder::new(pipelines.clone())?, acquired })
        };
        Ok(Self { turns: [turn()?, turn()?], chain: None, surface, wanted_mode: PresentMode::Fifo })
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.surface.device
    }

    pub fn modes(&self) -> &[PresentMode] {
        &self.surface.modes
    }

    pub fn mode(&self) -> PresentMode {
        choices::mode(self.wanted_mode, self.modes())
    }

    /// Has `paint` fill the next image of a window that is thought to be of `size`, and presents it.
    pub fn present(
        &mut self,
        size: [u32; 2],
        mut paint: impl FnMut(&mut Recorder, &Arc<Image>) -> Result<()>,
    ) -> Result<Presented> {
        for _ in 0..MOST_ATTEMPTS {
            match self.attempt(size, &mut paint)? {
                Presented::Missed => {}
                presented => return Ok(presented),
            }
        }
        Ok(Presented::Missed)
    }

    fn attempt(
        &mut self,
        size: [u32; 2],
        paint: &mut dyn FnMut(&mut Recorder, &Arc<Image>) -> Result<()>,
    ) -> Result<Presented> {
        let mode = self.mode();
        if !self.chain.as_ref().is_some_and(|chain| chain.suits(size, mode)) {
            self.settle()?;
            self.chain = Chain::new(&self.surface, size, mode, self.chain.take())?;
        }
        let Some(chain) = &mut self.chain else { return Ok(Presented::Paused) };
        self.turns.swap(0, 1);
        let Turn { recorder, acquired } = &mut self.turns[0];
        recorder.begin_frame(false)?;
        let Some(index) = chain.acquire(acquired)? else { return Ok(Presented::Missed) };
        let slot = &chain.slots[index as usize];
        let submitted = paint(recorder, &slot.image).and_then(|()| {
            recorder.use_image(&slot.image, Use::anything(vk::ImageLayout::PRESENT_SRC_KHR), false);
            recorder.submit_between(&[at_any_stage(acquired)], &[at_any_stage(&slot.painted)])
        });
        if let Err(error) = submitted {
            // The image is given back only by replacing its chain.
            chain.is_outdated = true;
            unsignal(acquired)?;
            return Err(error);
        }
        Ok(if chain.present(index)? { Presented::Shown } else { Presented::Missed })
    }

    /// Waits until nothing uses the images and their semaphores. No fence covers presentation.
    fn settle(&mut self) -> Result<()> {
        // SAFETY: the lock gives sole use of the queue.
        unsafe { self.device().raw().queue_wait_idle(*self.device().queue()) }
            .about("waiting for a window")?;
        self.turns.iter_mut().try_for_each(|turn| turn.recorder.wait())
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        // If this fails the device is lost, and a lost device has finished with everything.
        let _ = self.settle();
    }
}

fn at_any_stage(semaphore: &Owned<vk::Semaphore>) -> vk::SemaphoreSubmitInfo<'static> {
    vk::SemaphoreSubmitInfo::default()
        .semaphore(semaphore.handle)
        .stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)
}

/// Consumes a signal that no frame will wait for, so that the semaphore can be used again.
fn unsignal(semaphore: &Owned<vk::Semaphore>) -> Result<()> {
    let (device, waits) = (&semaphore.device, [at_any_stage(semaphore)]);
    let (queue, submit) = (device.queue(), vk::SubmitInfo2::default().wait_semaphore_infos(&waits));
    // SAFETY: an acquire has been asked to signal the semaphore, and the lock gives sole use of the queue.
    unsafe {
        device.raw().queue_submit2(*queue, &[submit], vk::Fence::null()).about("abandoning a frame")?;
        device.raw().queue_wait_idle(*queue).about("abandoning a frame")
    }
}

impl Geometry {
    /// For a vertex shader that fetches its own vertices, by indices that the CPU wrote.
    pub fn without_buffers() -> Self {
        Self {
            streams: [Stream { format: vk::Format::UNDEFINED, stride: 0 }; STREAMS],
            present: 0,
            vertices: 0,
            sources: Default::default(),
            indices: None,
            range: 0..0,
            vertex_offset: 0,
            owner: None,
        }
    }
}
