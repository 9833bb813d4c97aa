// What `weighted`, `moments`, `stochastic` and the tail of `k-buffer` share: they add fragments up in
// any order, each weighted by a guess at how much of it is seen, and scale the sum to the coverage
// of all together, which needs no order and is exact.
#include "layer.glsl"

// Set where the sums are 16-bit floats.
layout(constant_id = 2) const bool HALF_SUMS = false;

layout(set = 0, binding = 0) uniform AverageParameters {
    // x is the nearest depth of the translucent draws, y the inverse of their range of depth, and z the
    // ratio of their least distance to their greatest.
    vec3 depthRange;
    uint seed;
    // The part of the picture that is drawn, in pixels.
    uvec2 origin;
    uvec2 size;
} parameters;

// -ln T for each channel. The series keeps faint layers precise.
vec4 opticalDepth(vec4 blocked) {
    return mix(-log(max(1.0 - blocked, 1e-6)), blocked * (1.0 + 0.5 * blocked), lessThan(blocked, vec4(2e-3)));
}

// The layer that two sums stand for: of weighted light and coverage, and of optical depth.
Layer averaged(vec4 weighted, vec4 depth) {
    vec4 blocked = mix(1.0 - exp(-depth), depth * (1.0 - 0.5 * depth), lessThan(depth, vec4(2e-3)));
    return Layer(weighted.a > 0.0 ? weighted.rgb / weighted.a * blocked.a : vec3(0.0), blocked);
}

#ifdef SURFACE_GLSL
// From 0 to 1 over the translucent draws, evenly in the logarithm of distance.
float warpedDepth() {
    float share = clamp((fragmentDepth - parameters.depthRange.x) * parameters.depthRange.y, 0.0, 1.0);
    return log(1.0 - share * (1.0 - parameters.depthRange.z)) / log(parameters.depthRange.z);
}

// A weight that favours the near.
float nearness() {
    float near = 1.0 - warpedDepth();
    return 1e-2 + 1e2 * near * near * near;
}

void addToAverage(Layer layer, float weight, out vec4 weighted, out vec4 depth) {
    // Pure light gets a trace of coverage, which carries it through the scaling.
    if (layer.light != vec3(0.0)) layer.blocked = max(layer.blocked, HALF_SUMS ? 2e-3 : 1e-5);
    weighted = vec4(layer.light, layer.blocked.a) * weight;
    depth = opticalDepth(layer.blocked);
}
#endif
