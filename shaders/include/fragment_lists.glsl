// The storage of the A-buffer: a linked list of fragments for each pixel of a region, or for each sample.
// A deep region has SLABS lists in place of each, for ranges of depth from near to far.
#include "common.glsl"
#include "layer.glsl"

layout(constant_id = 1) const bool TINTED = false;
// Whether a pixel's samples share one list. Each fragment then has a coverage mask and a depth slope.
layout(constant_id = 2) const bool SHARED = false;

const uint END = 0xffffffffu;
const int NOWHERE = 0x7fffffff;  // beyond every depth
// So many fragments are never left to a_buffer_deep.glsl.
const int SHORT_LIST = 192;
const uint SLABS = 16;
// A float near 1 has steps of 6e-8, so a sum of faint layers stops rising about here, short of 1.
const float AS_GOOD_AS_OPAQUE = 1.0 - 1.0 / 2097152.0;
const uint ARENA_SPACING = 32;  // words between counters: each has a cache line of its own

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
    uint collapsed;
    uint isUnsettled;
    layout(offset = 128) uint arenaCounts[];
} status;

// A fragment has a link and a paint. The link is its depth and the next fragment and, in a shared list,
// its change of depth across and down a pixel, whose lowest bytes are its mask. The paint is its layer
// and its submission rank. Sorting reads links alone.
#ifdef TEXELS  // which llvmpipe reads much faster
layout(set = 0, binding = 2) uniform usamplerBuffer heads;
layout(set = 0, binding = 3) uniform usamplerBuffer links;
layout(set = 0, binding = 4) uniform usamplerBuffer paints;
#define sharedLinks links
#define LOAD(array, index) texelFetch(array, int(index))
#else
layout(set = 0, binding = 2) LISTS Heads { uint heads[]; };
layout(set = 0, binding = 3) LISTS Links { uvec2 links[]; };
layout(set = 0, binding = 3) LISTS SharedLinks { uvec4 sharedLinks[]; };
layout(set = 0, binding = 4) LISTS Paints { uvec4 paints[]; };
#define LOAD(array, index) array[index]
#endif

// A bit for each sample that is left to a_buffer_deep.glsl.
layout(set = 0, binding = 6) buffer Marks { uint deepMarks[]; };

uvec2 regionOrigin() {
    return uvec2(region.packedOrigin & 0xffffu, region.packedOrigin >> 16);
}

uvec2 regionSize() {
    return uvec2(region.packedSize & 0xffffu, region.packedSize >> 16) + 1;
}

uint placeOf(uvec2 pixel) {
    // A helper invocation may lie outside.
    uvec2 size = regionSize(), within = min(pixel - regionOrigin(), size - 1);
    return within.y * size.x + within.x;
}

uint headOf(uvec2 pixel, uint sampleNumber) {
    return SHARED ? placeOf(pixel) : placeOf(pixel) * SAMPLES + sampleNumber;
}

// From one slab's head to the next one's.
uint slabStride() {
    return regionSize().x * regionSize().y * (SHARED ? 1 : SAMPLES);
}

uint headCount() {
    return slabStride() * (region.slabsPerKey > 0.0 ? SLABS : 1);
}

// It never falls as the key rises, and is one multiplication, which every pipeline rounds alike.
uint slabOf(uint key) {
    return uint(int(clamp(float(int(key) - region.nearestKey) * region.slabsPerKey, 0.0, float(SLABS - 1))));
}

// The word of deepMarks, and the bit in it.
uvec2 markOf(uvec2 pixel, uint sampleNumber) {
    uint number = placeOf(pixel) * SAMPLES + sampleNumber;
    return uvec2(number / 32, 1u << number % 32);
}

// Four floats in three words, each without its lowest byte: S and one T, or a filter's T for each channel.
// A float is precise near 0 only, so a share is stored as the smaller of 1 - T and T, and a sign says T.
uvec4 paintOf(Layer layer, uint rank, bool isFilter) {
    uvec4 signs = uvec4(greaterThan(layer.blocked, vec4(0.5))) << 31;
    uvec4 shares = floatBitsToUint(abs(min(layer.blocked, 1.0 - layer.blocked))) | signs;
    uvec4 bits = uvec4(isFilter ? shares.rgb : floatBitsToUint(clamp(layer.light, -1e30, 1e30)), shares.a) + 128u;
    return uvec4(bits.rgb & ~255u | bits.aaa >> uvec3(24, 16, 8) & 255u, rank);
}

Layer layerOf(uvec4 paint) {
    uvec4 bits = uvec4(paint.rgb & ~255u, paint.r << 24 | (paint.g & 255u) << 16 | (paint.b & 255u) << 8);
    vec4 values = uintBitsToFloat(bits), blocked = mix(values, values + 1.0, lessThan(ivec4(bits), ivec4(0)));
    bool isFilter = TINTED && (paint.a & 1u) != 0u;
    return Layer(mix(values.rgb, vec3(0.0), bvec3(isFilter)), mix(blocked.aaaa, blocked, bvec4(isFilter)));
}

// Without a tint one share does for all, and a loop has three numbers fewer to carry.
Layer plain(Layer sum) {
    return Layer(sum.light, TINTED ? sum.blocked : sum.blocked.aaaa);
}

Layer withFragment(Layer sum, uvec4 paint) {
    Layer both = over(plain(sum), layerOf(paint));
    return Layer(both.light, mix(both.blocked, vec4(1.0), greaterThan(both.blocked, vec4(AS_GOOD_AS_OPAQUE))));
}

// Whatever lies behind such a sum is multiplied by exactly 0.
bool hidesAll(Layer sum) {
    return plain(sum).blocked == vec4(1.0);
}

struct Sample {
    vec2 offset;  // from the pixel's centre
    uvec2 maskBit;
};

// At Vulkan's standard sample locations. A digit is a sixteenth.
Sample sampleOf(uint number, uint count) {
    // Scalars, as Mesa 22 gets a specialization constant's choice between vectors wrong.
    uint across = count == 2 ? 0x4cu : count == 4 ? 0xa2e6u : count == 8 ? 0xfb135d79u : 0xbda3c579u;
    uint down = count == 2 ? 0x4cu : count == 4 ? 0xea62u : count == 8 ? 0x1f7d39b5u : 0x3bd67a59u;
    uvec2 digits = number < 8 ? uvec2(across, down) : uvec2(0x1ef02486, 0x0f48c21e);
    vec2 offset = vec2(ivec2(digits >> 4 * (number % 8) & 15u)) / 16.0 - 0.5;
    return Sample(offset, uvec2(1u << number, 1u << number >> 8) & 255u);
}

// Of a shared link. NOWHERE if it does not cover the sample.
int depthAt(uvec4 link, Sample seen) {
    uint depth = depthKey(uintBitsToFloat(link.x) + dot(uintBitsToFloat(link.zw & ~255u), seen.offset));
    bool covers = (link.z & seen.maskBit.x) != 0u || (SAMPLES > 8 && (link.w & seen.maskBit.y) != 0u);
    return covers ? int(depth) : NOWHERE;
}

struct Link {
    int depth;
    uint next;
};

Link linkAt(uint index, Sample seen) {
    if (!SHARED) {
        uvec2 link = LOAD(links, index).xy;
        return Link(int(link.x), link.y);
    }
    uvec4 link = LOAD(sharedLinks, index);
    return Link(depthAt(link, seen), link.y);
}

bool before(uvec2 key, uvec2 other) {
    return key.x < other.x || (key.x == other.x && key.y < other.y);
}
