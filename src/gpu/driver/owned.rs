//! Vulkan handles that destroy themselves.

use super::logical::LogicalDevice;
use crate::error::{About, Result};
use ash::prelude::VkResult;
use ash::vk;
use std::sync::Arc;

pub(crate) trait Destroy: vk::Handle + Copy {
    /// # Safety
    /// The handle came from `device`, and nothing uses it any more.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! destroyed_by {
    ($($handle:ident => $function:ident,)+) => {
        $(impl Destroy for vk::$handle {
            unsafe fn destroy(self, device: &ash::Device) {
                // SAFETY: the caller's promise.
                unsafe { device.$function(self, None) }
            }
        })+
    };
}

destroyed_by! {
    Buffer => destroy_buffer,
    BufferView => destroy_buffer_view,
    CommandPool => destroy_command_pool,
    DescriptorPool => destroy_descriptor_pool,
    DescriptorSetLayout => destroy_descriptor_set_layout,
    Fence => destroy_fence,
    Framebuffer => destroy_framebuffer,
    Image => destroy_image,
    ImageView => destroy_image_view,
    Pipeline => destroy_pipeline,
    PipelineCache => destroy_pipeline_cache,
    PipelineLayout => destroy_pipeline_layout,
    QueryPool => destroy_query_pool,
    RenderPass => destroy_render_pass,
    Sampler => destroy_sampler,
    Semaphore => destroy_semaphore,
    ShaderModule => destroy_shader_module,
}

/// A handle that is destroyed when this is dropped. Keep it until the GPU is done with it.
pub(crate) struct Owned<H: Destroy> {
    pub device: Arc<LogicalDevice>,
    pub handle: H,
}

impl<H: Destroy> Owned<H> {
    /// Takes ownership of what `create` makes on `device`, and gives it a debug name.
    pub fn new(
        device: &Arc<LogicalDevice>,
        name: &str,
        create: impl FnOnce() -> VkResult<H>,
    ) -> Result<Self> {
        let handle = device.probe.may_create().and_then(|()| create()).about(name)?;
        device.probe.add(0);
        device.name(handle, name);
        Ok(Self { device: device.clone(), handle })
    }
}

impl<H: Destroy> Drop for Owned<H> {
    fn drop(&mut self) {
        self.device.probe.remove(0);
        // SAFETY: the handle is this device's, and a submission holds what it uses until its fence signals.
        unsafe { self.handle.destroy(self.device.raw()) }
    }
}
