// The A-buffer (Carpenter, 1984) as per-pixel linked lists (Yang and others, 2010).
//
// STORE draws the geometry once and links each fragment into its pixel's list. Nodes come from
// several arenas, chosen by screen tile, so that neighbouring tiles do not fight over one counter.
// The counters keep counting when an arena is full, which tells the host how much room is needed.
//
// RESOLVE walks a list, keeps the nearest WINDOW fragments in registers, composites them, and walks
// again for the next nearest until none is left. It sorts by depth alone, and leaves fragments of
// one depth as the list has them: the last to arrive first. They nearly always arrive in the order
// of submission, but nothing promises that. So each one's rank is checked, and a pixel that fails is
// done again the slow way. The result is then the same on every run.
//
// All this is quadratic, so lists longer than LONGEST_LIST are left to a_buffer_deep.glsl.
//
// Every loop tests at its top: llvmpipe 22 loses the last turn of a divergent do-while.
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
    uint depth = SHARED ? floatBitsToUint(fragmentDepth) : depthKey(fragmentDepth);
    uvec2 pixel = uvec2(gl_FragCoord.xy), tile = pixel / 64;
    if (isOutside(pixel, region.origin, region.size)) return;
    uint arena = (tile.x + 5 * tile.y) & region.arenaMask;
    uint slot = atomicAdd(status.arenaCounts[arena * ARENA_SPACING], 1);
    if (slot < region.arenaNodes) {
        uint node = arena * region.arenaNodes + slot;
        nodes[node] = uvec4(depth, atomicExchange(heads[headOf(pixel, SAMPLE)], node), packLayer(layer, IS_FILTER));
        ranks[node] = submissionRank();
#ifdef COVERAGE
        slopes[node] = slope & ~255u | uvec2(mask, mask >> 8) & 255u;
#endif
    } else if (slot == region.arenaNodes) {
        status.overflowed = 1;
    }
}
#endif

#ifdef RESOLVE
#define LISTS readonly buffer
#include "fragment_lists.glsl"

const int WINDOW = 12;

layout(location = 0) out vec4 result;

uint depths[WINDOW], indices[WINDOW];

// Behind any of equal depth.
void insert(uint depth, uint index) {
    [[unroll]] for (int at = WINDOW - 1; at > 0; at--) {
        indices[at] = depth < depths[at - 1] ? indices[at - 1] : depth < depths[at] ? index : indices[at];
        depths[at] = max(depths[at - 1], min(depth, depths[at]));
    }
    indices[0] = depth < depths[0] ? index : indices[0];
    depths[0] = min(depth, depths[0]);
}

void removeNearest() {
    [[unroll]] for (int at = 1; at < WINDOW; at++) depths[at - 1] = depths[at], indices[at - 1] = indices[at];
    depths[WINDOW - 1] = END;
}

// One fragment a walk, by depth, rank and place in memory.
Layer compositeSlowly(uint head) {
    Layer sum = NOTHING;
    uvec3 done = uvec3(0), best = uvec3(END);
    for (uint next = head; next != END;) {
        uvec4 node = nodeAt(next, SAMPLE);
        uvec3 key = uvec3(node.x, LOAD(ranks, next).x, next);
        bool isLeft = before(done.xy, key.xy) || (done.xy == key.xy && done.z < key.z);
        if (isLeft && (before(key.xy, best.xy) || (key.xy == best.xy && key.z < best.z))) best = key;
        next = node.y;
        if (next == END && best.x != END) {
            sum = over(sum, layerOf(LOAD(nodes, best.z), best.y));
            done = best, best = uvec3(END), next = head;
        }
    }
    return sum;
}

void main() {
    uint head = heads[headOf(uvec2(gl_FragCoord.xy), SAMPLE)];
    if (status.overflowed != 0 && !region.showsOverflow) head = END;

    Layer sum = NOTHING;
    uvec2 last = uvec2(0);
    uint doneAtLast = 0;
    bool isInOrder = true, isDeep = false;
    for (bool hasMore = head != END; hasMore;) {
        [[unroll]] for (int at = 0; at < WINDOW; at++) depths[at] = indices[at] = END;
        uint next = head, seenAtLast = 0, waiting = 0;
        for (uint walked = 0; next != END && walked < LONGEST_LIST; walked++) {
            uvec4 node = nodeAt(next, SAMPLE);
            seenAtLast += uint(node.x == last.x);
            uint depth = node.x > last.x || (node.x == last.x && seenAtLast > doneAtLast) ? node.x : END;
            waiting += uint(depth != END);
            insert(depth, next);
            next = node.y;
        }
        isDeep = next != END;
        hasMore = waiting > WINDOW && !isDeep;
        for (; depths[0] != END; removeNearest()) {
            uvec2 key = uvec2(depths[0], LOAD(ranks, indices[0]).x);
            isInOrder = isInOrder && !before(key, last);
            doneAtLast = key.x == last.x ? doneAtLast + 1 : 1;
            last = key;
            sum = over(sum, layerOf(LOAD(nodes, indices[0]), key.y));
        }
    }
    if (!isInOrder && !isDeep) sum = compositeSlowly(head);
    if (isDeep) status.hasDeepLists = 1;
    if (isDeep || head == END) discard;
    result = layerPart(sum, PART);
}
#endif
