// The A-buffer (Carpenter, 1984) as per-pixel linked lists (Yang and others, 2010).
//
// STORE draws the geometry once and links each fragment into its pixel's list. Nodes come from
// several arenas, chosen by screen tile, so that neighbouring tiles do not fight over one counter.
// The counters keep counting when an arena is full, which tells how much room is needed. What did not
// fit is left to a_buffer_rounds.glsl, or to the CPU.
//
// COMPOSITE walks a list, keeps the nearest few fragments in registers, composites them, and walks again
// for the next nearest until none is left or nothing more can show. It sorts by depth alone, and leaves
// fragments of one depth as the list has them: the last to arrive first. They nearly always arrive in the
// order of submission, but nothing promises that. So each one's rank is checked, and a pixel that fails
// is done again the slow way. The result is then the same on every run.
//
// All this is quadratic in the length of a list. So a deep region keeps a list for each slab of depth,
// and a pixel that still takes too long is left to a_buffer_deep.glsl.
#version 450
#extension GL_EXT_control_flow_attributes : require
#pragma entry surface a_buffer_store STORE
#pragma entry surface a_buffer_store_ms STORE PER_SAMPLE
#pragma entry surface a_buffer_store_shared STORE COVERAGE
#pragma entry fragment a_buffer_composite COMPOSITE
#pragma entry fragment a_buffer_composite_ms COMPOSITE PER_SAMPLE
#pragma entry fragment a_buffer_composite_texels COMPOSITE TEXELS
#pragma entry fragment a_buffer_composite_texels_ms COMPOSITE TEXELS PER_SAMPLE

#ifdef COVERAGE
#extension GL_ARB_post_depth_coverage : require
#endif

#ifdef STORE
#define LIST_BUFFER buffer
#include "fragment_lists.glsl"
#include "shading.glsl"

#define KEEP_LOOP [[dont_unroll]]
#include "list_store.glsl"

// What this pipeline's round may have to do.
#pragma export
const uint WITH_SLABS = 1, WITH_COUNTING = 2, LATER_ROUND = 4;
layout(constant_id = 0) const uint STORE_FEATURES = 0;

layout(early_fragment_tests) in;
#ifdef COVERAGE
layout(post_depth_coverage) in;
#endif

void main() {
    Shaded shaded = shade();
    Layer layer = toLayer(shaded);
    uvec2 pixel = uvec2(ivec2(gl_FragCoord.xy));
    if (isOutside(pixel, regionOrigin(), regionSize())) return;
    uint mask = 1;
#ifdef COVERAGE
    mask = gl_SampleMaskIn[0] & shaded.sampleMask;
#endif
    storeFragment(ListFragment(pixel, SAMPLE, mask, sortDepth, sortDepthSlope, fragmentDepth, layer.light, layer.blocked,
                               submissionRank(), IS_FILTER),
                  (STORE_FEATURES & LATER_ROUND) != 0, (STORE_FEATURES & WITH_COUNTING) != 0, (STORE_FEATURES & WITH_SLABS) != 0);
}
#endif

#ifdef COMPOSITE
#define LIST_BUFFER readonly buffer
#include "fragment_lists.glsl"
#define SAMPLE_SELECTOR SampleLocation
#include "nearest_fragments.glsl"
#include "composite.glsl"

// Walks the list once for each fragment, in the order of depth, rank and node index. Returns false if
// the list is longer than MAX_SHORT_LIST.
bool compositeSlowly(uint slot, SampleLocation location, inout Layer sum) {
    sum = NOTHING;
    uint stride = slabStride(), end = headCount();
    uvec3 done = uvec3(0), best = uvec3(FAR_KEY);
    int met = 0;
    bool isFirstWalk = true;
    for (uint next = LOAD(heads, slot).x; slot < end && met <= MAX_SHORT_LIST;) {
        if (next != END) {
            Link link = linkAt(next, location);
            uvec3 key = uvec3(link.depth, LOAD(payloads, next).a, next);
            bool isLeft = before(done.xy, key.xy) || (done.xy == key.xy && done.z < key.z);
            if (isLeft && (before(key.xy, best.xy) || (key.xy == best.xy && key.z < best.z))) best = key;
            next = link.next;
            met += int(isFirstWalk);
        } else {
            isFirstWalk = best.x == FAR_KEY;
            if (isFirstWalk) slot += stride; else sum = withFragment(sum, LOAD(payloads, best.z)), done = best;
            best = uvec3(FAR_KEY), next = LOAD(heads, min(slot, end - 1)).x;
        }
    }
    return met <= MAX_SHORT_LIST;
}

void main() {
    uvec2 pixel = uvec2(ivec2(gl_FragCoord.xy));
    uint first = headOf(pixel, SAMPLE), slot = first, stride = slabStride(), end = headCount();
    SampleLocation location = sampleOf(SAMPLE, SAMPLES);

    Layer sum = NOTHING;
    int nearest = 0;
    bool isSorted = true, hasMore = slot < end;
    do {
        if (!hasMore) break;
        isSorted = fillWindow(LOAD(heads, slot).x, nearest, location) && !hasTooManyTies();
        int lastDepth = 0;
        uint lastRank = 0;
        do {
            if (!hasNearest()) break;
            [[unroll]] for (int at = 0; at < STRIDE; at++) {
                uvec4 payload = LOAD(payloads, indices[0]);
                isSorted = isSorted && !(hasNearest() && depths[0] == lastDepth && payload.a < lastRank);
                lastDepth = depths[0], lastRank = payload.a;
                sum = withFragment(sum, hasNearest() ? payload : uvec4(0));
                removeNearest();
            }
        } while (hasNearest());
        nearest = leftOut == FAR_KEY ? 0 : leftOut;
        slot += leftOut == FAR_KEY ? stride : 0;
        hasMore = slot < end && !hidesAll(sum) && isSorted;
    } while (hasMore);
    bool isDeep = !isSorted && !compositeSlowly(first, location, sum);
    if (isDeep) {
        uvec2 flag = flagOf(pixel, SAMPLE);
        atomicOr(deepFlags[flag.x], flag.y);
        status[HAS_DEEP_LISTS] = 1;
    }
    if (isDeep || stepsLeft == MAX_STEPS) discard;
    compositeLayer(simplified(sum));
}
#endif
