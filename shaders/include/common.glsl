// What every shader may ask about its pass. Descriptor set 0 and specialization constants 0 to 2 belong
// to the pass. Constants from 32 on are left to users' methods. In a shader that shades a surface, the
// push constants belong to the user's shading function.
#ifndef COMMON_GLSL
#define COMMON_GLSL
#include "sort_key.glsl"

// Workarounds::one_depth_per_pixel.
layout(constant_id = 3) const bool ONE_DEPTH_PER_PIXEL = false;
layout(constant_id = 4) const uint SAMPLES = 1;
layout(constant_id = 5) const bool REVERSED_DEPTH = false;
// Workarounds::draws_past_scissor.
layout(constant_id = 25) const bool DRAWS_PAST_SCISSOR = false;

// Whether each sample is clamped to white before the pixel's mean is taken: see Settings::display_referred.
layout(constant_id = 30) const bool CLAMPS_SAMPLES = false;

vec4 forResolve(vec4 color) {
    return CLAMPS_SAMPLES ? min(color, 1.0) : color;
}

// An entry with PER_SAMPLE runs once for each sample of a multisampled pass.
#ifdef PER_SAMPLE
#define FrameImage sampler2DMS
#define SAMPLE gl_SampleID
#else
#define FrameImage sampler2D
#define SAMPLE 0
#endif

// This sample of an image of the frame's size.
#define FETCH(image) texelFetch(image, ivec2(gl_FragCoord.xy), SAMPLE)

// Beyond every depth and every sort depth, on either side.
#pragma export
const float NO_DEPTH = 1e37;

// A number that rises with distance, from a depth as the rasteriser gives it.
float awayFromEye(float depth) {
    return REVERSED_DEPTH ? -clamp(depth, 0.0, 1.0) : clamp(depth, 0.0, 1.0);
}

// The same order in whole numbers above 0. abs() turns -0 into 0.
uint depthKey(float depth) {
    uint bits = floatBitsToUint(abs(clamp(depth, 0.0, 1.0)));
    return REVERSED_DEPTH ? floatBitsToUint(1.0) + 1u - bits : bits + 1u;
}

// Whether this fragment has escaped the scissor. A shader that writes to a buffer must then not write.
bool isOutside(uvec2 pixel, uvec2 origin, uvec2 size) {
    return DRAWS_PAST_SCISSOR && SAMPLES > 1 && any(greaterThanEqual(pixel - origin, size));
}

// Mixes the bits of a word, by multiplying and folding.
uint hashWord(uint bits) {
    bits = (bits ^ bits >> 16) * 0x85ebca6bu;
    bits = (bits ^ bits >> 13) * 0xc2b2ae35u;
    return bits ^ bits >> 16;
}

#endif
