// Finds the samples that each entry of a tile's list covers, by Vulkan's top-left rule. Its key is the nearest sort
// depth among them, so no fragment of a later entry in the sorted list is nearer.
#version 450
#extension GL_EXT_control_flow_attributes : require
#pragma entry compute binned_cover

#include "binned_tile.glsl"
#include "binned_edges.glsl"
#include "binned_loops.glsl"

void cover(uint entry, Tile tile) {
    uint at = recordAt(entries[entry + ENTRY_RECORD]);
    Outline outline = recordOutline(at, vec2(tile.origin));
    uvec4 planeAndRank = records[at + SORT_PLANE];
    vec3 plane = uintBitsToFloat(planeAndRank.xyz);
    vec2 corner = vec2(tile.origin) - bins.center;
    float nearest = NO_DEPTH;
    uint covered = 0;
    for (uint number = 0; number < SAMPLES; number++) {
        vec2 position = samplePosition(number);
        uvec2 coverage = uvec2(0);
        [[unroll]] for (uint row = 0; row < TILE_SIDE; row++) {
            float y = float(row) + position.y;
            vec2 span = clamp(ceil(spanAt(outline, y) - position.x), 0.0, float(TILE_SIDE));
            bool covers = all(bvec3(y >= outline.top.y, y < outline.bottom.y, span.x < span.y));
            uvec2 ends = uvec2(1) << toWhole(span);
            uint bits = mix(0u, ends.y - ends.x, covers);
            coverage[row / 4] |= (bits & 15u | (bits & 240u) << 4) << numberInTile(uvec2(0, row % 4));
            float x = mix(span.y - 1.0, span.x, plane.x > 0.0);
            nearest = min(nearest, mix(NO_DEPTH, planeAt(plane, corner + vec2(x + position.x, y)), covers));
        }
        covered |= coverage.x | coverage.y;
        writtenEntries[entry + ENTRY_COVERAGE + 2 * number] = coverage.x;
        writtenEntries[entry + ENTRY_COVERAGE + 2 * number + 1] = coverage.y;
    }
    uint key = sortKey(clamp(nearest, sortDepthLimits().x, sortDepthLimits().y));
    writtenEntries[entry + ENTRY_KEY] = mix(key, EMPTY_KEY, covered == 0u);
    writtenEntries[entry + ENTRY_RANK] = planeAndRank.w;
}

void main() {
    Tile tile;
    if (!findTile(tile) || !isInRound(tile)) return;
    for (uint number = gl_LocalInvocationIndex; number < tile.entryCount; number += LANES) {
        cover((tile.firstEntry + number) * ENTRY_WORDS, tile);
    }
    reportCutLoops();
}
