// Adds a fragment to its list. Engines get this too. It needs list_layout.glsl and the lists' buffers.
#include "sort_key.glsl"
#include "weights.glsl"

struct ListFragment {
    uvec2 pixel;
    uint sampleNumber;
    uint mask;  // for a shared list
    float sortDepth;
    vec2 slope;  // for a shared list
    float rasterDepth;
    vec3 light;
    vec4 blocked;
    uint rank;
    bool isFilter;
};

// The sums are whole numbers, so that the order of the fragments cannot change a bit of them. The first two
// payloads have their fractions, and the next two their whole parts.
void addToSums(ListFragment item) {
    uint node = heads[headOf(item.pixel, item.sampleNumber)];
    float covered = SHARED ? float(bitCount(item.mask)) : 1.0;
    vec4 blocked = withTrace(item.light, item.blocked, false);
    vec4 terms = vec4(item.light, blocked.a) * (covered * nearnessAt(item.rasterDepth, region.depthRange));
    vec4 laterTerms = opticalDepth(blocked) * covered;
    // A loop, as llvmpipe 22 pays for each atomic in a branch that it does not take.
    KEEP_LOOP for (uint sum = 0; sum < 8; sum++) {
        float term = clamp(terms.x, -1e7, 1e7);
        uint fraction = uint(min(fract(term), 0.99999994) * TWO_TO_THE_32);
        uint before = atomicAdd(payloads[node + sum / 4][sum % 4], fraction);
        uint whole = uint(int(floor(term))) + (before + fraction < before ? 1u : 0u);
        if (whole != 0) atomicAdd(payloads[node + 2 + sum / 4][sum % 4], whole);
        terms = vec4(terms.yzw, laterTerms.x);
        laterTerms = laterTerms.yzwx;
    }
#ifdef COVERAGE
    atomicOr(sharedLinks[node].z, item.mask);
#endif
}

// The first round takes every fragment that fits, and may count the others. A later one takes its own lists.
void storeFragment(ListFragment item, bool isLaterRound, bool mayCount, bool mayHaveSlabs) {
    if (isLaterRound) {
        uint state = listStates[stateOf(item.pixel, item.sampleNumber)];
        if (state == (roundNumber() | IS_AVERAGED)) addToSums(item);
        if (state != roundNumber()) return;
    }
    uvec2 tile = item.pixel / 32;
    uint arena = hasOption(HAS_ARENAS) ? (tile.x + 5 * tile.y) % MAX_ARENAS : 0u;
    uint counter = isLaterRound ? ROUND_COUNTS + roundNumber() : ARENA_COUNTS + arena * ARENA_SPACING;
    uint slot = atomicAdd(status[counter], 1u);
    if (slot >= region.arenaNodes) {
        if (mayCount && hasOption(COUNTS_OVERFLOW)) atomicAdd(listStates[stateOf(item.pixel, item.sampleNumber)], 1u);
        return;
    }
    uint head = headOf(item.pixel, item.sampleNumber), node = arena * region.arenaNodes + slot;
    if (mayHaveSlabs) head += slabOf(sortKey(item.sortDepth)) * slabStride();
    uint next = atomicExchange(heads[head], node);
#ifdef COVERAGE
    sharedLinks[node] = packSharedLink(item.sortDepth, item.slope, item.mask, next);
#else
    links[node] = uvec2(sortKey(item.sortDepth), next);
#endif
    payloads[node] = packPayload(item.light, item.blocked, item.rank, item.isFilter);
}
