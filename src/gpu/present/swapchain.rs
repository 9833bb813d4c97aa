//! Presenting to a window, with two frames in flight.

use super::chain::{Chain, semaphore};
use super::choices::{self, PresentMode};
use super::surface::Surface;
use crate::error::{About, Result};
use crate::gpu::command::{Recorder, Submission};
use crate::gpu::device::Device;
use crate::gpu::driver::Owned;
use crate::gpu::resource::Image;
use ash::vk;

/// A window that is being resized can outdate a swapchain as soon as it is made.
const MAX_ATTEMPTS: usize = 3;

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

/// One frame in flight. Once its submission has finished, its semaphore is free again.
struct Frame {
    submission: Submission,
    acquired: Owned<vk::Semaphore>,
}

// Fields drop in this order: the frames, the images that they draw to, and then the surface.
pub(crate) struct Swapchain {
    frames: [Frame; 2],
    chain: Option<Chain>,
    surface: Surface,
    pub wanted_mode: PresentMode,
}

impl Swapchain {
    pub fn new(surface: Surface) -> Result<Self> {
        let frame = || -> Result<Frame> {
            let acquired = semaphore(surface.device.logical(), "an image is acquired")?;
            Ok(Frame { submission: Submission::new(&surface.device)?, acquired })
        };
        Ok(Self { frames: [frame()?, frame()?], chain: None, surface, wanted_mode: PresentMode::Fifo })
    }

    pub fn device(&self) -> &Device {
        &self.surface.device
    }

    pub fn modes(&self) -> &[PresentMode] {
        &self.surface.modes
    }

    pub fn mode(&self) -> PresentMode {
        choices::mode(self.wanted_mode, self.modes())
    }

    /// Has `draw` fill the next image of a window that is thought to be of `size`, and presents it.
    pub fn present(
        &mut self,
        size: [u32; 2],
        mut draw: impl FnMut(&mut Recorder, &Image) -> Result<()>,
    ) -> Result<Presented> {
        for _ in 0..MAX_ATTEMPTS {
            match self.attempt(size, &mut draw)? {
                Presented::Missed => {}
                presented => return Ok(presented),
            }
        }
        Ok(Presented::Missed)
    }

    fn attempt(
        &mut self,
        size: [u32; 2],
        draw: &mut dyn FnMut(&mut Recorder, &Image) -> Result<()>,
    ) -> Result<Presented> {
        let mode = self.mode();
        if !self.chain.as_ref().is_some_and(|chain| chain.suits(size, mode)) {
            self.wait_idle()?;
            self.chain = Chain::new(&self.surface, size, mode, self.chain.take())?;
        }
        let Some(chain) = &mut self.chain else { return Ok(Presented::Paused) };
        self.frames.swap(0, 1);
        let Frame { submission, acquired } = &mut self.frames[0];
        submission.begin_frame(false)?;
        let Some(index) = chain.acquire(acquired)? else { return Ok(Presented::Missed) };
        let slot = &chain.slots[index as usize];
        let submitted = draw(&mut Recorder::new(submission), &slot.image).and_then(|()| {
            submission.release(&slot.image, vk::ImageLayout::PRESENT_SRC_KHR);
            submission.submit_with_semaphores(&[at_any_stage(acquired)], &[at_any_stage(&slot.drawn)])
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
    fn wait_idle(&mut self) -> Result<()> {
        let device = self.device().logical();
        // SAFETY: the lock gives sole use of the queue.
        unsafe { device.raw().queue_wait_idle(*device.queue()) }.about("waiting for a window")?;
        self.frames.iter_mut().try_for_each(|frame| frame.submission.wait())
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        // If this fails the device is lost, and a lost device has finished with everything.
        let _ = self.wait_idle();
    }
}

fn at_any_stage(semaphore: &Owned<vk::Semaphore>) -> vk::SemaphoreSubmitInfo<'static> {
    vk::SemaphoreSubmitInfo::default()
        .semaphore(semaphore.handle)
        .stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)
}

/// Consumes a signal that no frame will wait for, so that the semaphore can be used again.
fn unsignal(semaphore: &Owned<vk::Semaphore>) -> Result<()> {
    let device = &semaphore.device;
    let waits = [at_any_stage(semaphore)];
    let submit = vk::SubmitInfo2::default().wait_semaphore_infos(&waits);
    let queue = device.queue();
    // SAFETY: an acquire has been asked to signal the semaphore, and the lock gives sole use of the queue.
    unsafe {
        device.raw().queue_submit2(*queue, &[submit], vk::Fence::null()).about("abandoning a frame")?;
        device.raw().queue_wait_idle(*queue).about("abandoning a frame")
    }
}
