// Lays the sums of include/average.glsl over the frame.
#version 450
#pragma entry fragment average
#pragma entry fragment average_ms PER_SAMPLE

#include "common.glsl"
#include "average.glsl"

layout(constant_id = 0) const uint PART = WHOLE_LAYER;
// The weights are right on average, so scaling would only keep accumulated frames from converging.
layout(constant_id = 1) const bool UNBIASED = false;

layout(set = 0, binding = 0) uniform FrameImage weightedSum;
layout(set = 0, binding = 1) uniform FrameImage depthSum;

layout(location = 0) out vec4 result;

void main() {
    vec4 weighted = FETCH(weightedSum), depth = FETCH(depthSum);
    Layer layer = averaged(weighted, PART == WHOLE_LAYER ? depth.rrrr : depth);
    if (UNBIASED) layer.light = weighted.rgb;
    result = layerPart(layer, PART);
}
