// The terms of a weighted average: see weighted_average.glsl. Engines get this too.
#ifndef WEIGHTS_GLSL
#define WEIGHTS_GLSL

// Below this a series takes over from the logarithm, to keep faint layers precise.
const float FAINT = 2e-3;

// -ln T for each channel.
vec4 opticalDepth(vec4 blocked) {
    return mix(blocked * (1.0 + 0.5 * blocked), -log(max(1.0 - blocked, 1e-6)), step(FAINT, blocked));
}

// Pure light gets a trace of coverage, which carries it through the average's scaling.
vec4 withTrace(vec3 light, vec4 blocked, bool hasHalfSums) {
    return max(blocked, dot(light, light) == 0.0 ? 0.0 : hasHalfSums ? 2e-3 : 1e-5);
}

// From 0 to 1 over the translucent draws, evenly in the logarithm of distance. In `range`, x is their nearest
// depth, y the inverse of their range of depth, and z the ratio of their least distance to their greatest.
float warpedDepthAt(float depth, vec3 range) {
    float share = clamp((depth - range.x) * range.y, 0.0, 1.0);
    return log(1.0 - share * (1.0 - range.z)) / log(range.z);
}

// A weight that favours the near.
float nearnessAt(float depth, vec3 range) {
    float near = 1.0 - warpedDepthAt(depth, range);
    return 1e-2 + 1e2 * near * near * near;
}

#endif
