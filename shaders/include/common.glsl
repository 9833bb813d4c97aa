// What every shader may ask about its pass. Specialization constants 0 to 2 and descriptor set 0
// belong to the pass. Where a surface is shaded, the push constants belong to the user.
#ifndef COMMON_GLSL
#define COMMON_GLSL

// SwiftShader gives all four samples the depth at one place in their pixel.
layout(constant_id = 3) const bool ONE_DEPTH_A_PIXEL = false;
const vec2 PLACE_OF_THAT_DEPTH = vec2(0.625, 0.125);
layout(constant_id = 4) const uint SAMPLES = 1;
layout(constant_id = 5) const bool REVERSED_DEPTH = false;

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

// Beyond every depth, on either side.
const float NO_DEPTH = 2.0;

// A number that rises with distance, from a depth as the rasteriser gives it.
float awayFromEye(float depth) {
    return REVERSED_DEPTH ? -clamp(depth, 0.0, 1.0) : clamp(depth, 0.0, 1.0);
}

// The same order in whole numbers above 0. abs() turns -0 into 0.
uint depthKey(float depth) {
    uint bits = floatBitsToUint(abs(clamp(depth, 0.0, 1.0)));
    return REVERSED_DEPTH ? floatBitsToUint(1.0) + 1u - bits : bits + 1u;
}

// For shaders that write to buffers: with multisampling, llvmpipe 22 draws half a pixel past a scissor.
bool isOutside(uvec2 pixel, uvec2 origin, uvec2 size) {
    return SAMPLES > 1 && any(greaterThanEqual(pixel - origin, size));
}

// Mixes the bits of a word, by multiplying and folding.
uint scramble(uint bits) {
    bits = (bits ^ bits >> 16) * 0x85ebca6bu;
    bits = (bits ^ bits >> 13) * 0xc2b2ae35u;
    return bits ^ bits >> 16;
}

#endif
