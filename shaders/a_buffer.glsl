// The A-buffer (Carpenter, 1984) as per-pixel linked lists (Yang and others, 2010).
//
// STORE draws the geometry once and links each fragment into its pixel's list. Nodes come from
// several arenas, chosen by screen tile, so that neighbouring tiles do not fight over one counter.
// The counters keep counting when an arena is full, which tells the host how much room is needed.
//
// RESOLVE walks a list, keeps the nearest few fragments in registers, composites them, and walks again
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
#pragma entry fragment a_buffer_resolve RESOLVE
#pragma entry fragment a_buffer_resolve_ms RESOLVE PER_SAMPLE
#pragma entry fragment a_buffer_resolve_texels RESOLVE TEXELS
#pragma entry fragment a_buffer_resolve_texels_ms RESOLVE TEXELS PER_SAMPLE

#ifdef COVERAGE
#extension GL_ARB_post_depth_coverage : require
#endif

#ifdef STORE
#define LISTS buffer
#include "fragment_lists.glsl"
#include "shading.glsl"

// The number of arenas, and 256 more where there are slabs.
layout(constant_id = 0) const uint LAYOUT = 1;
const uint ARENAS = LAYOUT & 255u;
const bool HAS_SLABS = LAYOUT > 255u;

layout(early_fragment_tests) in;
#ifdef COVERAGE
layout(post_depth_coverage) in;
#endif

void main() {
#ifdef COVERAGE
    uvec2 slope = floatBitsToUint(depthSlope());
    uint mask = gl_SampleMaskIn[0];
#endif
    Layer layer = shadeLayer();
    uvec2 pixel = uvec2(ivec2(gl_FragCoord.xy)), tile = pixel / 32;
    uint arena = (tile.x + 5 * tile.y) % ARENAS, arenaNodes = uint(paints.length()) / ARENAS;
    if (isOutside(pixel, regionOrigin(), regionSize())) return;
    uint slot = atomicAdd(status.arenaCounts[arena * ARENA_SPACING], 1);
    if (slot >= arenaNodes) return;
    uint head = headOf(pixel, SAMPLE);
    if (HAS_SLABS) head += slabOf(depthKey(fragmentDepth)) * slabStride();
    uint node = arena * arenaNodes + slot, next = atomicExchange(heads[head], node);
#ifdef COVERAGE
    sharedLinks[node] = uvec4(floatBitsToUint(fragmentDepth), next, slope & ~255u | uvec2(mask, mask >> 8) & 255u);
#else
    links[node] = uvec2(depthKey(fragmentDepth), next);
#endif
    paints[node] = paintOf(layer, submissionRank(), IS_FILTER);
}
#endif

#ifdef RESOLVE
#define LISTS readonly buffer
#include "fragment_lists.glsl"
#define SEEN Sample
#include "nearest_fragments.glsl"

layout(constant_id = 0) const uint PART = WHOLE_LAYER;

layout(location = 0) out vec4 result;

// One fragment a walk, by depth, rank and place in memory. False if there are more than SHORT_LIST.
bool compositeSlowly(uint slot, Sample seen, inout Layer sum) {
    sum = NOTHING;
    uint stride = slabStride(), end = headCount();
    uvec3 done = uvec3(0), best = uvec3(NOWHERE);
    int met = 0;
    bool isFirstWalk = true;
    for (uint next = LOAD(heads, slot).x; slot < end && met <= SHORT_LIST;) {
        if (next != END) {
            Link link = linkAt(next, seen);
            uvec3 key = uvec3(link.depth, LOAD(paints, next).a, next);
            bool isLeft = before(done.xy, key.xy) || (done.xy == key.xy && done.z < key.z);
            if (isLeft && (before(key.xy, best.xy) || (key.xy == best.xy && key.z < best.z))) best = key;
            next = link.next;
            met += int(isFirstWalk);
        } else {
            isFirstWalk = best.x == NOWHERE;
            if (isFirstWalk) slot += stride; else sum = withFragment(sum, LOAD(paints, best.z)), done = best;
            best = uvec3(NOWHERE), next = LOAD(heads, min(slot, end - 1)).x;
        }
    }
    return met <= SHORT_LIST;
}

void main() {
    uvec2 pixel = uvec2(ivec2(gl_FragCoord.xy));
    uint first = headOf(pixel, SAMPLE), slot = first, stride = slabStride(), end = headCount();
    Sample seen = sampleOf(SAMPLE, SAMPLES);

    Layer sum = NOTHING;
    int nearest = 0;
    bool isSorted = true, hasMore = slot < end;
    do {
        if (!hasMore) break;
        isSorted = fillWindow(LOAD(heads, slot).x, nearest, seen) && !isJammed();
        int lastDepth = 0;
        uint lastRank = 0;
        do {
            if (!hasNearest()) break;
            [[unroll]] for (int at = 0; at < STRIDE; at++) {
                uvec4 paint = LOAD(paints, indices[0]);
                isSorted = isSorted && !(hasNearest() && depths[0] == lastDepth && paint.a < lastRank);
                lastDepth = depths[0], lastRank = paint.a;
                sum = withFragment(sum, hasNearest() ? paint : uvec4(0));
                removeNearest();
            }
        } while (hasNearest());
        nearest = leftOut == NOWHERE ? 0 : leftOut;
        slot += leftOut == NOWHERE ? stride : 0;
        hasMore = slot < end && !hidesAll(sum) && isSorted;
    } while (hasMore);
    bool isDeep = !isSorted && !compositeSlowly(first, seen, sum);
    if (isDeep) {
        uvec2 mark = markOf(pixel, SAMPLE);
        atomicOr(deepMarks[mark.x], mark.y);
        status.hasDeepLists = 1;
    }
    if (isDeep || stepsLeft == MOST_STEPS) discard;
    result = layerPart(plain(sum), PART);
}
#endif
