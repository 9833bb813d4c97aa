// What `weighted`, `moments`, `stochastic` and the tail of `k-buffer` share: they add fragments up in
// any order, each weighted by a guess at how much of it is seen, and scale the sum to the coverage
// of all together, which needs no order and is exact.
#include "averaged_layer.glsl"

// Set where the sums are 16-bit floats.
layout(constant_id = 2) const bool HALF_SUMS = false;

layout(set = 0, binding = 0) uniform AverageParameters {
    vec3 depthRange;  // see warpedDepthAt()
    uint seed;
    // The part of the picture that is drawn, in pixels.
    uvec2 origin;
    uvec2 size;
} parameters;

#ifdef SURFACE_GLSL
float warpedDepth() {
    return warpedDepthAt(fragmentDepth, parameters.depthRange);
}

float nearness() {
    return nearnessAt(fragmentDepth, parameters.depthRange);
}

void addToAverage(Layer layer, float weight, out vec4 weighted, out vec4 depth) {
    layer.blocked = withTrace(layer.light, layer.blocked, HALF_SUMS);
    weighted = vec4(layer.light, layer.blocked.a) * weight;
    depth = opticalDepth(layer.blocked);
}
#endif
