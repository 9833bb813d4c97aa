//! A window's surface, and a device that can present to it.

use super::choices::{self, PresentMode};
use super::handles::{Handles, Window, handles};
use crate::error::{About, Error, Result};
use crate::gpu::device::Device;
use crate::gpu::device_info::DeviceSelector;
use crate::gpu::driver::{DeviceOptions, LogicalDevice, devices, entry};
use ash::{khr, vk};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use std::ffi::CStr;
use std::sync::Arc;

// The window goes last: a driver may talk to its display until the device is destroyed.
pub(crate) struct Surface {
    pub(super) raw: vk::SurfaceKHR,
    pub(super) format: vk::SurfaceFormatKHR,
    pub(super) modes: Vec<PresentMode>,
    pub(super) swapchains: khr::swapchain::Device,
    functions: khr::surface::Instance,
    pub device: Device,
    _window: Arc<dyn Window>,
}

fn cannot_present(who: &str) -> Error {
    Error::NoDevice(format!("{who} cannot present to this window; choose another device, or draw to a file"))
}

impl Surface {
    /// On the device that `options` selects. Where that is left open, on any that can present.
    pub fn open(
        window: impl HasWindowHandle + HasDisplayHandle + Send + Sync + 'static,
        options: &DeviceOptions,
    ) -> Result<Self> {
        let window: Arc<dyn Window> = Arc::new(window);
        match Self::on_selected(&window, options) {
            // Of a laptop's two GPUs, the better may have no way to the screen.
            Err(error @ Error::NoDevice(_)) if matches!(options.device, DeviceSelector::Best) => {
                let on = |index| {
                    Self::on_selected(&window, &options.clone().with_device(DeviceSelector::Index(index)))
                };
                devices()?.iter().find_map(|device| on(device.index).ok()).ok_or(error)
            }
            other => other,
        }
    }

    fn on_selected(window: &Arc<dyn Window>, options: &DeviceOptions) -> Result<Self> {
        let mut refusal = cannot_present("the Vulkan driver");
        for handles in handles(&**window)? {
            match Self::with_handles(handles, window, options) {
                Err(error @ Error::NoDevice(_)) => refusal = error,
                other => return other,
            }
        }
        Err(refusal)
    }

    fn with_handles(
        (display, handle): Handles,
        window: &Arc<dyn Window>,
        options: &DeviceOptions,
    ) -> Result<Self> {
        let opened = ash_window::enumerate_required_extensions(display)
            .about("this kind of window")
            .and_then(|names| {
                // SAFETY: the names are ash's own constants.
                let names: Vec<_> = names.iter().map(|&name| unsafe { CStr::from_ptr(name) }).collect();
                Device::new(LogicalDevice::open(options, &names, &[khr::swapchain::NAME])?, options)
            });
        let device = opened.map_err(|error| match error {
            Error::Vulkan { result: vk::Result::ERROR_EXTENSION_NOT_PRESENT, .. } => {
                cannot_present("the Vulkan driver")
            }
            other => other,
        })?;
        let entry = entry()?;
        let instance = &device.logical().instance;
        // SAFETY: the instance has the extensions for this display, and the surface keeps the window alive.
        let raw = unsafe { ash_window::create_surface(entry, instance, display, handle, None) };
        let mut surface = Self {
            raw: raw.about("the window's surface")?,
            format: Default::default(),
            modes: Vec::new(),
            swapchains: khr::swapchain::Device::new(instance, device.logical().raw()),
            functions: khr::surface::Instance::new(entry, instance),
            device,
            _window: window.clone(),
        };
        surface.query_support()?;
        Ok(surface)
    }

    fn query_support(&mut self) -> Result<()> {
        let Self { functions, raw, .. } = &*self;
        let device = self.device.logical();
        let subject = "the window's surface";
        // SAFETY: the surface and the device are of one instance, and the rest is asked only if it can present.
        let (formats, modes) = unsafe {
            if !functions
                .get_physical_device_surface_support(device.physical, device.queue_family, *raw)
                .about(subject)?
            {
                return Err(cannot_present(&device.info.name));
            }
            (
                functions.get_physical_device_surface_formats(device.physical, *raw).about(subject)?,
                functions.get_physical_device_surface_present_modes(device.physical, *raw).about(subject)?,
            )
        };
        self.format = choices::format(&formats).ok_or_else(|| {
            Error::Unsupported("the window offers no format in the sRGB colour space".into())
        })?;
        self.modes = PresentMode::ALL.iter().copied().filter(|mode| modes.contains(&mode.raw())).collect();
        Ok(())
    }

    pub(super) fn capabilities(&self) -> Result<vk::SurfaceCapabilitiesKHR> {
        // SAFETY: the device can present to this surface.
        unsafe {
            self.functions.get_physical_device_surface_capabilities(self.device.logical().physical, self.raw)
        }
        .about("the window's size")
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: a `Swapchain` drops its chain first, and `device` keeps the instance alive.
        unsafe { self.functions.destroy_surface(self.raw, None) }
    }
}
