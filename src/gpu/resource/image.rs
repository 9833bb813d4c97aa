//! Images.

use super::access::{Tracking, Use};
use super::memory::{MemoryBlock, check_size};
use crate::error::{About, Error, Result, ensure_usage};
use crate::gpu::device::Device;
use crate::gpu::device_info::DeviceInfo;
use crate::gpu::driver::{LogicalDevice, MemoryRequest, MemoryUse, Owned};
use crate::gpu::format::{depth_format, format_bytes, is_integer};
use crate::gpu::rect::Rect;
use ash::vk::{self, ImageAspectFlags as Aspect, ImageUsageFlags as Usage};
use std::sync::{Arc, OnceLock};

/// The size, format and samples of an [`Image`].
///
/// ```
/// use pellucid::{gpu::ImageDesc, state::DepthFormat};
/// let desc = ImageDesc::new([640, 480], DepthFormat::D24S8).with_samples(4);
/// assert_eq!(desc.format, pellucid::ash::vk::Format::D24_UNORM_S8_UINT);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImageDesc {
    /// Width and height, in pixels.
    pub size: [u32; 2],
    /// A depth format other than `D16_UNORM_S8_UINT`, or a format of colour: `R8`, `R8G8`, `R8G8B8A8`,
    /// `B8G8R8A8`, `A2B10G10R10_UNORM`, `B10G11R11_UFLOAT`, or one, two or four floats of 16 or 32 bits.
    pub format: vk::Format,
    /// Samples a pixel. Default: 1.
    pub samples: u32,
}

impl ImageDesc {
    /// With one sample. `format` may be a [`TargetFormat`](crate::state::TargetFormat) or a
    /// [`DepthFormat`](crate::state::DepthFormat) too.
    pub fn new(size: [u32; 2], format: impl Into<vk::Format>) -> Self {
        Self { size, format: format.into(), samples: 1 }
    }

    setters! { exactly
        with_samples => samples: u32,
    }

    pub(crate) fn pixels(&self) -> u64 {
        Rect::of_size(self.size).area()
    }

    /// Without the driver's padding. It is 0 for a host's image in a format that we do not know.
    pub(crate) fn bytes(&self) -> u64 {
        self.pixels() * u64::from(self.samples) * format_bytes(self.format).unwrap_or(0)
    }

    pub(in crate::gpu) fn aspects(&self) -> Aspect {
        match depth_format(self.format) {
            None => Aspect::COLOR,
            Some(depth) if depth.has_stencil() => Aspect::DEPTH | Aspect::STENCIL,
            Some(_) => Aspect::DEPTH,
        }
    }

    fn attachment_usage(&self) -> Usage {
        if self.aspects() == Aspect::COLOR {
            Usage::COLOR_ATTACHMENT
        } else {
            Usage::DEPTH_STENCIL_ATTACHMENT
        }
    }

    /// The layout that it has while it is drawn to.
    pub(crate) fn attachment_layout(&self) -> vk::ImageLayout {
        if self.aspects() == Aspect::COLOR {
            Use::COLOR_ATTACHMENT.layout
        } else {
            Use::DEPTH_ATTACHMENT.layout
        }
    }

    pub(in crate::gpu) fn subresources(&self, level_count: u32) -> vk::ImageSubresourceRange {
        vk::ImageSubresourceRange {
            aspect_mask: self.aspects(),
            level_count,
            layer_count: 1,
            ..Default::default()
        }
    }

    fn is_supported(&self, device: &LogicalDevice, usage: Usage) -> bool {
        // SAFETY: the format is one of Vulkan 1.0's or a host's, and the physical device is this instance's.
        let properties = unsafe {
            device.instance.get_physical_device_image_format_properties(
                device.physical,
                self.format,
                vk::ImageType::TYPE_2D,
                vk::ImageTiling::OPTIMAL,
                usage,
                vk::ImageCreateFlags::empty(),
            )
        };
        properties.is_ok_and(|properties| properties.sample_counts.as_raw() & self.samples != 0)
    }

    fn can_be_sampled(&self, device: &LogicalDevice) -> bool {
        self.is_supported(device, self.attachment_usage() | Usage::SAMPLED | Usage::TRANSFER_SRC)
    }

    /// Refuses an image that `device` cannot make.
    fn check(&self, device: &LogicalDevice, name: &str, usage: Usage) -> Result<()> {
        let Self { size: [width, height], format, samples } = *self;
        let DeviceInfo { name: device_name, limits, .. } = &device.info;
        ensure_usage!(width > 0 && height > 0, "{name} is {width}x{height}, and so has no pixels");
        ensure_usage!(
            samples.is_power_of_two(),
            "the samples of {name} must be a power of two, not {samples}"
        );
        let is_attachment = usage.contains(self.attachment_usage());
        let [max_width, max_height] =
            if is_attachment { limits.framebuffer_size } else { [limits.texture_size; 2] };
        if width > max_width || height > max_height {
            return Err(Error::Unsupported(format!(
                "{name} is {width}x{height}, but the largest that {device_name} takes is {max_width}x{max_height}; use a smaller size"
            )));
        }
        if !self.is_supported(device, usage) {
            return Err(Error::Unsupported(format!(
                "{device_name} cannot make {name} as {format:?} with {samples} samples a pixel"
            )));
        }
        check_size(device, name, self.bytes())
    }
}

pub(crate) struct ImageData {
    pub name: String,
    pub view: vk::ImageView,
    /// Those of [`Image::aspect_views`]. `None` unless it is a depth image that shaders can read.
    aspect_views: Option<OnceLock<Vec<Owned<vk::ImageView>>>>,
    pub raw: vk::Image,
    pub tracking: Tracking,
    pub levels: u32,
    pub usage: Usage,
    desc: ImageDesc,
    /// `None` for the image of a host or a swapchain.
    _owned: Option<(Owned<vk::ImageView>, Owned<vk::Image>, MemoryBlock)>,
    device: Arc<LogicalDevice>,
}

/// A two-dimensional image in device memory. Clones are the same image.
///
/// [`Image::new`] makes an attachment. A texture comes from
/// [`Recorder::upload_texture`](crate::gpu::Recorder::upload_texture).
///
/// ```
#[doc = gpu_example!()]
/// let desc = ImageDesc::new([2, 1], device.info().depth_format());
/// let depth = Image::new(&device, "depth and stencil", desc)?;
/// let copy = queue.run(|recorder| {
///     let pass = Pass::new("clear").depth(&depth, DepthUse::Clear { depth: 1.0, stencil: 9 });
///     recorder.render(&pass, |_| Ok(()))?;
///     recorder.download_image(&depth)
/// })?;
/// assert_eq!(copy.bytes()?[8..], [9, 9]);
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone)]
pub struct Image(pub(in crate::gpu) Arc<ImageData>);

impl Image {
    /// An attachment, whose contents are undefined. It can be downloaded and, unless it holds depth,
    /// sampled. `name` appears in errors and capture tools.
    pub fn new(device: &Device, name: &str, desc: ImageDesc) -> Result<Self> {
        Self::attachment(device, name, desc, desc.aspects() == Aspect::COLOR)
    }

    /// A depth image that compute shaders can read, if the device allows it. That may cost it its compression.
    pub(in crate::gpu) fn sampled_depth(device: &Device, name: &str, desc: ImageDesc) -> Result<Self> {
        Self::attachment(device, name, desc, desc.can_be_sampled(device.logical()))
    }

    fn attachment(device: &Device, name: &str, desc: ImageDesc, is_sampled: bool) -> Result<Self> {
        let sampled = if is_sampled { Usage::SAMPLED } else { Usage::empty() };
        Self::with_usage(device, name, desc, 1, desc.attachment_usage() | sampled | Usage::TRANSFER_SRC)
    }

    /// Its size, format and samples.
    pub fn desc(&self) -> ImageDesc {
        self.0.desc
    }

    /// An attachment like a host's, in any format that the device can draw to.
    pub(crate) fn stand_in(device: &Device, name: &str, desc: ImageDesc, is_sampled: bool) -> Result<Self> {
        ensure_usage!(desc.format != vk::Format::UNDEFINED, "{name} has no format");
        let sampled = if is_sampled { Usage::SAMPLED } else { Usage::empty() };
        Self::create(device, name, desc, 1, desc.attachment_usage() | sampled)
    }

    /// `levels` is at most the length of a full mipmap chain.
    pub(in crate::gpu) fn with_usage(
        device: &Device,
        name: &str,
        desc: ImageDesc,
        levels: u32,
        usage: Usage,
    ) -> Result<Self> {
        if format_bytes(desc.format).is_none() || is_integer(desc.format) {
            return Err(Error::Unsupported(format!(
                "{name} is {:?}, but an image has one of the formats that `ImageDesc::format` lists",
                desc.format
            )));
        }
        Self::create(device, name, desc, levels, usage)
    }

    fn create(device: &Device, name: &str, desc: ImageDesc, levels: u32, usage: Usage) -> Result<Self> {
        let device = device.logical();
        desc.check(device, name, usage)?;
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(desc.format)
            .extent(vk::Extent3D { width: desc.size[0], height: desc.size[1], depth: 1 })
            .mip_levels(levels)
            .array_layers(1)
            .samples(vk::SampleCountFlags::from_raw(desc.samples))
            .usage(usage);
        // SAFETY: the device has just said that it can make this image.
        let raw = Owned::new(device, name, || unsafe { device.raw().create_image(&info, None) })?;
        // SAFETY: the image was just made.
        let requirements = unsafe { device.raw().get_image_memory_requirements(raw.handle) };
        let memory = MemoryBlock::new(
            device,
            &MemoryRequest { name, requirements, usage: MemoryUse::Device, linear: false },
        )?;
        let (handle, offset) = memory.memory_and_offset();
        // SAFETY: the memory meets the image's requirements, and lives as long as the image.
        unsafe { device.raw().bind_image_memory(raw.handle, handle, offset) }.about(name)?;
        // SAFETY: the image is bound, and was made from `desc` and `levels`.
        let view = unsafe { Self::view_of(device, name, raw.handle, desc, levels) }?;
        let is_sampled_depth = desc.aspects() != Aspect::COLOR && usage.contains(Usage::SAMPLED);
        log::debug!(
            "image for {name}: {}x{}, {:?}, {}x samples",
            desc.size[0],
            desc.size[1],
            desc.format,
            desc.samples
        );
        Ok(Self(Arc::new(ImageData {
            name: name.into(),
            view: view.handle,
            aspect_views: is_sampled_depth.then(OnceLock::new),
            raw: raw.handle,
            tracking: Tracking::new(),
            levels,
            // `Binding::Sampled` takes colour images only.
            usage: if is_sampled_depth { usage & !Usage::SAMPLED } else { usage },
            desc,
            _owned: Some((view, raw, memory)),
            device: device.clone(),
        })))
    }

    /// # Safety
    /// `image` is a bound image of `device`, and matches `desc` and `levels`.
    pub(in crate::gpu) unsafe fn view_of(
        device: &Arc<LogicalDevice>,
        name: &str,
        image: vk::Image,
        desc: ImageDesc,
        levels: u32,
    ) -> Result<Owned<vk::ImageView>> {
        // SAFETY: the caller's promise.
        unsafe { create_view(device, name, image, desc.format, desc.subresources(levels)) }
    }

    /// An attachment of a host or a swapchain. It is in `layout`, after any use at all.
    ///
    /// # Safety
    /// The handles are `device`'s, match `desc`, and last until the commands that use them have finished.
    pub(crate) unsafe fn borrowed(
        device: &Device,
        raw: vk::Image,
        view: vk::ImageView,
        desc: ImageDesc,
        layout: vk::ImageLayout,
    ) -> Self {
        let tracking = Tracking::new();
        tracking.history().transition(Use::external(layout));
        Self(Arc::new(ImageData {
            name: "a borrowed attachment".into(),
            view,
            aspect_views: None,
            raw,
            tracking,
            levels: 1,
            usage: desc.attachment_usage(),
            desc,
            _owned: None,
            device: device.logical().clone(),
        }))
    }

    pub(crate) fn is_on(&self, device: &Device) -> bool {
        Arc::ptr_eq(&self.0.device, device.logical())
    }

    /// A borrowed depth image, which shaders can then read.
    ///
    /// # Safety
    /// The image was made with `SAMPLED` usage.
    pub(crate) unsafe fn with_sampled_depth(mut self) -> Self {
        let data = Arc::get_mut(&mut self.0).expect("an image that was just borrowed has no clone");
        data.aspect_views = Some(OnceLock::new());
        self
    }

    /// Whether it is a depth image that compute shaders can read.
    pub(crate) fn has_sampled_depth(&self) -> bool {
        self.0.aspect_views.is_some()
    }

    /// A view of such an image's depth, and one of its stencil if it has any. They are made on first use.
    pub(in crate::gpu) fn aspect_views(&self) -> Result<&[Owned<vk::ImageView>]> {
        let ImageData { aspect_views, device, name, raw, desc, .. } = &*self.0;
        let Some(views) = aspect_views else { return Ok(&[]) };
        if let Some(made) = views.get() {
            return Ok(made);
        }
        // SAFETY: the image is bound, has `SAMPLED` usage, and was made from `desc`.
        let view = |aspect| unsafe {
            create_view(device, name, *raw, desc.format, desc.subresources(1).aspect_mask(aspect))
        };
        let aspects = [Aspect::DEPTH, Aspect::STENCIL].into_iter().filter(|&it| desc.aspects().contains(it));
        let made = aspects.map(view).collect::<Result<_>>()?;
        Ok(views.get_or_init(|| made))
    }

    /// Refuses an image of another device, or one that was not made for `usage`.
    pub(in crate::gpu) fn require(&self, device: &Device, usage: Usage) -> Result<()> {
        ensure_usage!(self.is_on(device), "{} belongs to another device", self.0.name);
        ensure_usage!(self.0.usage.contains(usage), "{} was not made for use as {usage:?}", self.0.name);
        Ok(())
    }
}

/// # Safety
/// `image` is alive and bound, and has this format and these subresources.
unsafe fn create_view(
    device: &Arc<LogicalDevice>,
    name: &str,
    image: vk::Image,
    format: vk::Format,
    range: vk::ImageSubresourceRange,
) -> Result<Owned<vk::ImageView>> {
    let info = vk::ImageViewCreateInfo::default()
        .image(image)
        .view_type(vk::ImageViewType::TYPE_2D)
        .format(format)
        .subresource_range(range);
    // SAFETY: the caller's promise.
    Owned::new(device, name, || unsafe { device.raw().create_image_view(&info, None) })
}

impl std::fmt::Debug for Image {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Image({}, {:?})", self.0.name, self.desc())
    }
}
