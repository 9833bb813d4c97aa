//! A host engine's device, images, buffers and descriptor sets, which are used but never owned.

use super::access::Use;
use super::adapter::{Adapter, describe};
use super::device::Logical;
use super::{
    BindGroup, Capability, Device, DeviceInfo, Geometry, Image, ImageDesc, ImageUse, MemoryAllocator, Probe,
    Recorder, Stream,
};
use crate::error::{Error, Result};
use ash::vk;
use std::ffi::CStr;
use std::ops::Range;
use std::sync::Arc;

/// What a host must enable on its device: see [`HostDevice::requirements`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Requirements {
    /// Device extensions.
    pub extensions: Vec<&'static CStr>,
    /// Vulkan 1.0's features.
    pub features: vk::PhysicalDeviceFeatures,
    /// Dynamic rendering, synchronization2 and maintenance4. On Vulkan 1.2, enable those that are
    /// set here through their extensions' own structures.
    pub features13: vk::PhysicalDeviceVulkan13Features<'static>,
    /// What the device can do with them.
    pub device: DeviceInfo,
}

/// A host's physical device, and how the host uses it.
#[derive(Clone)]
#[non_exhaustive]
pub struct HostDevice<'a> {
    /// The instance.
    pub instance: &'a ash::Instance,
    /// The physical device.
    pub physical_device: vk::PhysicalDevice,
    /// The family of the queue that the frames are submitted to. It must draw and compute.
    pub queue_family: u32,
    /// The instance's `apiVersion`: 1.2 or later.
    pub api_version: u32,
    /// Capabilities that the host will not enable. Default: none.
    pub disabled: Vec<Capability>,
    /// Whether the instance has `VK_EXT_debug_utils`, so that passes and objects get names. Default: no.
    pub debug_utils: bool,
    /// Where memory comes from. Default: a gpu-allocator of our own.
    pub allocator: Option<Arc<dyn MemoryAllocator>>,
    /// As [`DeviceOptions::pipeline_cache`](super::DeviceOptions::pipeline_cache).
    pub pipeline_cache: Vec<u8>,
    /// Counts objects and memory, and injects faults.
    pub probe: Probe,
}

impl<'a> HostDevice<'a> {
    /// With every capability that the device has.
    pub fn new(
        instance: &'a ash::Instance,
        api_version: u32,
        physical_device: vk::PhysicalDevice,
        queue_family: u32,
    ) -> Self {
        let (disabled, pipeline_cache, probe) = Default::default();
        Self {
            instance,
            physical_device,
            queue_family,
            api_version,
            disabled,
            debug_utils: false,
            allocator: None,
            pipeline_cache,
            probe,
        }
    }

    setters! {
        with_disabled => disabled: Vec<Capability>,
        with_debug_utils => debug_utils: bool,
        with_pipeline_cache => pipeline_cache: Vec<u8>,
        with_probe => probe: Probe,
    }

    /// Sets `allocator`.
    #[must_use]
    pub fn with_allocator(self, allocator: Arc<dyn MemoryAllocator>) -> Self {
        Self { allocator: Some(allocator), ..self }
    }

    fn adapter(&self) -> Result<Adapter> {
        if self.api_version < vk::API_VERSION_1_2 {
            return Err(Error::Unsupported("the host's instance must be for Vulkan 1.2 or later".into()));
        }
        let older = (self.api_version < vk::API_VERSION_1_3).then_some(Capability::Vulkan13);
        let disabled: Vec<_> = self.disabled.iter().copied().chain(older).collect();
        let adapter = describe(self.instance, self.physical_device, 0, &disabled, Some(self.queue_family))?;
        match &adapter.info.unusable {
            Some(reason) => Err(Error::NoDevice(format!("{} cannot be used: {reason}", adapter.info.name))),
            None => Ok(adapter),
        }
    }

    /// The features and extensions to enable when the logical device is made.
    ///
    /// # Safety
    /// The instance is alive, and the physical device is one of its own.
    pub unsafe fn requirements(&self) -> Result<Requirements> {
        let Adapter { extensions, features, maintenance4, info, .. } = self.adapter()?;
        let features13 = vk::PhysicalDeviceVulkan13Features::default()
            .dynamic_rendering(true)
            .synchronization2(true)
            .maintenance4(maintenance4);
        Ok(Requirements { extensions, features, features13, device: info })
    }

    /// # Safety
    /// As for `Embedded::new`.
    pub(crate) unsafe fn adopt(&self, device: &ash::Device) -> Result<Arc<Device>> {
        let logical = Logical { raw: device.clone(), is_ours: false };
        Device::assemble(
            self.instance,
            self.adapter()?,
            logical,
            self.allocator.clone(),
            self.probe.clone(),
            self.debug_utils,
        )
        .map(Arc::new)
    }
}

/// One of a host's attachments.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct HostImage {
    /// The image. Its first mipmap level and first layer are drawn to.
    pub image: vk::Image,
    /// A view of that, with all its aspects.
    pub view: vk::ImageView,
    /// The view's format.
    pub format: vk::Format,
}

impl HostImage {
    /// From its three parts.
    pub const fn new(image: vk::Image, view: vk::ImageView, format: vk::Format) -> Self {
        Self { image, view, format }
    }

    /// # Safety
    /// It has this size and these samples, is in its attachment layout, and outlasts the frame.
    pub(crate) unsafe fn borrow(&self, size: [u32; 2], samples: u32, purpose: ImageUse) -> Arc<Image> {
        let desc = ImageDesc { size, format: self.format, samples, purpose };
        // SAFETY: the caller's promise.
        Arc::new(unsafe { Image::borrowed(self.image, self.view, desc, attachment_layout(purpose)) })
    }
}

fn attachment_layout(purpose: ImageUse) -> vk::ImageLayout {
    if purpose == ImageUse::DepthStencil {
        Use::DEPTH_ATTACHMENT.layout
    } else {
        Use::COLOR_ATTACHMENT.layout
    }
}

/// One vertex attribute in a host's buffer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct HostAttribute {
    /// A vertex buffer.
    pub buffer: vk::Buffer,
    /// Where the first vertex's value starts, in bytes.
    pub offset: u64,
    /// From one vertex to the next, in bytes.
    pub stride: u32,
    /// Any float or normalized vertex format.
    pub format: vk::Format,
}

impl HostAttribute {
    /// From its four parts.
    pub const fn new(buffer: vk::Buffer, offset: u64, stride: u32, format: vk::Format) -> Self {
        Self { buffer, offset, stride, format }
    }
}

/// A list of triangles in a host's buffers. The attributes mean what those of
/// [`MeshData`](crate::scene::MeshData) do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HostGeometry {
    /// Where the vertices are.
    pub positions: HostAttribute,
    /// Default: none, for flat shading.
    pub normals: Option<HostAttribute>,
    /// Default: none.
    pub tangents: Option<HostAttribute>,
    /// Default: none.
    pub uv0: Option<HostAttribute>,
    /// Default: none.
    pub uv1: Option<HostAttribute>,
    /// Default: none.
    pub colors: Option<HostAttribute>,
    /// The vertices that are drawn; with indices, those that index 0 and onward stand for.
    pub vertices: Range<u32>,
    /// An index buffer, a byte offset into it, its type, and the indices to draw. Default: none.
    pub indices: Option<(vk::Buffer, u64, vk::IndexType, Range<u32>)>,
}

impl HostGeometry {
    /// Three vertices a triangle, with positions alone.
    pub const fn new(positions: HostAttribute, vertices: Range<u32>) -> Self {
        Self {
            positions,
            normals: None,
            tangents: None,
            uv0: None,
            uv1: None,
            colors: None,
            vertices,
            indices: None,
        }
    }

    setters! {
        with_normals => normals: Option<HostAttribute>,
        with_tangents => tangents: Option<HostAttribute>,
        with_uv0 => uv0: Option<HostAttribute>,
        with_uv1 => uv1: Option<HostAttribute>,
        with_colors => colors: Option<HostAttribute>,
    }

    /// Sets `indices`.
    #[must_use]
    pub fn with_indices(
        self,
        buffer: vk::Buffer,
        offset: u64,
        kind: vk::IndexType,
        range: Range<u32>,
    ) -> Self {
        Self { indices: Some((buffer, offset, kind, range)), ..self }
    }

    pub(crate) fn triangle_count(&self) -> u64 {
        self.indices.as_ref().map_or(&self.vertices, |indices| &indices.3).len() as u64 / 3
    }

    /// # Safety
    /// The buffers hold all that is drawn, are ready for it, and outlast the frame.
    pub(crate) unsafe fn borrow(&self) -> Geometry {
        let given = [
            Some(self.positions),
            self.normals,
            self.tangents,
            self.uv0,
            self.uv1,
            self.colors,
            None,
            None,
            None,
        ];
        let streams = given.map(|it| {
            it.map(|HostAttribute { buffer, offset, stride, format }| {
                (Stream { format, stride }, buffer, offset)
            })
        });
        let mut geometry = Geometry::from_streams(streams, self.vertices.clone());
        if let Some((buffer, offset, kind, range)) = self.indices.clone() {
            (geometry.indices, geometry.range) = (Some((buffer, offset, kind)), range);
            geometry.vertex_offset = self.vertices.start.cast_signed();
        }
        geometry
    }
}

impl BindGroup {
    /// # Safety
    /// The set has this layout, needs no dynamic offset, and outlasts the frame.
    pub(crate) unsafe fn borrow(set: vk::DescriptorSet, layout: vk::DescriptorSetLayout) -> Self {
        Self { set, layout, uniform_offset: None }
    }
}

impl Recorder {
    /// Ends a hosted frame. Its attachments are then ready for any use by the host.
    pub fn hand_back(&mut self, attachments: [&Arc<Image>; 2]) {
        for image in attachments {
            self.use_image(image, Use::anything(attachment_layout(image.desc.purpose)), false);
        }
        self.end();
    }
}
