//! Buffers.

use super::access::Tracking;
use super::memory::{MemoryBlock, check_size};
use crate::error::{About, Error, Result, ensure_usage};
use crate::gpu::device::Device;
use crate::gpu::driver::{MemoryRequest, MemoryUse, Owned};
use crate::gpu::format::format_bytes;
use ash::vk::{self, BufferUsageFlags as Usage};
use std::sync::Arc;

/// How shaders use a [`Buffer`].
///
/// ```
#[doc = gpu_example!()]
/// let words = Buffer::new(&device, "words", 64, BufferUse::Texels(Format::R32_UINT))?;
/// let pass = Pass::new("read").color(&image, Load::ZERO).bind(0, Binding::Texels(&words));
/// queue.run(|recorder| recorder.render(&pass, |_| Ok(())))?;
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BufferUse {
    /// As a storage buffer.
    Storage,
    /// As a storage buffer, and also as a uniform texel buffer of this format.
    Texels(vk::Format),
}

/// Bytes in a buffer that something else keeps alive: a submission, or a host.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct BufferRange {
    pub buffer: vk::Buffer,
    pub offset: u64,
}

pub(crate) struct BufferData {
    pub name: String,
    pub texel_view: Option<Owned<vk::BufferView>>,
    pub raw: Owned<vk::Buffer>,
    pub tracking: Tracking,
    pub usage: Usage,
    /// The highest index that an index buffer holds.
    pub max_index: u32,
    size: u64,
    memory: MemoryBlock,
}

/// Device memory for shaders, vertices or indices. Clones are the same buffer.
///
/// [`Buffer::new`] makes one for shaders. Vertices and indices come from
/// [`Recorder::upload_vertices`](crate::gpu::Recorder::upload_vertices) and
/// [`upload_indices`](crate::gpu::Recorder::upload_indices), and never change.
///
/// ```
#[doc = gpu_example!()]
/// let buffer = Buffer::new(&device, "counters", 8, BufferUse::Storage)?;
/// let copy = queue.run(|recorder| {
///     recorder.fill(&buffer, buffer.size(), 0x0707_0707)?;
///     recorder.write_buffer(&buffer, 4, &[1_u8, 2, 3, 4])?;
///     recorder.download_buffer(&buffer)
/// })?;
/// assert_eq!(copy.bytes()?, [7, 7, 7, 7, 1, 2, 3, 4]);
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone)]
pub struct Buffer(pub(in crate::gpu) Arc<BufferData>);

impl Buffer {
    /// A buffer of `size` bytes, whose contents are undefined. `name` appears in errors and capture tools.
    pub fn new(device: &Device, name: &str, size: u64, purpose: BufferUse) -> Result<Self> {
        let usage = Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let BufferUse::Texels(format) = purpose else {
            return BufferData::new(device, name, size, usage, MemoryUse::Device).map(Self::from_data);
        };
        let logical = device.logical();

        let fits = |texel: u64| size / texel <= logical.limits.max_texel_buffer_elements.into();
        let is_readable = || {
            logical
                .format_properties(format)
                .buffer_features
                .contains(vk::FormatFeatureFlags::UNIFORM_TEXEL_BUFFER)
        };
        if !(format_bytes(format).is_some_and(fits) && is_readable()) {
            let device = &logical.info.name;
            return Err(Error::Unsupported(format!(
                "{device} cannot read the {size} bytes of {name} as texels of {format:?}"
            )));
        }
        let mut data =
            BufferData::new(device, name, size, usage | Usage::UNIFORM_TEXEL_BUFFER, MemoryUse::Device)?;
        let info =
            vk::BufferViewCreateInfo::default().buffer(data.raw.handle).format(format).range(vk::WHOLE_SIZE);
        // SAFETY: the buffer is bound and has this usage, and the format and the size were checked above.
        data.texel_view =
            Some(Owned::new(logical, name, || unsafe { logical.raw().create_buffer_view(&info, None) })?);
        Ok(Self::from_data(data))
    }

    /// Its size in bytes.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    pub(in crate::gpu) fn from_data(data: BufferData) -> Self {
        Self(Arc::new(data))
    }

    pub(crate) fn range_from(&self, offset: u64) -> BufferRange {
        BufferRange { buffer: self.0.raw.handle, offset }
    }

    /// Refuses a buffer of another device, or one that was not made for `usage`.
    pub(in crate::gpu) fn require(&self, device: &Device, usage: Usage) -> Result<()> {
        let name = &self.0.name;
        ensure_usage!(Arc::ptr_eq(&self.0.raw.device, device.logical()), "{name} belongs to another device");
        ensure_usage!(self.0.usage.contains(usage), "{name} was not made for use as {usage:?}");
        Ok(())
    }
}

impl BufferData {
    pub fn new(device: &Device, name: &str, size: u64, usage: Usage, memory_use: MemoryUse) -> Result<Self> {
        let device = device.logical();
        ensure_usage!(size > 0, "{name} would be an empty buffer");
        check_size(device, name, size)?;
        let info = vk::BufferCreateInfo::default().size(size).usage(usage);
        // SAFETY: the size is above zero and within the device's limit.
        let raw = Owned::new(device, name, || unsafe { device.raw().create_buffer(&info, None) })?;
        // SAFETY: the buffer was just made.
        let requirements = unsafe { device.raw().get_buffer_memory_requirements(raw.handle) };
        let memory =
            MemoryBlock::new(device, &MemoryRequest { name, requirements, usage: memory_use, linear: true })?;
        let (handle, offset) = memory.memory_and_offset();
        // SAFETY: the memory meets the buffer's requirements, and lives as long as the buffer.
        unsafe { device.raw().bind_buffer_memory(raw.handle, handle, offset) }.about(name)?;
        Ok(Self {
            name: name.into(),
            texel_view: None,
            raw,
            tracking: Tracking::new(),
            usage,
            max_index: 0,
            size,
            memory,
        })
    }

    /// For a buffer that the CPU can read, and that the GPU is not writing.
    pub fn mapped(&self) -> &[u8] {
        &self.memory.bytes()[..self.size as usize]
    }

    pub fn mapped_mut(&mut self) -> &mut [u8] {
        &mut self.memory.bytes_mut()[..self.size as usize]
    }
}

impl std::fmt::Debug for Buffer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Buffer({}, {} bytes)", self.0.name, self.size())
    }
}
