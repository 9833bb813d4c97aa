// Orders a tile's list by key, and at equal keys by rank, so that the order does not depend on how it was filled.
// An entry's place is the number of entries that come before it. All invocations count over the same entry at a time.
//
// That takes n² steps. So a long list is first put into buckets of depth by counting, which gives a rough order.
// An entry is then compared only with those in the buckets around it.
#version 450
#extension GL_EXT_control_flow_attributes : require
#pragma entry compute binned_sort
#pragma entry compute binned_sort_long LONG_LISTS

#include "binned_tile.glsl"
#include "binned_loops.glsl"

// Each invocation places this many entries at a time, which share the loads.
const uint PARTS = 4;

uint list;

#ifdef LONG_LISTS
layout(set = 0, binding = 2) coherent buffer RoughEntries {
    uint roughEntries[];
};

uint numberAt(uint slot) {
    return roughEntries[list + slot * ENTRY_WORDS + ENTRY_ROUGH_ORDER];
}
#else
uint numberAt(uint slot) {
    return slot;
}
#endif

uint entryWord(uint number, uint word) {
    return entries[list + number * ENTRY_WORDS + word];
}

// A bit for each byte that is not 0.
uint occupiedBytes(uint word) {
    uint tops = ((word & 0x7f7f7f7fu) + 0x7f7f7f7fu | word) & 0x80808080u;
    return (tops >> 7) * 0x01020408u >> 24;
}

void writeOrder(uint number, uint place) {
    uvec2 coverage = uvec2(0);
    [[unroll]] for (uint word = ENTRY_COVERAGE; word < ENTRY_WORDS; word += 2) {
        coverage |= uvec2(entryWord(number, word), entryWord(number, word + 1));
    }
    uint blocks = occupiedBytes(coverage.x) | occupiedBytes(coverage.y) << 4;
    writtenEntries[list + place * ENTRY_WORDS + ENTRY_ORDER] = blocks * MAX_LIST_LENGTH | number;
}

// Places the PARTS * LANES entries from slot `start` on. All before the slots of `rivals` come before them, and all
// after those come after them.
void placeEntries(uint start, uvec2 rivals) {
    uint first = start + gl_LocalInvocationIndex, numbers[PARTS];
    int keys[PARTS], ranks[PARTS], places[PARTS];
    [[unroll]] for (uint part = 0; part < PARTS; part++) {
        numbers[part] = first + part * LANES;
        keys[part] = ranks[part] = places[part] = 0;
        if (first + part * LANES < rivals.y) {
            numbers[part] = numberAt(first + part * LANES);
            keys[part] = int(entryWord(numbers[part], ENTRY_KEY));
            ranks[part] = int(entryWord(numbers[part], ENTRY_RANK));
        }
    }
    for (uint four = rivals.x; four < rivals.y; four += 4) {
        [[unroll]] for (uint step = 0; step < 4; step++) {
            uint other = numberAt(min(four + step, rivals.y - 1));
            int key = mix(0x7fffffff, int(entryWord(other, ENTRY_KEY)), four + step < rivals.y);
            int rank = int(entryWord(other, ENTRY_RANK));
            [[unroll]] for (uint part = 0; part < PARTS; part++) {
                places[part] += int(key < keys[part] + int(rank < ranks[part]));
            }
        }
    }
    [[unroll]] for (uint part = 0; part < PARTS; part++) {
        if (first + part * LANES < rivals.y) writeOrder(numbers[part], rivals.x + places[part]);
    }
}

#ifdef LONG_LISTS
// One more bucket has the entries that cover nothing, whose order does not matter.
const uint MAX_BUCKETS = 512;
// With more in one bucket, a driver might time out.
const uint MAX_BUCKET_ENTRIES = 8192;

shared uint lowestKey, highestKey, largestBucket;
// Each bucket's count, then its next slot, and at last its end.
shared uint bucketEnds[MAX_BUCKETS + 1];

uint bucketCount, bucketShift;

uint bucketOf(uint number) {
    uint key = entryWord(number, ENTRY_KEY);
    return mix(key - lowestKey >> bucketShift, bucketCount, key == EMPTY_KEY);
}

void findKeyRange(uint count) {
    uint low = EMPTY_KEY, high = 0;
    for (uint number = gl_LocalInvocationIndex; number < count; number += LANES) {
        uint key = entryWord(number, ENTRY_KEY);
        low = min(low, key);
        high = max(high, mix(key, 0u, key == EMPTY_KEY));
    }
    atomicMin(lowestKey, low);
    atomicMax(highestKey, high);
}

void sumBuckets() {
    uint start = 0, largest = 0;
    for (uint bucket = 0; bucket <= bucketCount; bucket++) {
        uint count = bucketEnds[bucket];
        bucketEnds[bucket] = start;
        start += count;
        largest = max(largest, bucket < bucketCount ? count : 0);
    }
    largestBucket = largest;
}

void sortList(uint count) {
    uint lane = gl_LocalInvocationIndex;
    int bucketBits = min(findMSB(count) - 2, findMSB(MAX_BUCKETS));
    bucketCount = 1u << bucketBits;
    for (uint bucket = lane; bucket <= bucketCount; bucket += LANES) bucketEnds[bucket] = 0;
    if (lane == 0) {
        lowestKey = EMPTY_KEY;
        highestKey = 0;
    }
    barrier();
    findKeyRange(count);
    barrier();
    bucketShift = max(findMSB(max(highestKey, lowestKey) - lowestKey) + 1 - bucketBits, 0);
    for (uint number = lane; number < count; number += LANES) atomicAdd(bucketEnds[bucketOf(number)], 1);
    barrier();
    if (lane == 0) sumBuckets();
    barrier();
    for (uint number = lane; number < count; number += LANES) {
        uint slot = atomicAdd(bucketEnds[bucketOf(number)], 1);
        roughEntries[list + min(slot, count - 1) * ENTRY_WORDS + ENTRY_ROUGH_ORDER] = number;
    }
    memoryBarrierBuffer();
    barrier();
    if (largestBucket > MAX_BUCKET_ENTRIES) writtenGeometry[GAVE_UP] = 1;
    uint covering = largestBucket > MAX_BUCKET_ENTRIES ? 0 : min(bucketEnds[bucketCount - 1], count);
    for (uint start = 0; start < covering; start += PARTS * LANES) {
        uint first = bucketOf(numberAt(start)), last = bucketOf(numberAt(min(start + PARTS * LANES, covering) - 1));
        placeEntries(start, uvec2(first == 0 ? 0 : bucketEnds[first - 1], bucketEnds[last]));
    }
    for (uint slot = covering + lane; slot < count; slot += LANES) {
        writtenEntries[list + slot * ENTRY_WORDS + ENTRY_ORDER] = numberAt(slot);
    }
}
#else
void sortList(uint count) {
    for (uint start = 0; start < count; start += PARTS * LANES) placeEntries(start, uvec2(0, count));
}
#endif

void main() {
    Tile tile;
    if (!findTile(tile) || !isInRound(tile)) return;
#ifdef LONG_LISTS
    if (tile.entryCount <= MAX_SHORT_LIST) return;
#else
    if (tile.entryCount > MAX_SHORT_LIST) return;
#endif
    list = tile.firstEntry * ENTRY_WORDS;
    sortList(tile.entryCount);
    reportCutLoops();
}
