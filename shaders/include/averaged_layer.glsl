// The end of a weighted average: see weighted_average.glsl.
#include "layer.glsl"
#include "weights.glsl"

// The layer that two sums stand for: of weighted light and coverage, and of optical depth.
Layer averaged(vec4 weighted, vec4 depth) {
    vec4 blocked = mix(1.0 - exp(-depth), depth * (1.0 - 0.5 * depth), lessThan(depth, vec4(FAINT)));
    return Layer(weighted.a > 0.0 ? weighted.rgb / weighted.a * blocked.a : vec3(0.0), blocked);
}
