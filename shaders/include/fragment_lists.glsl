// The storage of the A-buffer: a linked list of fragments for each pixel of a region, or for each sample.
#include "common.glsl"
#include "packing.glsl"

layout(constant_id = 0) const uint PART = WHOLE_LAYER;
layout(constant_id = 1) const bool TINTED = false;
// Whether a pixel's samples share one list. Each fragment then has a coverage mask and a depth slope.
layout(constant_id = 2) const bool SHARED = false;

const uint END = 0xffffffffu;
const uint LONGEST_LIST = 512;
const uint ARENA_SPACING = 32;  // words between counters: each has a cache line of its own

layout(set = 0, binding = 0) uniform Region {
    uvec2 origin;
    uvec2 size;
    uint arenaMask;
    uint arenaNodes;
    bool showsOverflow;  // whether to composite lists that lost fragments, for want of a second try
    uint deepSample;
} region;

layout(set = 0, binding = 1) buffer Status {
    uint overflowed;
    uint hasDeepLists;
    uint deepLists;
    uint collapsed;
    layout(offset = 128) uint arenaCounts[];
} status;
layout(set = 0, binding = 2) LISTS Heads { uint heads[]; };
layout(set = 0, binding = 3) LISTS Links { uint links[]; };
// The depth key, the submission rank, and the packed layer.
layout(set = 0, binding = 4) LISTS Nodes { uvec4 nodes[]; };
// The change of depth across and down a pixel. Their lowest bytes are the coverage mask.
layout(set = 0, binding = 5) LISTS Slopes { uvec2 slopes[]; };

uint headOf(uvec2 pixel, uint sampleNumber) {
    uint place = (pixel.y - region.origin.y) * region.size.x + pixel.x - region.origin.x;
    return SHARED ? place : place * SAMPLES + sampleNumber;
}

bool before(uvec2 key, uvec2 other) {
    return key.x < other.x || (key.x == other.x && key.y < other.y);
}

Layer layerOf(uvec4 node) {
    return unpackLayer(node.zw, TINTED && (node.y & 1u) != 0u);
}

// From the pixel's centre to one of Vulkan's standard sample locations. A digit is a sixteenth.
vec2 sampleOffset(uint number) {
    uvec4 digits = SAMPLES == 2 ? uvec4(0x4c, 0, 0x4c, 0)
                 : SAMPLES == 4 ? uvec4(0xa2e6, 0, 0xea62, 0)
                 : SAMPLES == 8 ? uvec4(0xfb135d79u, 0, 0x1f7d39b5, 0)
                                : uvec4(0xbda3c579u, 0x1ef02486, 0x3bd67a59, 0x0f48c21e);
    return vec2((number < 8 ? digits.xz : digits.yw) >> 4 * (number % 8) & 15u) / 16.0 - 0.5;
}

// A node as one sample sees it. Where it does not cover the sample, it is nothing, behind everything.
uvec4 nodeAt(uint index, uint sampleNumber) {
    uvec4 node = nodes[index];
    if (!SHARED) return node;
    uvec2 slope = slopes[index];
    node.x = depthKey(uintBitsToFloat(node.x) + dot(uintBitsToFloat(slope & ~255u), sampleOffset(sampleNumber)));
    bool covers = ((slope.x & 255u | slope.y << 8) >> sampleNumber & 1u) != 0u;
    return covers ? node : uvec4(END, END, 0, 0);
}
