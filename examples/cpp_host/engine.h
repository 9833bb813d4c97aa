// A small headless engine with classic render passes, which stands in for yours. It knows nothing of Pellucid.
#pragma once
#include <functional>
#include <span>
#include <vector>
#include <vulkan/vulkan.h>

constexpr VkFormat COLOR_FORMAT = VK_FORMAT_R32G32B32A32_SFLOAT, DEPTH_FORMAT = VK_FORMAT_D32_SFLOAT;
constexpr VkExtent2D EXTENT = {64, 48};

void check(VkResult result);

struct Memory {
    VkDeviceMemory memory;
    void *mapped;
};

struct Attachment {
    VkImage image;
    VkImageView view;
};

// The images of a view, and a render pass that keeps what they hold.
struct Target {
    VkSampleCountFlagBits samples;
    Attachment color, depth;
    VkRenderPass render_pass;
    VkFramebuffer framebuffer;
};

struct PipelineDesc {
    std::span<const uint32_t> vertex_shader, fragment_shader;
    VkDescriptorSetLayout set_layout;
    uint32_t push_constant_bytes;
    VkRenderPass render_pass;
    VkSampleCountFlagBits samples;
    std::span<const VkPipelineColorBlendAttachmentState> blend_attachments;
};

struct Pipeline {
    VkPipeline handle;
    VkPipelineLayout layout;
};

class Engine {
public:
    VkInstance instance;
    VkPhysicalDevice physical_device;
    uint32_t queue_family = 0;
    VkDevice device = VK_NULL_HANDLE;
    VkCommandBuffer commands;

    // The validation layer's messages are counted in `messages`.
    explicit Engine(int &messages);
    ~Engine();
    void create_device(std::span<const char *const> extensions, const VkPhysicalDeviceFeatures &features, void *next);

    // Host-visible memory comes mapped. The caller frees it.
    VkResult allocate(const VkMemoryRequirements &requirements, VkMemoryPropertyFlags flags, Memory &allocated);
    Target create_target(VkSampleCountFlagBits samples);
    // It draws strips, and tests reversed depth without writing it.
    Pipeline create_pipeline(const PipelineDesc &desc);

    // Clears to black, with a green wall at `wall_depth` over the top half.
    void begin_frame(const Target &target, float wall_depth);
    void begin_render_pass(const Target &target);
    // Submits the frame, waits for it, and returns four floats for each pixel.
    std::vector<float> end_frame(const Target &target);

private:
    std::vector<std::function<void()>> cleanups;

    Attachment create_image(VkFormat format, VkSampleCountFlagBits samples);
    void barrier(VkImage image, VkImageAspectFlags aspect, VkImageLayout from, VkImageLayout to);
};
