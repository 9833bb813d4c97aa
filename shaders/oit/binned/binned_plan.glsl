// Gives the next round as many tiles as have room for their lists, and writes the arguments of its dispatches.
#version 450
#pragma entry compute binned_plan

#include "binned_layout.glsl"

layout(local_size_x = 1) in;

// The workgroups of binned_bin: a power of two.
#pragma export
const uint BIN_WORKGROUPS = 1024;

layout(set = 0, binding = 4) writeonly buffer Dispatches {
    uvec4 bin;
    uvec4 eachTile;
    uvec4 eachTileIfLong;  // none unless some list is long
} dispatches;

void main() {
    uint first = writtenGeometry[END_TILE], firstEntry = geometry[bins.startsAt + first];
    uint low = first, high = tileCount();
    while (low < high) {
        uint middle = (low + high + 1) / 2;
        if (geometry[bins.startsAt + middle] - firstEntry <= bins.entryCapacity) low = middle; else high = middle - 1;
    }
    if (geometry[LONGEST_LIST] > MAX_LIST_LENGTH || geometry[ENTRY_COUNT] == ~0u) writtenGeometry[GAVE_UP] = 1;
    // The lists of a frame that has failed may not be whole, and must not be read.
    bool hasFailed = writtenGeometry[GAVE_UP] != 0 || geometry[RECORD_COUNT] > bins.recordCapacity;
    uint end = hasFailed ? first : low, hasWork = uint(end > first);
    writtenGeometry[FIRST_TILE] = first;
    writtenGeometry[END_TILE] = end;
    writtenGeometry[FIRST_ENTRY] = firstEntry;
    writtenGeometry[ROUND_COUNT] += hasWork;
    uvec2 tiles = uvec2(bins.tiles.x, (bins.tiles.y + ROW_SLICES - 1) / ROW_SLICES);
    dispatches.bin = uvec4(BIN_WORKGROUPS, 1, 1, 0) * hasWork;
    dispatches.eachTile = uvec4(tiles, ROW_SLICES, 0) * hasWork;
    dispatches.eachTileIfLong = uvec4(tiles, ROW_SLICES, 0) * hasWork * uint(geometry[LONGEST_LIST] > MAX_SHORT_LIST);
}
