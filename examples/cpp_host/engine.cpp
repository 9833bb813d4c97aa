#include "engine.h"
#include <cstdio>
#include <stdexcept>
#include <string>

constexpr VkImageLayout COLOR_LAYOUT = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
constexpr VkImageLayout DEPTH_LAYOUT = VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
constexpr VkAccessFlags ANY_ACCESS = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;

void check(VkResult result) {
    if (result != VK_SUCCESS) throw std::runtime_error("Vulkan failed with " + std::to_string(result));
}

static VKAPI_ATTR VkBool32 VKAPI_CALL on_message(VkDebugUtilsMessageSeverityFlagBitsEXT, VkDebugUtilsMessageTypeFlagsEXT,
                                                 const VkDebugUtilsMessengerCallbackDataEXT *data, void *count) {
    std::fprintf(stderr, "%s\n", data->pMessage);
    ++*static_cast<int *>(count);
    return VK_FALSE;
}

Engine::Engine(int &messages) {
    const char *layer = "VK_LAYER_KHRONOS_validation";
    const char *extensions[] = {VK_EXT_DEBUG_UTILS_EXTENSION_NAME, VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME};
    auto synchronization = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
    VkValidationFeaturesEXT checks = {VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT, nullptr, 1, &synchronization};
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    VkInstanceCreateInfo info = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, &checks, 0, &application, 1, &layer, 2, extensions};
    check(vkCreateInstance(&info, nullptr, &instance));
    cleanups.push_back([this] { vkDestroyInstance(instance, nullptr); });

    VkDebugUtilsMessengerCreateInfoEXT listener = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
        .pfnUserCallback = on_message,
        .pUserData = &messages,
    };
    auto create = PFN_vkCreateDebugUtilsMessengerEXT(vkGetInstanceProcAddr(instance, "vkCreateDebugUtilsMessengerEXT"));
    auto destroy = PFN_vkDestroyDebugUtilsMessengerEXT(vkGetInstanceProcAddr(instance, "vkDestroyDebugUtilsMessengerEXT"));
    VkDebugUtilsMessengerEXT messenger;
    check(create(instance, &listener, nullptr, &messenger));
    cleanups.push_back([=, this] { destroy(instance, messenger, nullptr); });

    uint32_t count = 1;
    if (vkEnumeratePhysicalDevices(instance, &count, &physical_device) < 0 || count == 0) {
        throw std::runtime_error("there is no Vulkan device");
    }
    VkQueueFamilyProperties families[16];
    vkGetPhysicalDeviceQueueFamilyProperties(physical_device, &(count = 16), families);
    while (queue_family + 1 < count && !(families[queue_family].queueFlags & VK_QUEUE_GRAPHICS_BIT)) queue_family++;
}

Engine::~Engine() {
    for (; !cleanups.empty(); cleanups.pop_back()) cleanups.back()();
}

void Engine::create_device(std::span<const char *const> extensions, const VkPhysicalDeviceFeatures &features, void *next) {
    float priority = 1;
    VkDeviceQueueCreateInfo queue = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, queue_family, 1, &priority};
    VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .pNext = next,
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos = &queue,
        .enabledExtensionCount = uint32_t(extensions.size()),
        .ppEnabledExtensionNames = extensions.data(),
        .pEnabledFeatures = &features,
    };
    check(vkCreateDevice(physical_device, &info, nullptr, &device));
    cleanups.push_back([this] { vkDestroyDevice(device, nullptr); });

    VkCommandPoolCreateInfo pool_info = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr,
                                         VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, queue_family};
    VkCommandPool pool;
    check(vkCreateCommandPool(device, &pool_info, nullptr, &pool));
    cleanups.push_back([=, this] { vkDestroyCommandPool(device, pool, nullptr); });
    VkCommandBufferAllocateInfo buffer_info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                               VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    check(vkAllocateCommandBuffers(device, &buffer_info, &commands));
}

VkResult Engine::allocate(const VkMemoryRequirements &requirements, VkMemoryPropertyFlags flags, Memory &allocated) {
    VkPhysicalDeviceMemoryProperties properties;
    vkGetPhysicalDeviceMemoryProperties(physical_device, &properties);
    for (uint32_t type = 0; type < properties.memoryTypeCount; type++) {
        if (!(requirements.memoryTypeBits >> type & 1) || (properties.memoryTypes[type].propertyFlags & flags) != flags) continue;
        VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, requirements.size, type};
        allocated = {};
        VkResult result = vkAllocateMemory(device, &info, nullptr, &allocated.memory);
        if (result != VK_SUCCESS || !(flags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT)) return result;
        return vkMapMemory(device, allocated.memory, 0, VK_WHOLE_SIZE, 0, &allocated.mapped);
    }
    return VK_ERROR_FEATURE_NOT_PRESENT;
}

Attachment Engine::create_image(VkFormat format, VkSampleCountFlagBits samples) {
    bool is_color = format == COLOR_FORMAT;
    VkImageUsageFlags color_usage =
        VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    VkImageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = format,
        .extent = {EXTENT.width, EXTENT.height, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = samples,
        .usage = is_color ? color_usage : VkImageUsageFlags(VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT),
    };
    Attachment made;
    check(vkCreateImage(device, &info, nullptr, &made.image));
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(device, made.image, &requirements);
    Memory memory;
    check(allocate(requirements, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, memory));
    check(vkBindImageMemory(device, made.image, memory.memory, 0));
    VkImageViewCreateInfo view_info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = made.image,
        .viewType = VK_IMAGE_VIEW_TYPE_2D,
        .format = format,
        .subresourceRange = {is_color ? VK_IMAGE_ASPECT_COLOR_BIT : VK_IMAGE_ASPECT_DEPTH_BIT, 0, 1, 0, 1},
    };
    check(vkCreateImageView(device, &view_info, nullptr, &made.view));
    cleanups.push_back([=, this] {
        vkDestroyImageView(device, made.view, nullptr);
        vkDestroyImage(device, made.image, nullptr);
        vkFreeMemory(device, memory.memory, nullptr);
    });
    return made;
}

Target Engine::create_target(VkSampleCountFlagBits samples) {
    Target target = {samples, create_image(COLOR_FORMAT, samples), create_image(DEPTH_FORMAT, samples)};
    auto kept = [&](VkFormat format, VkImageLayout layout) {
        return VkAttachmentDescription{0, format, samples, VK_ATTACHMENT_LOAD_OP_LOAD, VK_ATTACHMENT_STORE_OP_STORE,
                                       VK_ATTACHMENT_LOAD_OP_DONT_CARE, VK_ATTACHMENT_STORE_OP_DONT_CARE, layout, layout};
    };
    VkAttachmentDescription attachments[] = {kept(COLOR_FORMAT, COLOR_LAYOUT), kept(DEPTH_FORMAT, DEPTH_LAYOUT)};
    VkAttachmentReference color = {0, COLOR_LAYOUT}, depth = {1, DEPTH_LAYOUT};
    VkSubpassDescription subpass = {.colorAttachmentCount = 1, .pColorAttachments = &color, .pDepthStencilAttachment = &depth};
    VkRenderPassCreateInfo info = {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 2, attachments, 1, &subpass};
    check(vkCreateRenderPass(device, &info, nullptr, &target.render_pass));
    VkImageView views[] = {target.color.view, target.depth.view};
    VkFramebufferCreateInfo framebuffer_info = {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, target.render_pass,
                                                2, views, EXTENT.width, EXTENT.height, 1};
    check(vkCreateFramebuffer(device, &framebuffer_info, nullptr, &target.framebuffer));
    cleanups.push_back([=, this] {
        vkDestroyFramebuffer(device, target.framebuffer, nullptr);
        vkDestroyRenderPass(device, target.render_pass, nullptr);
    });
    return target;
}

Pipeline Engine::create_pipeline(const PipelineDesc &desc) {
    auto stage = [&](VkShaderStageFlagBits kind, std::span<const uint32_t> code, const char *entry) {
        VkShaderModuleCreateInfo info = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, code.size_bytes(), code.data()};
        VkShaderModule module;
        check(vkCreateShaderModule(device, &info, nullptr, &module));
        cleanups.push_back([=, this] { vkDestroyShaderModule(device, module, nullptr); });
        return VkPipelineShaderStageCreateInfo{VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0, kind, module, entry};
    };
    VkPipelineShaderStageCreateInfo stages[] = {stage(VK_SHADER_STAGE_VERTEX_BIT, desc.vertex_shader, "vertex_main"),
                                                stage(VK_SHADER_STAGE_FRAGMENT_BIT, desc.fragment_shader, "fragment_main")};
    VkPushConstantRange constants = {VK_SHADER_STAGE_ALL_GRAPHICS, 0, desc.push_constant_bytes};
    VkPipelineLayoutCreateInfo layout_info = {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &desc.set_layout, 1, &constants};
    Pipeline made;
    check(vkCreatePipelineLayout(device, &layout_info, nullptr, &made.layout));

    VkViewport viewport = {0, 0, EXTENT.width, EXTENT.height, 0, 1};
    VkRect2D scissor = {{0, 0}, EXTENT};
    VkPipelineVertexInputStateCreateInfo vertices = {VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
    VkPipelineInputAssemblyStateCreateInfo assembly = {.sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                                                       .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP};
    VkPipelineViewportStateCreateInfo bounds = {VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, nullptr, 0, 1, &viewport, 1, &scissor};
    VkPipelineRasterizationStateCreateInfo rasterization = {.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                                                            .lineWidth = 1};
    VkPipelineMultisampleStateCreateInfo multisample = {.sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                        .rasterizationSamples = desc.samples};
    VkPipelineDepthStencilStateCreateInfo depth = {.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
                                                   .depthTestEnable = VK_TRUE,
                                                   .depthCompareOp = VK_COMPARE_OP_GREATER_OR_EQUAL};
    VkPipelineColorBlendStateCreateInfo blend = {.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                                 .attachmentCount = uint32_t(desc.blend_attachments.size()),
                                                 .pAttachments = desc.blend_attachments.data()};
    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .stageCount = 2,
        .pStages = stages,
        .pVertexInputState = &vertices,
        .pInputAssemblyState = &assembly,
        .pViewportState = &bounds,
        .pRasterizationState = &rasterization,
        .pMultisampleState = &multisample,
        .pDepthStencilState = &depth,
        .pColorBlendState = &blend,
        .layout = made.layout,
        .renderPass = desc.render_pass,
    };
    check(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &info, nullptr, &made.handle));
    cleanups.push_back([=, this] {
        vkDestroyPipeline(device, made.handle, nullptr);
        vkDestroyPipelineLayout(device, made.layout, nullptr);
    });
    return made;
}

void Engine::barrier(VkImage image, VkImageAspectFlags aspect, VkImageLayout from, VkImageLayout to) {
    VkImageMemoryBarrier moved = {VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER, nullptr, ANY_ACCESS, ANY_ACCESS, from, to,
                                  VK_QUEUE_FAMILY_IGNORED, VK_QUEUE_FAMILY_IGNORED, image, {aspect, 0, 1, 0, 1}};
    auto all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    vkCmdPipelineBarrier(commands, all, all, 0, 0, nullptr, 0, nullptr, 1, &moved);
}

void Engine::begin_render_pass(const Target &target) {
    VkRenderPassBeginInfo info = {VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, target.render_pass, target.framebuffer, {{0, 0}, EXTENT}};
    vkCmdBeginRenderPass(commands, &info, VK_SUBPASS_CONTENTS_INLINE);
}

void Engine::begin_frame(const Target &target, float wall_depth) {
    VkCommandBufferBeginInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    check(vkBeginCommandBuffer(commands, &info));
    barrier(target.color.image, VK_IMAGE_ASPECT_COLOR_BIT, VK_IMAGE_LAYOUT_UNDEFINED, COLOR_LAYOUT);
    barrier(target.depth.image, VK_IMAGE_ASPECT_DEPTH_BIT, VK_IMAGE_LAYOUT_UNDEFINED, DEPTH_LAYOUT);
    begin_render_pass(target);
    auto fill = [&](uint32_t height, float green, float depth) {
        VkClearAttachment values[] = {{VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color = {{0, green, 0, 1}}}},
                                      {VK_IMAGE_ASPECT_DEPTH_BIT, 0, {.depthStencil = {depth, 0}}}};
        VkClearRect rect = {{{0, 0}, {EXTENT.width, height}}, 0, 1};
        vkCmdClearAttachments(commands, 2, values, 1, &rect);
    };
    fill(EXTENT.height, 0, 0);
    fill(EXTENT.height / 2, 1, wall_depth);
    vkCmdEndRenderPass(commands);
}

std::vector<float> Engine::end_frame(const Target &target) {
    constexpr auto source = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, destination = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
    constexpr VkImageSubresourceLayers layer = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    constexpr VkExtent3D whole = {EXTENT.width, EXTENT.height, 1};
    VkImage picture = target.color.image;
    barrier(picture, layer.aspectMask, COLOR_LAYOUT, source);
    if (target.samples != VK_SAMPLE_COUNT_1_BIT) {
        picture = create_image(COLOR_FORMAT, VK_SAMPLE_COUNT_1_BIT).image;
        VkImageResolve region = {layer, {}, layer, {}, whole};
        barrier(picture, layer.aspectMask, VK_IMAGE_LAYOUT_UNDEFINED, destination);
        vkCmdResolveImage(commands, target.color.image, source, picture, destination, 1, &region);
        barrier(picture, layer.aspectMask, destination, source);
    }

    size_t floats = 4 * EXTENT.width * EXTENT.height;
    VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, floats * sizeof(float), VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkBuffer buffer;
    check(vkCreateBuffer(device, &info, nullptr, &buffer));
    VkMemoryRequirements requirements;
    vkGetBufferMemoryRequirements(device, buffer, &requirements);
    Memory memory;
    check(allocate(requirements, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT, memory));
    check(vkBindBufferMemory(device, buffer, memory.memory, 0));
    VkBufferImageCopy region = {0, 0, 0, layer, {}, whole};
    vkCmdCopyImageToBuffer(commands, picture, source, buffer, 1, &region);
    VkMemoryBarrier to_cpu = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_TRANSFER_WRITE_BIT, VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &to_cpu, 0, nullptr, 0, nullptr);
    check(vkEndCommandBuffer(commands));

    VkQueue queue;
    vkGetDeviceQueue(device, queue_family, 0, &queue);
    VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    check(vkQueueSubmit(queue, 1, &submit, VK_NULL_HANDLE));
    check(vkQueueWaitIdle(queue));
    std::vector<float> pixels(static_cast<float *>(memory.mapped), static_cast<float *>(memory.mapped) + floats);
    vkDestroyBuffer(device, buffer, nullptr);
    vkFreeMemory(device, memory.memory, nullptr);
    return pixels;
}
