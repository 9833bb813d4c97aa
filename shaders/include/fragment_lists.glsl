// The storage of the A-buffer: a linked list of fragments for each pixel of a region, or for each sample.
// A deep region has SLABS lists in place of each, for ranges of depth from near to far.
#include "common.glsl"
#include "layer.glsl"

layout(constant_id = 1) const bool COLORED_TRANSMISSION = false;
// Whether a pixel's samples share one list. Each fragment then has a coverage mask and a depth slope.
layout(constant_id = 2) const bool SHARED = false;

const uint END = 0xffffffffu;
const int FAR_KEY = 0x7fffffff;  // beyond every depth
// A list of at most this many fragments is never left to a_buffer_deep.glsl.
#pragma export
const int MAX_SHORT_LIST = 192;
#pragma export
const uint SLABS = 16;
// A float near 1 has steps of 6e-8, so a sum of faint layers stops rising about here, short of 1.
const float OPAQUE_THRESHOLD = 1.0 - 1.0 / 2097152.0;
// The spacing is in words, and gives each arena's counter a cache line of its own.
#pragma export
const uint MAX_ARENAS = 8, ARENA_SPACING = 32;

// Two numbers to a word, as llvmpipe's fragment shaders gather each word of a uniform lane by lane.
layout(set = 0, binding = 0) uniform Region {
    uint packedOrigin;
    uint packedSize;
    uint deepSample;
    int nearestKey;     // where the first slab starts, as a depthKey
    float slabsPerKey;  // 0 without slabs
} region;

layout(set = 0, binding = 1) buffer Status {
    uint hasDeepLists;
    uint deepLists;
    uint sortedLists;
    uint hasUnsortedPixels;
    layout(offset = 128) uint arenaCounts[MAX_ARENAS * ARENA_SPACING];
} status;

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

uvec2 regionOrigin() {
    return uvec2(region.packedOrigin & 0xffffu, region.packedOrigin >> 16);
}

uvec2 regionSize() {
    return uvec2(region.packedSize & 0xffffu, region.packedSize >> 16) + 1;
}

uint pixelIndex(uvec2 pixel) {
    // A helper invocation may lie outside.
    uvec2 size = regionSize(), within = min(pixel - regionOrigin(), size - 1);
    return within.y * size.x + within.x;
}

uint headOf(uvec2 pixel, uint sampleNumber) {
    return SHARED ? pixelIndex(pixel) : pixelIndex(pixel) * SAMPLES + sampleNumber;
}

// From one slab's head to the next one's.
uint slabStride() {
    return regionSize().x * regionSize().y * (SHARED ? 1 : SAMPLES);
}

uint headCount() {
    return slabStride() * (region.slabsPerKey > 0.0 ? SLABS : 1);
}

// A farther key never gets a nearer slab. It is one multiplication, so every pipeline rounds it alike.
uint slabOf(uint key) {
    return uint(int(clamp(float(int(key) - region.nearestKey) * region.slabsPerKey, 0.0, float(SLABS - 1))));
}

// The word of deepFlags, and the bit in it.
uvec2 flagOf(uvec2 pixel, uint sampleNumber) {
    uint number = pixelIndex(pixel) * SAMPLES + sampleNumber;
    return uvec2(number / 32, 1u << number % 32);
}

// Four floats in three words, each without its lowest byte: S and one T, or a filter's T for each channel.
// A float is precise near 0 only, so a share is stored as the smaller of 1 - T and T, and a sign says T.
uvec4 packPayload(Layer layer, uint rank, bool isFilter) {
    uvec4 signs = uvec4(greaterThan(layer.blocked, vec4(0.5))) << 31;
    uvec4 shares = floatBitsToUint(abs(min(layer.blocked, 1.0 - layer.blocked))) | signs;
    uvec4 bits = uvec4(isFilter ? shares.rgb : floatBitsToUint(clamp(layer.light, -1e30, 1e30)), shares.a) + 128u;
    return uvec4(bits.rgb & ~255u | bits.aaa >> uvec3(24, 16, 8) & 255u, rank);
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

// At Vulkan's standard sample locations. A digit is a sixteenth.
SampleLocation sampleOf(uint number, uint count) {
    // Scalars, as Mesa 22 gets a specialization constant's choice between vectors wrong.
    uint across = count == 2 ? 0x4cu : count == 4 ? 0xa2e6u : count == 8 ? 0xfb135d79u : 0xbda3c579u;
    uint down = count == 2 ? 0x4cu : count == 4 ? 0xea62u : count == 8 ? 0x1f7d39b5u : 0x3bd67a59u;
    uvec2 digits = number < 8 ? uvec2(across, down) : uvec2(0x1ef02486, 0x0f48c21e);
    vec2 offset = vec2(ivec2(digits >> 4 * (number % 8) & 15u)) / 16.0 - 0.5;
    return SampleLocation(offset, uvec2(1u << number, 1u << number >> 8) & 255u);
}

// The depth key of a shared link at one sample, or FAR_KEY if the fragment does not cover that sample.
int depthAt(uvec4 link, SampleLocation location) {
    uint depth = depthKey(uintBitsToFloat(link.x) + dot(uintBitsToFloat(link.zw & ~255u), location.offset));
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
