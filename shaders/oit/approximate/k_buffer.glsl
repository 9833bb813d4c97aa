// The k-buffer (Bavoil and others, 2007): the nearest k fragments exactly, and the rest merged
// behind them, as in multi-layer alpha blending (Salvi and Vaidyanathan, 2014).
//
// Those papers insert each fragment under a lock, and what gets merged depends on the order of
// arrival. Here two passes need no lock and give the same picture on every run. FIND keeps the
// k + 1 nearest depths, sorted by a chain of atomic minimums. STORE puts each fragment that is
// nearer than the last of them into its slot, and adds the others to a weighted mean.
#version 450
#pragma entry surface k_buffer_find FIND
#pragma entry surface k_buffer_find_ms FIND PER_SAMPLE
#pragma entry surface k_buffer_store STORE
#pragma entry surface k_buffer_store_ms STORE PER_SAMPLE
#pragma entry fragment k_buffer_composite COMPOSITE
#pragma entry fragment k_buffer_composite_ms COMPOSITE PER_SAMPLE

#include "common.glsl"
#include "packing.glsl"
#ifdef COMPOSITE
#define SLOTS readonly buffer
#include "composite.glsl"
#else
#define SLOTS coherent buffer
#include "shading.glsl"
layout(early_fragment_tests) in;
#endif
#include "weighted_average.glsl"

layout(constant_id = 1) const uint K = 8;

const uint EMPTY = 0xffffffffu;

// For each sample, k + 1 depths and then k ranks.
layout(set = 0, binding = 1) SLOTS Keys { uint keys[]; };
layout(set = 0, binding = 2) SLOTS Layers { uvec2 layers[]; };

uint sampleNumber() {
    // A helper invocation may lie outside.
    uvec2 pixel = min(uvec2(gl_FragCoord.xy) - parameters.origin, parameters.size - 1);
    return (pixel.y * parameters.size.x + pixel.x) * SAMPLES + SAMPLE;
}

#define MAY_WRITE (!gl_HelperInvocation && !isOutside(uvec2(gl_FragCoord.xy), parameters.origin, parameters.size))
#define DEPTH(slot) keys[sampleNumber() * (2 * K + 1) + (slot)]
#define RANK(slot) DEPTH(K + 1 + (slot))

#ifdef FIND
void main() {
    shade();
    uint carried = sortKey(sortDepth);
    if (!MAY_WRITE || carried >= DEPTH(K)) return;
    for (uint slot = 0; slot <= K && carried != EMPTY; slot++) carried = max(carried, atomicMin(DEPTH(slot), carried));
}
#endif

#ifdef STORE
layout(location = 0) out vec4 weightedSum;
layout(location = 1) out vec4 depthSum;

void main() {
    Layer layer = shadeLayer();
    uint depth = sortKey(sortDepth);
    if (MAY_WRITE && depth < DEPTH(K)) {
        for (uint slot = 0; slot < K; slot++) {
            if (DEPTH(slot) == depth && atomicCompSwap(RANK(slot), EMPTY, submissionRank()) == EMPTY) {
                layers[sampleNumber() * K + slot] = packLayer(layer, IS_FILTER);
                layer = NOTHING;
                break;
            }
        }
    }
    addToAverage(layer, nearness(), weightedSum, depthSum);
}
#endif

#ifdef COMPOSITE
layout(set = 0, binding = 3) uniform FrameImage weightedSum;
layout(set = 0, binding = 4) uniform FrameImage depthSum;

void main() {
    Layer sum = NOTHING;
    uint last = DEPTH(K), done = 0;
    for (uint slot = 0, first = 0; slot < K && DEPTH(slot) < last; slot++) {
        // Fragments of one depth took their slots in any order, so the next is found by rank.
        if (DEPTH(slot) != DEPTH(first)) first = slot, done = 0;
        uvec2 next = uvec2(EMPTY);
        for (uint other = first; other < K && DEPTH(other) == DEPTH(first); other++) {
            if ((done >> other & 1u) == 0u && RANK(other) < next.x) next = uvec2(RANK(other), other);
        }
        if (next.x == EMPTY) continue;
        done |= 1u << next.y;
        sum = over(sum, unpackLayer(layers[sampleNumber() * K + next.y], PART != WHOLE_LAYER && (next.x & 1u) != 0u));
    }
    vec4 depth = FETCH(depthSum);
    compositeLayer(over(sum, averaged(FETCH(weightedSum), PART == WHOLE_LAYER ? depth.rrrr : depth)));
}
#endif
