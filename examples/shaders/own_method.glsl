// The weighted average of Bavoil and Myers (2008). One pass adds up each sample's fragments and counts
// them. A second composites them as that many copies of their mean, which needs no order.
#version 450
#pragma entry surface own_method_sum SUM
#pragma entry fragment own_method_composite
#pragma entry fragment own_method_composite_ms PER_SAMPLE

#ifdef SUM
#include "shading.glsl"

layout(location = 0) out vec4 sum;
layout(location = 1) out vec4 count;

void main() {
    Layer layer = shadeLayer();
    sum = vec4(layer.light, layer.blocked.a);
    count = vec4(1.0);
}
#else
#include "composite.glsl"

layout(set = 0, binding = 0) uniform FrameImage sums;
layout(set = 0, binding = 1) uniform FrameImage counts;

void main() {
    vec4 sum = FETCH(sums);
    float count = max(FETCH(counts).r, 1.0);
    float coverage = 1.0 - pow(max(1.0 - sum.a / count, 0.0), count);
    // Pure light covers nothing, and simply adds up.
    compositeLayer(Layer(sum.a > 0.0 ? sum.rgb * coverage / sum.a : sum.rgb, vec4(coverage)));
}
#endif
