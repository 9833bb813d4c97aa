// Sorts the A-buffer's deep lists: those that its resolve flagged as too long. Any length will do.
//
// FIND picks them out. SORT merge-sorts each in place and composites it into one layer, which
// COMPOSITE blends over the frame. A driver may cut a long loop short (llvmpipe does after 65,535 turns),
// so each dispatch takes a bounded number of steps, and the next goes on from there.
#version 450
#pragma entry compute a_buffer_find_deep FIND
#pragma entry compute a_buffer_sort_deep SORT
#pragma entry fragment a_buffer_composite_deep COMPOSITE
#pragma entry fragment a_buffer_composite_deep_ms COMPOSITE PER_SAMPLE

#ifdef COMPOSITE
#define LIST_BUFFER readonly buffer
#else
#define LIST_BUFFER buffer
#endif
#include "fragment_lists.glsl"

const uint SORTING = 0, COMPOSITING = 1, FINISHED = 2;

// A natural merge sort on four tapes: two are read, and the merged runs go to the other two in turn.
struct Sort {
    Layer sum;
    uvec2 inputs;
    uvec2 current;  // the first and last node of the tape being written
    uvec2 spare;
    uvec2 lastKey;
    uint sampleNumber;
    uint phase;
    uint nextHead;  // of the slabs that have not been read yet
};

layout(set = 0, binding = 5) LIST_BUFFER Sorts { Sort sorts[]; };

Sort newSort(uint list, uint sampleNumber) {
    return Sort(NOTHING, uvec2(list, END), uvec2(END), uvec2(END), uvec2(0), sampleNumber, SORTING, END);
}

// The next slab's list that has a fragment, or END. The first pass reads them all as one tape.
uint takeSlab(inout Sort sort) {
    uint list = END;
    for (; list == END && sort.nextHead < headCount(); sort.nextHead += slabStride()) list = heads[sort.nextHead];
    return list;
}

// Whether any of `count` samples is flagged, from this one on.
bool isFlagged(uvec2 pixel, uint sampleNumber, uint count) {
    uvec2 flag = flagOf(pixel, sampleNumber);
    return (deepFlags[flag.x] & flag.y * ((1u << count) - 1)) != 0u;
}

#ifdef FIND
layout(local_size_x = 8, local_size_y = 8) in;

// The head of each flagged list becomes the number of its sort.
void main() {
    if (any(greaterThanEqual(gl_GlobalInvocationID.xy, regionSize())) || status[HAS_DEEP_LISTS] == 0) return;
    uvec2 pixel = regionOrigin() + gl_GlobalInvocationID.xy;
    for (uint sampleNumber = 0; sampleNumber < (SHARED ? 1 : SAMPLES); sampleNumber++) {
        if (isFlagged(pixel, sampleNumber, SHARED ? SAMPLES : 1)) {
            uint head = headOf(pixel, sampleNumber), number = atomicAdd(status[DEEP_LISTS], 1);
            Sort sort = newSort(END, 0);
            sort.nextHead = head;
            sort.inputs.x = takeSlab(sort);
            sorts[number] = sort;
            heads[head] = number;
        }
    }
}
#endif

#ifdef SORT
layout(local_size_x = 64) in;

// Each step counts as two loop iterations, as takeSlab() has a loop of its own.
const uint STEPS_PER_DISPATCH = 16384;

uvec2 keyOf(uint index, uint sampleNumber) {
    return index == END ? uvec2(END) : uvec2(linkAt(index, sampleOf(sampleNumber, SAMPLES)).depth, payloads[index].a);
}

uint nextOf(uint index) {
    return SHARED ? sharedLinks[index].y : links[index].y;
}

void setNext(uint index, uint next) {
    if (SHARED) sharedLinks[index].y = next; else links[index].y = next;
}

void mergeOne(inout Sort sort) {
    uvec2 a = keyOf(sort.inputs.x, sort.sampleNumber), b = keyOf(sort.inputs.y, sort.sampleNumber);
    bool aContinues = sort.inputs.x != END && !before(a, sort.lastKey);
    bool bContinues = sort.inputs.y != END && !before(b, sort.lastKey);
    if (!aContinues && !bContinues) {
        uvec2 finished = sort.current;
        sort.current = sort.spare;
        sort.spare = finished;
    }
    bool takeA = aContinues == bContinues ? sort.inputs.x != END && !before(b, a) : aContinues;
    uint node = takeA ? sort.inputs.x : sort.inputs.y, next = nextOf(node);
    if (next == END) next = takeSlab(sort);
    sort.inputs = takeA ? uvec2(next, sort.inputs.y) : uvec2(sort.inputs.x, next);
    sort.lastKey = takeA ? a : b;
    if (sort.current.x == END) sort.current.x = node; else setNext(sort.current.y, node);
    sort.current.y = node;
    if (sort.inputs != uvec2(END)) return;

    setNext(sort.current.y, END);
    if (sort.spare.x == END) sort.phase = COMPOSITING; else setNext(sort.spare.y, END);
    sort.inputs = uvec2(sort.current.x, sort.spare.x);
    sort.lastKey = uvec2(0);
    if (sort.phase == SORTING) sort.current = sort.spare = uvec2(END);
}

void main() {
    if (gl_GlobalInvocationID.x >= status[DEEP_LISTS]) return;
    Sort sort = sorts[gl_GlobalInvocationID.x];
    if (sort.phase == FINISHED) {
        if (sort.sampleNumber == region.deepSample) return;
        sort = newSort(sort.current.x, region.deepSample);
    }
    for (uint steps = 0; steps < STEPS_PER_DISPATCH && sort.phase == SORTING; steps++) mergeOne(sort);
    for (uint steps = 0; steps < STEPS_PER_DISPATCH && sort.phase == COMPOSITING; steps++) {
        Link link = linkAt(sort.inputs.x, sampleOf(sort.sampleNumber, SAMPLES));
        if (link.depth != FAR_KEY) sort.sum = withFragment(sort.sum, payloads[sort.inputs.x]);
        sort.inputs.x = link.next;
        if (sort.inputs.x == END) sort.phase = FINISHED;
    }
    if (sort.phase == FINISHED && sort.sampleNumber == region.deepSample) atomicAdd(status[SORTED_LISTS], 1);
    sorts[gl_GlobalInvocationID.x] = sort;
}
#endif

#ifdef COMPOSITE
#include "composite.glsl"

void main() {
    if (status[HAS_DEEP_LISTS] == 0 || (SHARED && SAMPLE != region.deepSample)) discard;
    uvec2 pixel = uvec2(gl_FragCoord.xy);
    bool isDeep = isFlagged(pixel, SAMPLE, 1);
    compositeLayer(simplified(sorts[isDeep ? heads[headOf(pixel, SAMPLE)] : 0].sum));
    if (!isDeep) discard;
}
#endif
