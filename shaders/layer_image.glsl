// Hands an image of layers to the blender: to merge it under others, or to lay it over the frame.
#version 450
#pragma entry fragment layer_image
#pragma entry fragment layer_image_ms PER_SAMPLE

#include "common.glsl"
#include "layer.glsl"

layout(constant_id = 0) const uint PART = WHOLE_LAYER;
// Skips the samples whose depth is NO_DEPTH. An occlusion query then tells whether any is left.
layout(constant_id = 1) const bool MASKED = false;
// The light that passes what `blocked` holds, and nothing at all.
const uint LIGHT_BEHIND = 3, NO_PART = 4;

layout(set = 0, binding = 0) uniform FrameImage colors;
layout(set = 0, binding = 1) uniform FrameImage blocked;
layout(set = 0, binding = 2) uniform FrameImage depths;

layout(location = 0) out vec4 result;

void main() {
    if (MASKED && FETCH(depths).r == NO_DEPTH) discard;
    if (PART == NO_PART) {
        result = vec4(0.0);
    } else if (PART == WHOLE_LAYER) {
        result = FETCH(colors);
    } else {
        Layer layer = Layer(FETCH(colors).rgb, FETCH(blocked));
        result = PART == LIGHT_BEHIND ? vec4(layer.light * (1.0 - layer.blocked.rgb), 0.0) : layerPart(layer, PART);
    }
}
