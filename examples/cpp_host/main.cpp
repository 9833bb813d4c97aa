// Pellucid in a C++ engine with classic render passes and HLSL. Every pixel is checked against its formula.
#include "engine.h"
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <memory>
#include <pellucid.h>
#include <stdexcept>
#include <string>

const uint32_t VERTEX_SHADER[] =
#include "vertex.inc"
    ;
const uint32_t FRAGMENT_SHADER[] =
#include "fragment.inc"
    ;
const uint32_t MULTISAMPLED_SHADER[] =
#include "fragment_multisampled.inc"
    ;
const uint32_t WEIGHTED_SHADER[] =
#include "fragment_weighted.inc"
    ;

// These are as in panes.hlsl.
constexpr float NEAR = 0.5, GLASS_REFLECTION = 0.1;
struct Pane {
    std::array<float, 4> color;
    float distance, slant;
    uint32_t order, is_glass;
};

constexpr float WALL_DISTANCE = 4.05;

static void check(PellucidResult result) {
    if (result != PELLUCID_SUCCESS) throw std::runtime_error(pellucid_last_error());
}

static void require(bool holds, const std::string &problem) {
    if (!holds) throw std::runtime_error(problem);
}

// In no order of depth. The first two lie in one plane, and the one that is drawn first has the higher order.
static std::vector<Pane> crossing_panes() {
    std::vector<Pane> panes = {{{1, 0, 0, 0.3}, 2, 0, 101, 0}, {{0, 0, 1, 0.3}, 2, 0, 100, 0}};
    for (uint32_t at = 0; at < 30; at++) {
        std::array<float, 4> color = {0.7f + at % 3 * 0.15f, 0.7f + at / 100.0f, at % 2 ? 1.0f : 0.7f, 0.1f};
        panes.push_back({color, 2.5f + at * 7 % 30 * 0.1137f, at % 2 ? 0.0213f : -0.0171f, at, at % 10 == 0});
    }
    return panes;
}

// The panes at one sample, blended from far to near.
static std::array<float, 3> exact_color(std::vector<Pane> panes, float x, bool has_wall) {
    auto nearness = [&](const Pane &pane) { return 1.0 / pane.distance + pane.slant * (2.0 * x / EXTENT.width - 1.0); };
    std::ranges::sort(panes, {}, [&](const Pane &pane) { return std::pair(nearness(pane), pane.order); });
    std::array<float, 3> color = {0, has_wall ? 1.0f : 0.0f, 0};
    for (const Pane &pane : panes) {
        if (has_wall && nearness(pane) < 1 / WALL_DISTANCE) continue;
        for (int at = 0; at < 3; at++) {
            color[at] = pane.is_glass ? GLASS_REFLECTION + pane.color[at] * color[at]
                                      : std::lerp(color[at], pane.color[at], pane.color[3]);
        }
    }
    return color;
}

// Only the bottom half is checked with multisampling, as drivers differ in where they test a sample's depth.
static void check_pixels(const std::vector<float> &pixels, const std::vector<Pane> &panes, VkSampleCountFlagBits samples) {
    auto offsets = samples == VK_SAMPLE_COUNT_1_BIT ? std::vector{0.5f} : std::vector{0.375f, 0.875f, 0.125f, 0.625f};
    for (uint32_t y = offsets.size() == 1 ? 0 : EXTENT.height / 2; y < EXTENT.height; y++) {
        for (uint32_t x = 0; x < EXTENT.width; x++) {
            for (int at = 0; at < 3; at++) {
                float expected = 0, found = pixels[4 * (y * EXTENT.width + x) + at];
                for (float offset : offsets) expected += exact_color(panes, x + offset, y < EXTENT.height / 2)[at] / offsets.size();
                require(std::abs(found - expected) < 1e-3, "pixel " + std::to_string(x) + "," + std::to_string(y) + " has " +
                                                               std::to_string(found) + ", not " + std::to_string(expected));
            }
        }
    }
}

// Draws one frame, checks it, and returns its report.
static PellucidReport draw_frame(Engine &engine, PellucidDevice *device, PellucidPassInfo info,
                                 std::span<const uint32_t> fragment_shader, const std::vector<Pane> &panes) {
    Target target = engine.create_target(info.samples);
    info.color_format = COLOR_FORMAT;
    info.depth_format = DEPTH_FORMAT;
    PellucidPass *pass;
    check(pellucid_create_pass(device, &info, &pass));
    std::unique_ptr<PellucidPass, decltype(&pellucid_destroy_pass)> owner(pass, pellucid_destroy_pass);

    PellucidPipelineState state;
    check(pellucid_get_pipeline_state(pass, fragment_shader.data(), fragment_shader.size_bytes(), &state));
    // In the engine's own render pass, the pipeline leaves the colour attachment alone.
    bool is_own_pass = info.render_pass == PELLUCID_RENDER_PASS_HOST;
    const VkPipelineColorBlendAttachmentState unwritten = {};
    Pipeline pipeline = engine.create_pipeline({
        VERTEX_SHADER, fragment_shader, state.set_layout, sizeof(Pane),
        is_own_pass ? target.render_pass : state.render_pass, info.samples,
        is_own_pass ? std::span(&unwritten, 1) : std::span<const VkPipelineColorBlendAttachmentState>(state.blend_attachments, state.color_attachment_count),
    });
    auto draw = [&](const PellucidRound *round) {
        if (is_own_pass) engine.begin_render_pass(target);
        vkCmdBindPipeline(engine.commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline.handle);
        vkCmdBindDescriptorSets(engine.commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline.layout, 0, 1, &round->descriptor_set, 0, nullptr);
        for (const Pane &pane : panes) {
            vkCmdPushConstants(engine.commands, pipeline.layout, VK_SHADER_STAGE_ALL_GRAPHICS, 0, sizeof pane, &pane);
            vkCmdDraw(engine.commands, 4, 1, 0, 0);
        }
        if (is_own_pass) vkCmdEndRenderPass(engine.commands);
    };

    PellucidFrameInfo frame = {target.color.image, target.color.view, target.depth.image, target.depth.view, EXTENT,
                               {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, NEAR, 0}};
    PellucidRound first;
    PellucidTicket ticket;
    engine.begin_frame(target, NEAR / WALL_DISTANCE);
    require(pellucid_begin(pass, engine.commands, &frame, &first) == PELLUCID_ERROR_INVALID_USAGE, "reversed depth went unnoticed");
    frame.reversed_depth = VK_TRUE;
    check(pellucid_begin(pass, engine.commands, &frame, &first));
    draw(&first);
    auto callback = [](void *user_data, const PellucidRound *round) { (*static_cast<decltype(draw) *>(user_data))(round); };
    check(pellucid_resolve(pass, callback, &draw, &ticket));
    std::vector<float> pixels = engine.end_frame(target);

    PellucidReport report;
    check(pellucid_finish(pass, ticket, &report));
    require(pellucid_finish(pass, ticket, nullptr) == PELLUCID_ERROR_INVALID_USAGE, "a ticket was taken twice");
    std::printf("%s, %llu fragments in %u rounds. %s\n", report.exact ? "exact" : "not exact",
                static_cast<unsigned long long>(report.fragments), report.rounds, report.note);
    check_pixels(pixels, panes, info.samples);
    return report;
}

// With VMA, these call vmaAllocateMemory() and vmaFreeMemory().
struct Allocator {
    Engine &engine;
    int made = 0, freed = 0;

    static VkResult allocate(void *user_data, const VkMemoryRequirements *requirements, VkMemoryPropertyFlags required,
                             VkMemoryPropertyFlags, PellucidAllocation *allocation) {
        auto &self = *static_cast<Allocator *>(user_data);
        Memory memory = {};
        VkResult result = self.engine.allocate(*requirements, required, memory);
        *allocation = {memory.memory, 0, memory.mapped, memory.memory};
        self.made += result == VK_SUCCESS;
        return result;
    }

    static void free(void *user_data, void *handle) {
        auto &self = *static_cast<Allocator *>(user_data);
        vkFreeMemory(self.engine.device, static_cast<VkDeviceMemory>(handle), nullptr);
        self.freed++;
    }
};

static void run(Engine &engine) {
    Allocator allocator = {engine};
    PellucidHostInfo host = {PELLUCID_VERSION, vkGetInstanceProcAddr, engine.instance, VK_API_VERSION_1_3,
                             engine.physical_device, engine.queue_family};
    host.memory = {&allocator, Allocator::allocate, Allocator::free};
    PellucidRequirements needs;
    check(pellucid_get_requirements(&host, &needs));
    VkPhysicalDeviceConditionalRenderingFeaturesEXT conditions = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CONDITIONAL_RENDERING_FEATURES_EXT, nullptr, VK_TRUE};
    VkPhysicalDeviceVulkan13Features features = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                                 .pNext = needs.conditional_rendering ? &conditions : nullptr,
                                                 .synchronization2 = needs.synchronization2,
                                                 .dynamicRendering = needs.dynamic_rendering,
                                                 .maintenance4 = needs.maintenance4};
    engine.create_device({needs.extensions, needs.extension_count}, needs.features, &features);
    PellucidDevice *device;
    check(pellucid_create_device(&host, engine.device, &device));

    // The memory is a fraction of what the panes need, so these frames take several rounds.
    PellucidPassInfo info = {.samples = VK_SAMPLE_COUNT_1_BIT, .render_pass = PELLUCID_RENDER_PASS_HOST, .memory = 512 << 10};
    PellucidReport report = draw_frame(engine, device, info, FRAGMENT_SHADER, crossing_panes());
    require(report.exact && report.rounds > 2, "the frame in the engine's own render pass");
    info = {.samples = VK_SAMPLE_COUNT_4_BIT, .render_pass = PELLUCID_RENDER_PASS_CLASSIC, .memory = 2 << 20};
    report = draw_frame(engine, device, info, MULTISAMPLED_SHADER, crossing_panes());
    require(report.exact && report.rounds > 2, "the multisampled frame");

    // An average of layers of one colour is exact too, whether it was asked for or the rounds ran out.
    std::vector<Pane> alike(20, {{1, 0.5, 0, 0.1}, 3, 0.1, 0, 0});
    info = {.samples = VK_SAMPLE_COUNT_1_BIT, .render_pass = PELLUCID_RENDER_PASS_CLASSIC, .memory = 256 << 10, .memory_multiple = 1};
    report = draw_frame(engine, device, info, FRAGMENT_SHADER, alike);
    require(!report.exact && std::string(report.note).find("averaged") != std::string::npos, "the frame past its multiple");
    info.method = PELLUCID_METHOD_WEIGHTED;
    require(!draw_frame(engine, device, info, WEIGHTED_SHADER, alike).exact, "the weighted frame");

    pellucid_destroy_device(device);
    require(allocator.made > 0 && allocator.made == allocator.freed, "Pellucid kept some of the engine's memory");
}

int main() {
    int messages = 0;
    try {
        Engine engine(messages);
        run(engine);
    } catch (const std::exception &error) {
        std::fprintf(stderr, "error: %s\n", error.what());
        return 1;
    }
    return messages == 0 ? 0 : 1;
}
