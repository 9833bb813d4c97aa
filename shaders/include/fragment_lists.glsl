// The storage of the A-buffer: a linked list of fragments for each pixel of a region, or for each sample.
// A deep region has SLABS lists in place of each, for ranges of depth from near to far.
#include "common.glsl"
#include "layer.glsl"

layout(constant_id = 1) const bool COLORED_TRANSMISSION = false;
// Whether a pixel's samples share one list. Each fragment then has a coverage mask and a depth slope.
layout(constant_id = 2) const bool SHARED = false;

#define LIST_SET 0
#include "list_layout.glsl"

const uint END = 0xffffffffu;
const int FAR_KEY = 0x7fffffff;  // beyond every depth
// A list of at most this many fragments is never left to a_buffer_deep.glsl.
#pragma export
const int MAX_SHORT_LIST = 192;
// A float near 1 has steps of 6e-8, so a sum of faint layers stops rising about here, short of 1.
const float OPAQUE_THRESHOLD = 1.0 - 1.0 / 2097152.0;

layout(set = 0, binding = 1) buffer Status { uint status[]; };

// A fragment has a link and a payload. The link is its depth and the next fragment and, in a shared list,
// its change of depth across and down a pixel, whose lowest bytes are its mask. The payload is its layer
// and its submission rank. Sorting reads links alone.
#ifdef TEXELS  // Workarounds::read_lists_as_texels
layout(set = 0, binding = 2) uniform usamplerBuffer heads;
layout(set = 0, binding = 3) uniform usamplerBuffer links;
layout(set = 0, binding = 4) uniform usamplerBuffer payloads;
#define sharedLinks links
#define LOAD(array, index) texelFetch(array, int(index))
#else
layout(set = 0, binding = 2) LIST_BUFFER Heads { uint heads[]; };
layout(set = 0, binding = 3) LIST_BUFFER Links { uvec2 links[]; };
layout(set = 0, binding = 3) LIST_BUFFER SharedLinks { uvec4 sharedLinks[]; };
layout(set = 0, binding = 4) LIST_BUFFER Payloads { uvec4 payloads[]; };
#define LOAD(array, index) array[index]
#endif

// A bit for each sample that is left to a_buffer_deep.glsl.
layout(set = 0, binding = 6) buffer DeepFlags { uint deepFlags[]; };

// For each list: see IS_AVERAGED.
layout(set = 0, binding = 8) buffer ListStates { uint listStates[]; };

uint headCount() {
    return slabStride() * (region.slabsPerKey > 0.0 ? SLABS : 1);
}

// The word of deepFlags, and the bit in it.
uvec2 flagOf(uvec2 pixel, uint sampleNumber) {
    uint number = pixelIndex(pixel) * SAMPLES + sampleNumber;
    return uvec2(number / 32, 1u << number % 32);
}

Layer unpackPayload(uvec4 payload) {
    uvec4 bits = uvec4(payload.rgb & ~255u, payload.r << 24 | (payload.g & 255u) << 16 | (payload.b & 255u) << 8);
    vec4 values = uintBitsToFloat(bits), blocked = mix(values, values + 1.0, lessThan(ivec4(bits), ivec4(0)));
    bool isFilter = COLORED_TRANSMISSION && (payload.a & 1u) != 0u;
    return Layer(mix(values.rgb, vec3(0.0), bvec3(isFilter)), mix(blocked.aaaa, blocked, bvec4(isFilter)));
}

// Without coloured transmission all four channels block the same share. Saying so lets the compiler
// carry one number through a loop instead of four.
Layer simplified(Layer sum) {
    return Layer(sum.light, COLORED_TRANSMISSION ? sum.blocked : sum.blocked.aaaa);
}

Layer withFragment(Layer sum, uvec4 payload) {
    Layer both = over(simplified(sum), unpackPayload(payload));
    return Layer(both.light, mix(both.blocked, vec4(1.0), greaterThan(both.blocked, vec4(OPAQUE_THRESHOLD))));
}

// Whatever lies behind such a sum is multiplied by exactly 0.
bool hidesAll(Layer sum) {
    return simplified(sum).blocked == vec4(1.0);
}

struct SampleLocation {
    vec2 offset;  // from the pixel's centre
    uvec2 maskBit;
};

SampleLocation sampleOf(uint number, uint count) {
    return SampleLocation(sampleOffset(number, count), uvec2(1u << number, 1u << number >> 8) & 255u);
}

// The sort key of a shared link at one sample, or FAR_KEY if the fragment does not cover that sample.
int depthAt(uvec4 link, SampleLocation location) {
    uint depth = sortKey(uintBitsToFloat(link.x) + dot(uintBitsToFloat(link.zw & ~255u), location.offset));
    bool covers = (link.z & location.maskBit.x) != 0u || (SAMPLES > 8 && (link.w & location.maskBit.y) != 0u);
    return covers ? int(depth) : FAR_KEY;
}

struct Link {
    int depth;
    uint next;
};

Link linkAt(uint index, SampleLocation location) {
    if (!SHARED) {
        uvec2 link = LOAD(links, index).xy;
        return Link(int(link.x), link.y);
    }
    uvec4 link = LOAD(sharedLinks, index);
    return Link(depthAt(link, location), link.y);
}

bool before(uvec2 key, uvec2 other) {
    return key.x < other.x || (key.x == other.x && key.y < other.y);
}
