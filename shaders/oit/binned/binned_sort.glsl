// Orders a tile's list by key, and at equal keys by rank, so that the order does not depend on how it was filled.
// An entry's place is the number of entries that come before it. All invocations count over the same entry at a time.
#version 450
#extension GL_EXT_control_flow_attributes : require
#pragma entry compute binned_sort

#include "binned_tile.glsl"
#include "binned_loops.glsl"

// Each invocation places this many entries at a time, which share the loads.
const uint PARTS = 4;

// A bit for each byte that is not 0.
uint occupiedBytes(uint word) {
    uint tops = ((word & 0x7f7f7f7fu) + 0x7f7f7f7fu | word) & 0x80808080u;
    return (tops >> 7) * 0x01020408u >> 24;
}

void writeOrder(uint list, uint number, uint place) {
    uint at = list + number * ENTRY_WORDS + ENTRY_COVERAGE;
    uvec2 coverage = uvec2(0);
    [[unroll]] for (uint word = 0; word < 2 * SAMPLES; word += 2) coverage |= uvec2(entries[at + word], entries[at + word + 1]);
    uint blocks = occupiedBytes(coverage.x) | occupiedBytes(coverage.y) << 4;
    writtenEntries[list + place * ENTRY_WORDS + ENTRY_ORDER] = blocks * MAX_LIST_LENGTH | number;
}

void main() {
    Tile tile;
    if (!findTile(tile) || !isInRound(tile)) return;
    uvec2 own = ownEntries(tile);
    uint list = tile.firstEntry * ENTRY_WORDS, end = list + tile.entryCount * ENTRY_WORDS;
    for (uint start = own.x; start < own.y; start += PARTS * LANES) {
        uint first = start + gl_LocalInvocationIndex;
        int keys[PARTS], ranks[PARTS], places[PARTS];
        [[unroll]] for (uint part = 0; part < PARTS; part++) {
            uint number = first + part * LANES;
            keys[part] = ranks[part] = places[part] = 0;
            if (number < own.y) {
                keys[part] = int(entries[list + number * ENTRY_WORDS + ENTRY_KEY]);
                ranks[part] = int(entries[list + number * ENTRY_WORDS + ENTRY_RANK]);
            }
        }
        for (uint four = list; four < end; four += 4 * ENTRY_WORDS) {
            [[unroll]] for (uint step = 0; step < 4; step++) {
                uint other = four + step * ENTRY_WORDS, at = min(other, end - ENTRY_WORDS);
                int key = mix(0x7fffffff, int(entries[at + ENTRY_KEY]), other < end), rank = int(entries[at + ENTRY_RANK]);
                [[unroll]] for (uint part = 0; part < PARTS; part++) {
                    places[part] += int(key < keys[part] + int(rank < ranks[part]));
                }
            }
        }
        [[unroll]] for (uint part = 0; part < PARTS; part++) {
            uint number = first + part * LANES;
            if (number < own.y) writeOrder(list, number, uint(places[part]));
        }
    }
    reportCutLoops();
}
