// Lists each triangle in the tiles that it reaches. A small triangle has one invocation, which follows its footprint.
// A large one has a workgroup, with an invocation for each row of tiles. This one pipeline also counts the large
// ones, so that their counts and their lists agree.
#version 450
#pragma entry compute binned_bin

#include "binned_layout.glsl"
#include "binned_edges.glsl"
#include "binned_footprint.glsl"
#include "binned_loops.glsl"

layout(local_size_x = 8, local_size_x_id = WORKGROUP_SIZE_ID) in;

layout(push_constant) uniform Task {
    bool lists;
} task;

// A workgroup takes this many small triangles at a time.
const uint BATCH = 128;

uint firstTile, endTile, firstEntry;

void add(uint record, uint tile) {
    uint entry = atomicAdd(writtenGeometry[bins.cursorsAt + tile], 1) - firstEntry;
    if (task.lists) writtenEntries[entry * ENTRY_WORDS + ENTRY_RECORD] = record;
}

void binSmall(uint record) {
    uint at = bins.footprintsAt + record * FOOTPRINT_WORDS, first = geometry[at];
    uvec2 bits = uvec2(geometry[at + 1], geometry[at + 2]);
    while ((bits.x | bits.y) != 0u) {
        uint tile = takeTile(first, bits);
        if (tile - firstTile < endTile - firstTile) add(record, tile);
    }
}

void binLarge(uint record) {
    Outline outline = recordOutline(recordAt(record), vec2(bins.origin));
    ivec2 rows = rowsOf(outline);
    for (int row = rows.x + int(gl_LocalInvocationIndex); row <= rows.y; row += int(LANES)) {
        ivec2 tiles = columnsIn(outline, row) + row * int(bins.tiles.x);
        for (int tile = max(tiles.x, int(firstTile)); tile <= min(tiles.y, int(endTile) - 1); tile++) add(record, tile);
    }
}

void main() {
    uint count = geometry[RECORD_COUNT];
    if (count > bins.recordCapacity) return;
    firstTile = geometry[FIRST_TILE];
    endTile = task.lists ? geometry[END_TILE] : tileCount();
    firstEntry = geometry[FIRST_ENTRY];
    // Workgroups that are far apart take turns that are near each other, so that few turns still keep every thread busy.
    uint first = bitfieldReverse(gl_WorkGroupID.x) >> 32 - findMSB(gl_NumWorkGroups.x);
    for (uint batch = first * BATCH; task.lists && batch < count; batch += gl_NumWorkGroups.x * BATCH) {
        for (uint record = batch + gl_LocalInvocationIndex; record < min(batch + BATCH, count); record += LANES) binSmall(record);
    }
    for (uint large = first; large < geometry[LARGE_COUNT]; large += gl_NumWorkGroups.x) binLarge(geometry[bins.largeAt + large]);
    reportCutLoops();
}
