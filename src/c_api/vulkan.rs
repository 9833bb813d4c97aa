//! ash's types under their names in `vulkan_core.h`, which is how the header must spell them.

pub use ash::vk::{
    Bool32 as VkBool32, CommandBuffer as VkCommandBuffer, DescriptorSet as VkDescriptorSet,
    DescriptorSetLayout as VkDescriptorSetLayout, Device as VkDevice, DeviceMemory as VkDeviceMemory,
    DeviceSize as VkDeviceSize, Extent2D as VkExtent2D, Format as VkFormat, Image as VkImage,
    ImageView as VkImageView, Instance as VkInstance, MemoryPropertyFlags as VkMemoryPropertyFlags,
    MemoryRequirements as VkMemoryRequirements, PhysicalDevice as VkPhysicalDevice,
    PhysicalDeviceFeatures as VkPhysicalDeviceFeatures,
    PipelineColorBlendAttachmentState as VkPipelineColorBlendAttachmentState, Rect2D as VkRect2D,
    RenderPass as VkRenderPass, Result as VkResult, SampleCountFlags as VkSampleCountFlagBits,
};

#[allow(non_camel_case_types, reason = "Vulkan's name")]
pub type PFN_vkGetInstanceProcAddr = Option<ash::vk::PFN_vkGetInstanceProcAddr>;
