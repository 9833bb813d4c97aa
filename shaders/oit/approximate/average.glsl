// Composites the sums of include/weighted_average.glsl over the frame.
#version 450
#pragma entry fragment average
#pragma entry fragment average_ms PER_SAMPLE

#include "composite.glsl"
#include "weighted_average.glsl"

// The weights are right on average, so scaling would only keep accumulated frames from converging.
layout(constant_id = 1) const bool UNBIASED = false;

layout(set = 0, binding = 1) uniform FrameImage weightedSum;
layout(set = 0, binding = 2) uniform FrameImage depthSum;

void main() {
    vec4 weighted = FETCH(weightedSum), depth = FETCH(depthSum);
    Layer layer = averaged(weighted, PART == WHOLE_LAYER ? depth.rrrr : depth);
    if (UNBIASED) layer.light = weighted.rgb;
    compositeLayer(layer);
}
