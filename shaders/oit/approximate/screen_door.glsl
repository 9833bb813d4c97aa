// Screen-door transparency: a surface is opaque at a share of the samples equal to its alpha, picked
// by an ordered dither, and absent at the rest. Each draw and each side has the pattern moved, as
// surfaces with one pattern would hide each other.
//
// The translucent stage may not write the depth buffer, so NEAREST finds the nearest kept depth in
// an image. PAINT draws what is there, and then blends the pure light and the filters in front of it.
#version 450
#pragma entry surface screen_door_nearest NEAREST
#pragma entry surface screen_door_nearest_ms NEAREST PER_SAMPLE
#pragma entry surface screen_door_paint PAINT
#pragma entry surface screen_door_paint_ms PAINT PER_SAMPLE

#include "shading.glsl"

layout(set = 0, binding = 0) uniform Pattern {
    uvec2 origin;
    uint seed;
} pattern;

bool isSolid(Layer layer) {
    uint moved = hashWord(pattern.seed + hashWord(2 * submissionOrder + uint(isFrontFacing())));
    float draw = (float(bayer(uvec2(gl_FragCoord.xy) + pattern.origin + uvec2(moved, moved >> 5) & 31u)) + 0.5) / 1024.0;
    return !IS_FILTER && fract(draw + float((SAMPLE + (moved >> 10)) % SAMPLES) / float(SAMPLES)) < layer.blocked.a;
}

#ifdef NEAREST
layout(location = 0) out float nearest;

void main() {
    if (!isSolid(shadeLayer())) discard;
    nearest = awayFromEye(fragmentDepth);
}
#endif

#ifdef PAINT
layout(constant_id = 0) const bool SOLIDS = true;

layout(set = 0, binding = 1) uniform FrameImage nearest;

layout(location = 0) out vec4 result;

void main() {
    Layer layer = shadeLayer();
    bool belongs = SOLIDS ? isSolid(layer) : IS_FILTER || layer.blocked.a == 0.0;
    if (!belongs || awayFromEye(fragmentDepth) > FETCH(nearest).r) discard;
    result = SOLIDS ? vec4(layer.light / layer.blocked.a, 1.0) : blenderInput(layer, IS_FILTER);
}
#endif
