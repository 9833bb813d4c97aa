// Notes which entries of a sorted list touch each block, so that blending need not look at the others.
#version 450
#extension GL_EXT_control_flow_attributes : require
#pragma entry compute binned_select

#include "binned_tile.glsl"
#include "binned_loops.glsl"

void main() {
    Tile tile;
    uint block = gl_LocalInvocationIndex;
    if (!findTile(tile) || !isInRound(tile) || block >= TILE_PIXELS / LANES) return;
    uint touches = ((1u << LANES / 8) - 1u << block * (LANES / 8)) * MAX_LIST_LENGTH, selected = 0;
    for (uint start = 0; start < tile.entryCount; start += 8) {
        [[unroll]] for (uint part = 0; part < 8; part++) {
            uint place = min(start + part, tile.entryCount - 1);
            uint order = entries[(tile.firstEntry + place) * ENTRY_WORDS + ENTRY_ORDER];
            selected |= (order & touches) != 0u ? 1u << place % 32 : 0u;
        }
        if (start % 32 == 24 || start + 8 >= tile.entryCount) {
            writtenEntries[selectionsOf(tile) + start / 32 * MAX_BLOCKS + block] = selected;
            selected = 0;
        }
    }
    reportCutLoops();
}
