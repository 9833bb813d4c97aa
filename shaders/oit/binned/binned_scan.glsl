// Sums the tiles' counts, so that their lists follow each other without gaps. One workgroup does it all.
#version 450
#pragma entry compute binned_scan

#include "binned_layout.glsl"
#include "binned_loops.glsl"

const uint PARTS = 128;
layout(local_size_x = PARTS) in;

shared uint sums[PARTS];

uint saturatedSum(uint a, uint b) {
    return a + min(b, ~a);
}

void main() {
    uint part = gl_LocalInvocationIndex, each = (tileCount() + PARTS - 1) / PARTS;
    uint first = min(part * each, tileCount()), end = min(first + each, tileCount()), sum = 0, longest = 0;
    for (uint tile = first; tile < end; tile++) {
        uint count = writtenGeometry[bins.cursorsAt + tile];
        sum = saturatedSum(sum, count);
        longest = max(longest, count);
    }
    atomicMax(writtenGeometry[LONGEST_LIST], longest);
    sums[part] = sum;
    barrier();
    uint start = 0;
    for (uint before = 0; before < part; before++) start = saturatedSum(start, sums[before]);
    for (uint tile = first; tile < end; tile++) {
        uint count = writtenGeometry[bins.cursorsAt + tile];
        writtenGeometry[bins.cursorsAt + tile] = start;
        writtenGeometry[bins.startsAt + tile] = start;
        start = saturatedSum(start, count);
    }
    if (part == PARTS - 1) {
        writtenGeometry[bins.startsAt + tileCount()] = start;
        writtenGeometry[ENTRY_COUNT] = start;
    }
    reportCutLoops();
}
