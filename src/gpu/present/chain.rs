//! One `VkSwapchainKHR`: the images of a window at one size.

use super::choices::{self, PresentMode};
use super::surface::Surface;
use crate::error::{About, Result};
use crate::gpu::device::Device;
use crate::gpu::driver::{LogicalDevice, Owned};
use crate::gpu::resource::{Image, ImageDesc};
use ash::{khr, vk};
use std::sync::Arc;

/// Some window systems hold back a hidden window's images for as long as it is hidden.
const ACQUIRE_NANOSECONDS: u64 = 1_000_000_000;

pub(super) fn semaphore(device: &Arc<LogicalDevice>, name: &str) -> Result<Owned<vk::Semaphore>> {
    // SAFETY: no preconditions.
    Owned::new(device, name, || unsafe { device.raw().create_semaphore(&Default::default(), None) })
}

pub(super) struct Slot {
    pub image: Image,
    /// Each image has its own: only acquiring the image again shows that its presentation has waited for it.
    pub drawn: Owned<vk::Semaphore>,
    _view: Owned<vk::ImageView>,
}

impl Slot {
    /// # Safety
    /// `raw` is an image of a swapchain of `device`, and matches `desc`.
    unsafe fn new(device: &Device, raw: vk::Image, desc: ImageDesc) -> Result<Self> {
        // SAFETY: the caller's promise.
        let view = unsafe { Image::view_of(device.logical(), "a window's image", raw, desc, 1) }?;
        // SAFETY: a chain is dropped only when the queue is idle.
        let image = unsafe { Image::borrowed(device, raw, view.handle, desc, vk::ImageLayout::UNDEFINED) };
        Ok(Self { image, drawn: semaphore(device.logical(), "an image is drawn")?, _view: view })
    }
}

/// The queue must be idle when one is dropped.
pub(super) struct Chain {
    pub slots: Vec<Slot>,
    pub is_outdated: bool,
    made_for: ([u32; 2], PresentMode),
    raw: vk::SwapchainKHR,
    functions: khr::swapchain::Device,
    device: Arc<LogicalDevice>,
}

impl Chain {
    /// `None` while the window has no pixels.
    pub fn new(
        surface: &Surface,
        size: [u32; 2],
        mode: PresentMode,
        old: Option<Self>,
    ) -> Result<Option<Self>> {
        use vk::{CompositeAlphaFlagsKHR as Alpha, SurfaceTransformFlagsKHR as Transform};
        let device = surface.device.logical();
        let offered = surface.capabilities()?;
        let Some([width, height]) = choices::extent(&offered, size) else { return Ok(None) };
        // Alpha is always 1, so any of these will do.
        let alpha = [Alpha::OPAQUE, Alpha::PRE_MULTIPLIED, Alpha::POST_MULTIPLIED]
            .into_iter()
            .find(|&alpha| offered.supported_composite_alpha.contains(alpha));
        let can_stay_upright = offered.supported_transforms.contains(Transform::IDENTITY);
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(surface.raw)
            .min_image_count(choices::image_count(&offered))
            .image_format(surface.format.format)
            .image_color_space(surface.format.color_space)
            .image_extent(vk::Extent2D { width, height })
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .pre_transform(if can_stay_upright { Transform::IDENTITY } else { offered.current_transform })
            .composite_alpha(alpha.unwrap_or(Alpha::INHERIT))
            .present_mode(mode.raw())
            .clipped(true)
            .old_swapchain(old.as_ref().map_or(vk::SwapchainKHR::null(), |old| old.raw));
        // SAFETY: the surface offers each of these values, and `old` is its only other swapchain.
        let create = || unsafe { surface.swapchains.create_swapchain(&info, None) };
        let raw = device.probe.may_create().and_then(|()| create()).about("the swapchain")?;
        device.probe.add(0);
        let mut chain = Self {
            slots: Vec::new(),
            is_outdated: false,
            made_for: (size, mode),
            raw,
            functions: surface.swapchains.clone(),
            device: device.clone(),
        };
        let desc = ImageDesc::new([width, height], info.image_format);
        log::info!("swapchain: {width}x{height}, {:?}, {mode}", desc.format);
        // SAFETY: the swapchain was just made.
        let images = unsafe { chain.functions.get_swapchain_images(raw) }.about("the swapchain's images")?;
        // SAFETY: the images were made from `info`.
        let slot = |image| unsafe { Slot::new(&surface.device, image, desc) };
        chain.slots = images.into_iter().map(slot).collect::<Result<_>>()?;
        Ok(Some(chain))
    }

    pub fn suits(&self, size: [u32; 2], mode: PresentMode) -> bool {
        !self.is_outdated && self.made_for == (size, mode)
    }

    /// The next slot's index. Only if there is one will `signal` be signalled.
    pub fn acquire(&mut self, signal: &Owned<vk::Semaphore>) -> Result<Option<u32>> {
        // SAFETY: the caller has waited for the last frame that used the semaphore.
        let acquired = unsafe {
            self.functions.acquire_next_image(self.raw, ACQUIRE_NANOSECONDS, signal.handle, vk::Fence::null())
        };
        self.note_outdated(acquired, "acquiring a window's image")
    }

    /// Whether the window took the image, whose `drawn` a submitted frame must signal.
    pub fn present(&mut self, index: u32) -> Result<bool> {
        let waits = [self.slots[index as usize].drawn.handle];
        let chains = [self.raw];
        let indices = [index];
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&waits).swapchains(&chains).image_indices(&indices);
        // SAFETY: the image is acquired, its frame leaves it ready to present, and the lock gives sole use of the queue.
        let presented = unsafe { self.functions.queue_present(*self.device.queue(), &info) };
        Ok(self.note_outdated(presented.map(|is_suboptimal| ((), is_suboptimal)), "presenting")?.is_some())
    }

    /// Notes whether the window has changed, which is no error.
    fn note_outdated<T>(
        &mut self,
        result: Result<(T, bool), vk::Result>,
        subject: &str,
    ) -> Result<Option<T>> {
        self.is_outdated |= !matches!(result, Ok((_, false)) | Err(vk::Result::TIMEOUT));
        match result {
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR | vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(None),
            other => other.map(|(value, _)| Some(value)).about(subject),
        }
    }
}

impl Drop for Chain {
    fn drop(&mut self) {
        self.slots.clear();
        self.device.probe.remove(0);
        // SAFETY: the queue is idle, and the images' views are gone.
        unsafe { self.functions.destroy_swapchain(self.raw, None) }
    }
}
