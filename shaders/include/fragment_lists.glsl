// The storage of the A-buffer: a linked list of fragments for each pixel of a region, or for each sample.
#include "common.glsl"
#include "packing.glsl"

layout(constant_id = 0) const uint PART = WHOLE_LAYER;
layout(constant_id = 1) const bool TINTED = false;
// Whether a pixel's samples share one list. Each fragment then has a coverage mask and a depth slope.
layout(constant_id = 2) const bool SHARED = false;

const uint END = 0xffffffffu;
const uint LONGEST_LIST = 192;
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
// A node is its depth, the next node, and its packed layer. Beside it are its submission rank and,
// in a shared list, its change of depth across and down a pixel, whose lowest bytes are its mask.
#ifdef TEXELS
layout(set = 0, binding = 3) uniform usamplerBuffer nodes;
layout(set = 0, binding = 4) uniform usamplerBuffer ranks;
layout(set = 0, binding = 5) uniform usamplerBuffer slopes;
#define LOAD(array, index) texelFetch(array, int(index))
#else
layout(set = 0, binding = 3) LISTS Nodes { uvec4 nodes[]; };
layout(set = 0, binding = 4) LISTS Ranks { uint ranks[]; };
layout(set = 0, binding = 5) LISTS Slopes { uvec2 slopes[]; };
#define LOAD(array, index) array[index]
#endif

uint headOf(uvec2 pixel, uint sampleNumber) {
    // A helper invocation may lie outside.
    uvec2 within = min(pixel - region.origin, region.size - 1);
    uint place = within.y * region.size.x + within.x;
    return SHARED ? place : place * SAMPLES + sampleNumber;
}

bool before(uvec2 key, uvec2 other) {
    return key.x < other.x || (key.x == other.x && key.y < other.y);
}

Layer layerOf(uvec4 node, uint rank) {
    return unpackLayer(node.zw, TINTED && (rank & 1u) != 0u);
}

// From the pixel's centre to one of Vulkan's standard sample locations. A digit is a sixteenth.
vec2 sampleOffset(uint number) {
    // Scalars, as Mesa 22 gets a specialization constant's choice between vectors wrong.
    const uint across = SAMPLES == 2 ? 0x4cu : SAMPLES == 4 ? 0xa2e6u : SAMPLES == 8 ? 0xfb135d79u : 0xbda3c579u;
    const uint down = SAMPLES == 2 ? 0x4cu : SAMPLES == 4 ? 0xea62u : SAMPLES == 8 ? 0x1f7d39b5u : 0x3bd67a59u;
    uvec2 digits = number < 8 ? uvec2(across, down) : uvec2(0x1ef02486, 0x0f48c21e);
    return vec2(digits >> 4 * (number % 8) & 15u) / 16.0 - 0.5;
}

// A node as one sample sees it. Its depth is END where it does not cover the sample.
uvec4 nodeAt(uint index, uint sampleNumber) {
    uvec4 node = LOAD(nodes, index);
    if (!SHARED) return node;
    uvec2 slope = LOAD(slopes, index).xy;
    uint depth = depthKey(uintBitsToFloat(node.x) + dot(uintBitsToFloat(slope & ~255u), sampleOffset(sampleNumber)));
    bool covers = ((slope.x & 255u | slope.y << 8) >> sampleNumber & 1u) != 0u;
    return uvec4(covers ? depth : END, node.yzw);
}
