// Stochastic transparency (Enderton, Sintorn, Shirley and Luebke, 2010), in its depth-sampled form.
//
// SCATTER treats each fragment as opaque in a random share of eight slots, equal to its alpha, and
// keeps each slot's nearest depth. The share of slots that are no nearer than a fragment is then a
// fair guess at how much of it is seen, and WEIGH adds it up with that weight. One frame is scaled
// to the exact coverage, which hides most noise. Accumulated frames are not, and so they converge.
#version 450
#pragma entry surface stochastic_scatter SCATTER
#pragma entry surface stochastic_scatter_ms SCATTER PER_SAMPLE
#pragma entry surface stochastic_weigh WEIGH
#pragma entry surface stochastic_weigh_ms WEIGH PER_SAMPLE

#include "shading.glsl"
#include "weighted_average.glsl"

#ifdef SCATTER
layout(location = 0) out vec4 firstSlots;
layout(location = 1) out vec4 lastSlots;

void main() {
    float alpha = shadeLayer().blocked.a, depth = awayFromEye(fragmentDepth);
    uvec2 pixel = uvec2(gl_FragCoord.xy) + parameters.origin;
    uint bits = hashWord(pixel.x + hashWord(pixel.y + hashWord(floatBitsToUint(depth) + hashWord(parameters.seed + SAMPLE))));
    // Each slot draws from an eighth of its own, so the number that are covered is within one of right.
    uint stride = bits >> 2 & 6u | 1u;
    vec4 draws = (vec4(uvec4(0, 1, 2, 3) * stride + bits & 7u) + float(bits >> 8) / 16777216.0) / 8.0;
    firstSlots = mix(vec4(NO_DEPTH), vec4(depth), lessThan(draws, vec4(alpha)));
    lastSlots = mix(vec4(NO_DEPTH), vec4(depth), lessThan(fract(draws + 0.5), vec4(alpha)));
}
#endif

#ifdef WEIGH
layout(set = 0, binding = 1) uniform FrameImage firstSlots;
layout(set = 0, binding = 2) uniform FrameImage lastSlots;

layout(location = 0) out vec4 weightedSum;
layout(location = 1) out vec4 depthSum;

void main() {
    Layer layer = shadeLayer();
    float depth = awayFromEye(fragmentDepth);
    vec4 seen = step(depth, FETCH(firstSlots)) + step(depth, FETCH(lastSlots));
    addToAverage(layer, dot(seen, vec4(0.125)), weightedSum, depthSum);
}
#endif
