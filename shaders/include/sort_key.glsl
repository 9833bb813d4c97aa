// Sort depths as whole numbers, and where samples lie. Engines get this too: see shaders/engine/pellucid.glsl.
#ifndef SORT_KEY_GLSL
#define SORT_KEY_GLSL

// A sort depth lies between this and 0: see sort_depth.glsl.
const float NEAREST_SORT_DEPTH = -1e36;
// The order of sort depths in whole numbers, above 0 and below this.
#pragma export
const uint FARTHEST_SORT_KEY = 0x7f000000;

uint sortKey(float sortDepth) {
    return FARTHEST_SORT_KEY - floatBitsToUint(abs(clamp(sortDepth, NEAREST_SORT_DEPTH, 0.0)));
}

// Workarounds::one_depth_per_pixel. All four samples then get the depth at this position in their pixel.
const vec2 SHARED_DEPTH_POSITION = vec2(0.625, 0.125);

// From the pixel's centre to one of Vulkan's standard sample locations. A digit is a sixteenth.
vec2 sampleOffset(uint number, uint count) {
    // Scalars, as Mesa 22 gets a specialization constant's choice between vectors wrong.
    uint across = count == 2 ? 0x4cu : count == 4 ? 0xa2e6u : count == 8 ? 0xfb135d79u : 0xbda3c579u;
    uint down = count == 2 ? 0x4cu : count == 4 ? 0xea62u : count == 8 ? 0x1f7d39b5u : 0x3bd67a59u;
    uvec2 digits = uvec2(number < 8 ? across : 0x1ef02486u, number < 8 ? down : 0x0f48c21eu);
    return vec2(ivec2((digits >> (4 * (number % 8))) & 15u)) / 16.0 - 0.5;
}

#endif
