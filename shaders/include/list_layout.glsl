// Where the A-buffer's lists are, and what a round is to do. Engines get this too. The file that includes it
// defines LIST_SET, SAMPLES and SHARED.

// Two numbers to a word, as llvmpipe's fragment shaders gather each word of a uniform lane by lane.
layout(set = LIST_SET, binding = 0) uniform Region {
    uint signature;  // of the include that an engine's shader must have; every release keeps it here
    uint packedOrigin;
    uint packedSize;
    uint options;
    uint arenaNodes;
    int nearestKey;     // where the first slab starts, as a sortKey
    float slabsPerKey;  // 0 without slabs
    uint deepSample;
    vec3 depthRange;  // see warpedDepthAt()
    uint firstState;  // the place in listStates of the region's first list
    uint statesPerRow;
} region;

// Bits of region.options. The lowest hold the number of the round, and the highest the samples of a pixel.
#pragma export
const uint MAX_ROUNDS = 63, HAS_ARENAS = 64, COUNTS_OVERFLOW = 128, SAMPLES_SHIFT = 16;
// These tell an engine's shader what our own have as specialization constants.
#pragma export
const uint IS_ORTHOGRAPHIC = 256, IS_REVERSED = 512, HAS_HALF_SUMS = 1024, HAS_ONE_DEPTH = 2048, HAS_CENTERED_W = 4096;

// Words of the status. Every release keeps WRONG_SIGNATURE here.
#pragma export
const uint WRONG_SIGNATURE = 0, HAS_FILTERS = 1, HAS_DEEP_LISTS = 2, DEEP_LISTS = 3, SORTED_LISTS = 4;
#pragma export
const uint HAS_UNSORTED_PIXELS = 5, HAS_UNSORTED_LISTS = 6, PLANNED_NODES = 7, PLANNED_ROUNDS = 8, AVERAGED_LISTS = 9;
// The nodes that each later round, and each arena of the first round, was asked for. The spacing is in words,
// and gives each arena's counter a cache line of its own.
#pragma export
const uint ROUND_COUNTS = 32, ARENA_COUNTS = 96, MAX_ARENAS = 8, ARENA_SPACING = 32;

#pragma export
const uint SLABS = 16;
// A list's state is first its count of fragments. The plan replaces that by its round, perhaps with this bit.
const uint IS_AVERAGED = 64;
// An averaged list has eight sums of 64 bits in place of its fragments. They fill this many payloads.
#pragma export
const uint AVERAGE_NODES = 4;
const float TWO_TO_THE_32 = 4294967296.0;

bool hasOption(uint option) {
    return (region.options & option) != 0u;
}

uint roundNumber() {
    return region.options & MAX_ROUNDS;
}

uvec2 regionOrigin() {
    return uvec2(region.packedOrigin & 0xffffu, region.packedOrigin >> 16);
}

uvec2 regionSize() {
    return uvec2(region.packedSize & 0xffffu, region.packedSize >> 16) + 1;
}

uvec2 placeInRegion(uvec2 pixel) {
    // A helper invocation may lie outside.
    return min(pixel - regionOrigin(), regionSize() - 1);
}

uint pixelIndex(uvec2 pixel) {
    return placeInRegion(pixel).y * regionSize().x + placeInRegion(pixel).x;
}

uint listsPerPixel() {
    return SHARED ? 1 : SAMPLES;
}

uint headOf(uvec2 pixel, uint sampleNumber) {
    return SHARED ? pixelIndex(pixel) : pixelIndex(pixel) * SAMPLES + sampleNumber;
}

// The states cover all the regions that share their later rounds.
uint stateOf(uvec2 pixel, uint sampleNumber) {
    uvec2 place = placeInRegion(pixel);
    return region.firstState + place.y * region.statesPerRow + (SHARED ? place.x : place.x * SAMPLES + sampleNumber);
}

// From one slab's head to the next one's.
uint slabStride() {
    return regionSize().x * regionSize().y * listsPerPixel();
}

// A farther key never gets a nearer slab. It is one multiplication, so every pipeline rounds it alike.
uint slabOf(uint key) {
    return uint(int(clamp(float(int(key) - region.nearestKey) * region.slabsPerKey, 0.0, float(SLABS - 1))));
}

// Four floats in three words, each without its lowest byte: S and one T, or a filter's T for each channel.
// A float is precise near 0 only, so a share is stored as the smaller of 1 - T and T, and a sign says T.
// The lowest bit of a filter's rank is set.
uvec4 packPayload(vec3 light, vec4 blocked, uint rank, bool isFilter) {
    uvec4 signs = ~floatBitsToUint(blocked - 0.5) & 0x80000000u;
    uvec4 shares = floatBitsToUint(abs(min(blocked, 1.0 - blocked))) | signs;
    uvec4 bits = uvec4(floatBitsToUint(clamp(light, -1e30, 1e30)), shares.a) + 128u;
    if (isFilter) bits = shares + 128u;
    return uvec4((bits.rgb & ~255u) | ((bits.aaa >> uvec3(24, 16, 8)) & 255u), rank);
}

// The link of a list that a pixel's samples share.
uvec4 packSharedLink(float sortDepth, vec2 slope, uint mask, uint next) {
    return uvec4(floatBitsToUint(sortDepth), next, (floatBitsToUint(slope) & ~255u) | (uvec2(mask, mask >> 8) & 255u));
}
