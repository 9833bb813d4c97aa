// Shades and blends a tile's sorted list. A workgroup takes a block of its pixels at a time, with an invocation for
// each pixel. All read the same triangle, so their loads are uniform.
//
// With MERGES, triangles that follow each other and share no pixel are shaded together, so that small ones still fill
// the lanes. A pixel stops once no light gets through it and no later entry can be nearer.
//
// A pixel with a sample out of order is not written, but marked. A second pipeline, with REPAIRS and a larger window,
// draws those pixels again, and peels them if it must.
//
// Branches cost llvmpipe far more than arithmetic, so the inner loop chooses with mix().
#version 450
#extension GL_EXT_control_flow_attributes : require
#pragma entry compute binned_blend
#pragma entry compute binned_blend_merged MERGES
#pragma entry compute binned_blend_textured MERGES TEXTURED

#include "binned_shading.glsl"
#include "binned_tile.glsl"
#include "binned_loops.glsl"
#include "binned_window.glsl"

layout(constant_id = 37) const bool REPAIRS = false;
layout(constant_id = 44) const bool PREFETCHES = false;
layout(constant_id = 38) const bool TESTS_STENCIL = false;
// Workarounds::mirrors_sample_depths.
layout(constant_id = 48) const bool MIRRORS_SAMPLE_DEPTHS = false;
// The bits of a VkCompareOp that all materials have, and those that vary.
layout(constant_id = 39) const uint DEPTH_COMPARE = ALWAYS;
layout(constant_id = 42) const uint VARYING_DEPTH_COMPARE = 0;
const bool TESTS_DEPTH = DEPTH_COMPARE != ALWAYS;

// Peeling a pixel gives up beyond this many entries in all, long before a driver would time out.
const uint MAX_PEELED_ENTRIES = 1 << 21;

// What stays the same for a pixel.
uint block, list, recordsAt, onlyMaterial;
vec2 fromCenter, depthLimits;
uvec2 base[SAMPLES];  // the base stage's depth and stencil

// The sort depth of the next fragment at each sample, or ABSENT.
float depths[SAMPLES];

uint entryAt(uint place) {
    return list + entries[list + place * ENTRY_WORDS + ENTRY_ORDER] % MAX_LIST_LENGTH * ENTRY_WORDS;
}

uint materialOf(uint at) {
    return HAS_DEPTH_PLANE ? records[at + DEPTH_PLANE].w : onlyMaterial;
}

// A bit for each pixel of the block.
uint coverageOf(uint entry, uint number) {
    return entries[entry + ENTRY_COVERAGE + 2 * number + block * LANES / 32] >> block * LANES % 32 & ~0u >> 32 - LANES;
}

// `compare` is a VkCompareOp, which has bits for <, = and >.
bool passes(uint compare, float value, float stored) {
    bvec3 allows = notEqual(compare & uvec3(1, 2, 4), uvec3(0));
    return any(mix(bvec3(false), bvec3(value < stored, value == stored, value > stored), allows));
}

bool passesTests(uint at, uint number, uint own) {
    bvec3 results = bvec3(true);
    if (TESTS_DEPTH) {
        vec2 position = samplePosition(number);
        if (MIRRORS_SAMPLE_DEPTHS) position.x = 1.0 - position.x;
        float depth = clamp(planeAt(recordVector(at + DEPTH_PLANE).xyz, fromCenter + position), 0.0, 1.0);
        uint compare = DEPTH_COMPARE | materials[own].depthCompare & VARYING_DEPTH_COMPARE;
        results.x = passes(compare, depth, uintBitsToFloat(base[number].x));
    }
    if (TESTS_STENCIL) {
        uint test = materials[own].stencilTests[uint((records[at + SORT_PLANE].w & BACK_FLAG) != 0)], mask = test >> 16;
        results.y = passes(test, float(test >> 8 & mask), float(base[number].y & mask));
    }
    if (hasVarying(FIRST_CLIP_VARYING)) results.z = isUnclipped(at, vec2(fragmentPixel) + samplePosition(number));
    return all(results);
}

void clearFragment() {
    beginFragment();
    [[unroll]] for (uint number = 0; number < SAMPLES; number++) depths[number] = ABSENT;
}

// Makes the triangle the next fragment at the samples that it covers. `takes` is true at least in their pixels.
void rasterize(uint at, uint own, uint coverage[SAMPLES], bool takes) {
    uvec4 planeAndRank = records[at + SORT_PLANE];
    [[unroll]] for (uint number = 0; number < SAMPLES; number++) {
        bool covers = (coverage[number] & 1u << gl_LocalInvocationIndex) != 0u;
        float depth = planeAt(uintBitsToFloat(planeAndRank.xyz), fromCenter + samplePosition(number));
        bool exists = all(bvec2(covers, passesTests(at, number, own)));
        depths[number] = mix(depths[number], clamp(depth, depthLimits.x, depthLimits.y), exists);
    }
    fragmentRank = mix(fragmentRank, int(planeAndRank.w), takes);
    interpolate(at, takes);
}

void addLayer(Shaded shaded, uint blend, int rank, bool peels) {
    Layer layer = toLayer(shaded, blend);
    vec4 value = mix(vec4(layer.light, layer.blocked.a), layer.blocked, bvec4(blend == MULTIPLY || blend == GLASS_FILTER));
    [[unroll]] for (uint number = 0; number < SAMPLES; number++) {
        bool exists = all(bvec3(depths[number] != ABSENT, !isDiscarded, (shaded.sampleMask >> number & 1u) != 0u));
        add(number, choose(exists, Fragment(depths[number], rank, value), Fragment(ABSENT, rank, vec4(0.0))), peels);
    }
}

// Glass has one record and is shaded once, for both its light and its filter.
void shadeAndAdd(bool peels) {
    Shaded shaded = shade();
    if (COLORED_TRANSMISSION && IS_GLASS) {
        int rank = (fragmentRank & ~FILTER_FLAG) - (int(materials[material].lightDelay) << TRIANGLE_SHIFT);
        addLayer(shaded, GLASS_LIGHT, rank, peels);
    }
    addLayer(shaded, BLEND, fragmentRank, peels);
}

// Whether the next fragment can change the pixel in this pass.
bool fragmentMatters(bool peels) {
    bool matters = false;
    [[unroll]] for (uint number = 0; number < SAMPLES; number++) {
        bool isAhead = depths[number] >= (peels ? samples[number].lastDepth : NEAREST_SORT_DEPTH);
        matters = any(bvec2(matters, all(bvec3(depths[number] != ABSENT, isAhead, !isFinishedAt(number, depths[number], peels)))));
    }
    return matters;
}

#ifdef MERGES
// The pixels that have a fragment waiting.
uint taken;

// With `isEnd` there is no entry, and what is waiting is shaded.
void addEntry(uint entry, bool isEnd, bool peels) {
    uint coverage[SAMPLES], covered = 0;
    [[unroll]] for (uint number = 0; number < SAMPLES; number++) {
        coverage[number] = isEnd ? 0u : coverageOf(entry, number);
        covered |= coverage[number];
    }
    uint at = recordsAt + entries[entry + ENTRY_RECORD] * varyingAt(0), own = materialOf(at);
    bool conflicts = any(bvec3(isEnd, (covered & taken) != 0u, own != material));
    if (all(bvec2(conflicts, fragmentMatters(peels)))) {
        isDiscarded = false;
        shadeAndAdd(peels);
    }
    [[unroll]] for (uint number = 0; number < SAMPLES; number++) depths[number] = mix(depths[number], ABSENT, conflicts);
    taken = covered | (conflicts ? 0u : taken);
    material = own;
    rasterize(at, own, coverage, (covered & 1u << gl_LocalInvocationIndex) != 0u);
}
#else
void addEntry(uint entry, bool isEnd, bool peels) {
    uint coverage[SAMPLES];
    [[unroll]] for (uint number = 0; number < SAMPLES; number++) coverage[number] = mix(coverageOf(entry, number), 0u, isEnd);
    uint at = recordsAt + entries[entry + ENTRY_RECORD] * varyingAt(0);
    material = materialOf(at);
    clearFragment();
    rasterize(at, material, coverage, true);
    shadeAndAdd(peels);
}
#endif

// One pass over the list. Returns whether any sample needs another.
bool blendList(Tile tile, bool peels) {
    [[unroll]] for (uint number = 0; number < SAMPLES; number++) {
        emptyWindow(number);
        samples[number].isUnfinished = 0;
    }
    clearFragment();
    uint selections = selectionsOf(tile) + block, end = tile.entryCount;
#ifdef MERGES
    taken = 0;
    material = onlyMaterial;
    end += 32;
#endif
    for (uint start = 0; start < end; start += 32) {
        bool isEnd = start >= tile.entryCount;
        uint first = isEnd ? 0 : start;
        float nearest = -uintBitsToFloat(FARTHEST_SORT_KEY - min(entries[entryAt(first) + ENTRY_KEY], FARTHEST_SORT_KEY));
        bool isFinished = true;
        [[unroll]] for (uint number = 0; number < SAMPLES; number++) {
            isFinished = all(bvec2(isFinished, isFinishedAt(number, nearest, peels)));
        }
#ifdef MERGES
        isFinished = isFinished && !fragmentMatters(peels);
#endif
        if (isFinished) break;
        uint left = isEnd ? 1u : entries[selections + first / 32 * MAX_BLOCKS];
        // The test is at the end, where llvmpipe has the value at hand.
        if (left != 0u) for (;;) {
            addEntry(entryAt(first + findLSB(left)), isEnd, peels);
            left &= left - 1u;
#ifndef MERGES
            // Without much shading, a turn of the loop costs as much as an entry does.
            if (!REPAIRS && SAMPLES == 1) {
                addEntry(entryAt(first + max(findLSB(left), 0)), left == 0u, peels);
                left &= left - 1u;
            }
#endif
            if (left == 0u) break;
        }
    }
    bool isUnfinished = false;
    [[unroll]] for (uint number = 0; number < SAMPLES; number++) {
        blendWindow(number, peels);
        isUnfinished = isUnfinished || samples[number].isUnfinished != 0u && !(peels && isSaturated(number));
    }
    return isUnfinished;
}

// Returns whether the pixel is done.
bool blendPixel(Tile tile) {
    bool isDone = false;
    for (uint pass = 0; pass <= (REPAIRS ? MAX_PEELED_ENTRIES / tile.entryCount : 0); pass++) {
        if (pass < 2) {
            [[unroll]] for (uint number = 0; number < SAMPLES; number++) resetSample(number);
        }
        isDone = !blendList(tile, REPAIRS && pass > 0);
        if (REPAIRS && isDone) break;
    }
    return isDone;
}

void drawPixel(Tile tile, uint own) {
    fragmentPixel = tile.origin + placeInTile(own);
    fromCenter = vec2(ivec2(fragmentPixel)) - bins.center;
    [[unroll]] for (uint number = 0; number < SAMPLES; number++) {
        if (TESTS_DEPTH) base[number].x = layers[layerAt(tile.number, own, number)].x;
        if (TESTS_STENCIL) base[number].y = layers[layerAt(tile.number, own, number)].y;
    }
    if (blendPixel(tile)) {
        [[unroll]] for (uint number = 0; number < SAMPLES; number++) writeLayer(number, layerAt(tile.number, own, number));
    } else if (REPAIRS) {
        writtenGeometry[GAVE_UP] = 1;
    } else {
        atomicOr(writtenGeometry[bins.latePixelsAt + 2 * tile.number + own / 32], 1u << own % 32);
        atomicAdd(writtenGeometry[LATE_PIXEL_COUNT], 1);
    }
}

// Workarounds::prefetch_records. The invocations load different records here, so their cache misses overlap.
void prefetchRecords(Tile tile) {
    uint ranks = 0;
    for (uint number = gl_LocalInvocationIndex; number < tile.entryCount; number += LANES) {
        uint at = recordsAt + entries[list + number * ENTRY_WORDS + ENTRY_RECORD] * varyingAt(0);
        ranks |= records[at + SORT_PLANE].w | records[at + varyingAt(0) - 1].w >> 1;
    }
    // No rank has this bit. The test only keeps the loads from being removed.
    if (ranks >> 31 != 0u) writtenGeometry[GAVE_UP] = 1;
}

void main() {
    Tile tile;
    if (!findTile(tile) || !isInRound(tile) || tile.entryCount == 0) return;
    uint lateAt = bins.latePixelsAt + 2 * tile.number;
    if (REPAIRS && (geometry[lateAt] | geometry[lateAt + 1]) == 0u) return;
    list = tile.firstEntry * ENTRY_WORDS;
    recordsAt = bins.recordsAt;
    onlyMaterial = bins.materialsAt;
    depthLimits = sortDepthLimits();
    if (PREFETCHES && !REPAIRS) prefetchRecords(tile);
    [[dont_unroll]] for (block = 0; block < TILE_PIXELS / LANES; block++) {
        uint own = block * LANES + gl_LocalInvocationIndex;
        if (!REPAIRS || (geometry[lateAt + block * LANES / 32] >> own % 32 & 1u) != 0u) drawPixel(tile, own);
    }
    reportCutLoops();
}
