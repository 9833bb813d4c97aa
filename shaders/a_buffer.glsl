// The A-buffer (Carpenter, 1984) as per-pixel linked lists (Yang and others, 2010).
//
// STORE draws the geometry once and links each fragment into its pixel's list. Nodes come from
// several arenas, chosen by screen tile, so that neighbouring tiles do not fight over one counter.
// The counters keep counting when an arena is full, which tells the host how much room is needed.
//
// RESOLVE walks a list, keeps the nearest WINDOW fragments in registers, composites them, and walks
// again for the next nearest until none is left. Fragments sort by depth and then by submission
// order, never by their place in the list, so the result is the same on every run. That is
// quadratic, so lists longer than LONGEST_LIST are left to a_buffer_deep.glsl.
#version 450
#extension GL_EXT_control_flow_attributes : require
#pragma entry surface a_buffer_store STORE
#pragma entry surface a_buffer_store_ms STORE PER_SAMPLE
#pragma entry surface a_buffer_store_shared STORE COVERAGE
#pragma entry fragment a_buffer_resolve RESOLVE
#pragma entry fragment a_buffer_resolve_ms RESOLVE PER_SAMPLE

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
    uint depth = floatBitsToUint(gl_FragCoord.z), mask = gl_SampleMaskIn[0];
    uvec2 slope = floatBitsToUint(vec2(dFdx(gl_FragCoord.z), dFdy(gl_FragCoord.z)));
#else
    uint depth = depthKey(gl_FragCoord.z);
#endif
    Layer layer = shadeLayer();
    uvec2 pixel = uvec2(gl_FragCoord.xy), tile = pixel / 64;
    uint arena = (tile.x + 5 * tile.y) & region.arenaMask;
    uint slot = atomicAdd(status.arenaCounts[arena * ARENA_SPACING], 1);
    if (slot < region.arenaNodes) {
        uint node = arena * region.arenaNodes + slot;
        links[node] = atomicExchange(heads[headOf(pixel, SAMPLE)], node);
        nodes[node] = uvec4(depth, submissionRank(), packLayer(layer, IS_FILTER));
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

const int WINDOW = 16;

layout(location = 0) out vec4 result;

void main() {
    uint head = heads[headOf(uvec2(gl_FragCoord.xy), SAMPLE)];
    if (head == END || (status.overflowed != 0 && !region.showsOverflow)) discard;

    Layer sum = NOTHING;
    uvec2 done = uvec2(0);
    for (uint waiting = END; waiting > WINDOW;) {
        uvec4 window[WINDOW];
        [[unroll]] for (int at = 0; at < WINDOW; at++) window[at] = uvec4(END, END, 0, 0);

        uint walked = 0, next = head;
        waiting = 0;
        for (; next != END && walked < LONGEST_LIST; walked++) {
            uvec4 node = nodeAt(next, SAMPLE);
            next = links[next];
            if (before(done, node.xy) && node.x != END) waiting++; else node.x = END, node.y = END;
            [[unroll]] for (int at = 0; at < WINDOW; at++) {
                bvec4 nearer = bvec4(before(node.xy, window[at].xy));
                uvec4 farther = mix(node, window[at], nearer);
                window[at] = mix(window[at], node, nearer);
                node = farther;
            }
        }

        if (next != END) {
            status.hasDeepLists = 1;
            discard;
        }
        [[unroll]] for (int at = 0; at < WINDOW; at++) sum = over(sum, layerOf(window[at]));
        done = window[WINDOW - 1].xy;
    }
    result = layerPart(sum, PART);
}
#endif
