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
#pragma entry fragment peel_layer LAYER
#pragma entry fragment peel_layer_tinted LAYER TINTED
#pragma entry fragment peel_read READ

#ifdef LAYER
#include "shading.glsl"

layout(set = 0, binding = 0) uniform sampler2D layerDepth;

layout(location = 0) out float nextDepth;
layout(location = 1) out vec4 layerColor;
#ifdef TINTED
layout(location = 2) out vec4 layerBlocked;
#endif

const float NO_DEPTH = 2.0;

void main() {
    Layer layer = toLayer(shade());
    float depth = sortDepth(), peeling = texelFetch(layerDepth, ivec2(gl_FragCoord.xy), 0).r;
    // What survives is what the occlusion query counts: no fragment means that no layer is left.
    if (depth < peeling) discard;
    if (depth != peeling) layer = NOTHING;
    nextDepth = depth == peeling ? NO_DEPTH : depth;
    layerColor = blenderInput(layer);
#ifdef TINTED
    layerBlocked = layer.blocked;
#endif
}
#endif

// Copies an image to the blender, to merge a layer or to composite the result.
#ifdef READ
#include "layer.glsl"

layout(constant_id = 0) const uint PART = WHOLE_LAYER;
const uint LIGHT_BEHIND = 3;

layout(set = 0, binding = 0) uniform sampler2D colors;
layout(set = 0, binding = 1) uniform sampler2D blocked;

layout(location = 0) out vec4 result;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 color = texelFetch(colors, pixel, 0);
    if (PART == WHOLE_LAYER) {
        result = color;
        return;
    }
    Layer layer = Layer(color.rgb, texelFetch(blocked, pixel, 0));
    result = PART == LIGHT_BEHIND ? vec4(layer.light * (1.0 - layer.blocked.rgb), 0.0) : layerPart(layer, PART);
}
#endif
