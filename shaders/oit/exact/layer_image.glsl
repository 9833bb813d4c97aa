// Hands an image of layers to the blender: to merge it under others, or to composite it over the frame.
#version 450
#pragma entry fragment layer_image
#pragma entry fragment layer_image_ms PER_SAMPLE

#include "composite.glsl"

// Skips the samples whose depth is NO_DEPTH. An occlusion query then tells whether any is left.
layout(constant_id = 1) const bool MASKED = false;
// Two more values of PART: the light that gets through `blocked`, and nothing, for a pass that only queries.
#pragma export
const uint LIGHT_BEHIND = 3, NO_PART = 4;

layout(set = 0, binding = 0) uniform FrameImage colors;
layout(set = 0, binding = 1) uniform FrameImage blocked;
layout(set = 0, binding = 2) uniform FrameImage depths;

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
