// Depth peeling (Everitt, 2001), front to back, without losing coplanar fragments.
//
// Classic peeling keeps one fragment at each depth. Here a layer is a depth, not a fragment: one
// pass finds the next depth, and the pass after it blends everything at exactly that depth, in
// submission order, into a layer image. The two jobs share their geometry passes, so n layers take
// n + 1 of them. Each layer image is then merged under the layers before it.
//
// Depths are found by min-blending into a 32-bit float colour image, not with the depth buffer. So
// they are compared bit for bit, whatever the depth format, and the base stage's depth and stencil
// stay attached for the hardware's own tests.
#version 450
#pragma entry surface peel
#pragma entry surface peel_ms PER_SAMPLE
#pragma entry surface peel_tinted TINTED
#pragma entry surface peel_tinted_ms TINTED PER_SAMPLE

#include "shading.glsl"

layout(set = 0, binding = 0) uniform FrameImage layerDepth;

layout(location = 0) out float nextDepth;
layout(location = 1) out vec4 layerColor;
#ifdef TINTED
layout(location = 2) out vec4 layerBlocked;
#endif

void main() {
    Layer layer = shadeLayer();
    float depth = sortDepth, peeling = FETCH(layerDepth).r;
    if (depth < peeling) discard;
    if (depth != peeling) layer = NOTHING;
    nextDepth = depth == peeling ? NO_DEPTH : depth;
    layerColor = blenderInput(layer, IS_FILTER);
#ifdef TINTED
    layerBlocked = layer.blocked;
#endif
}
