// `binned`: the exact picture without storing fragments. Compute shaders sort the triangles of each tile of 8x8
// pixels, and blend them in registers. These passes run in turn:
//
//   binned_setup      transforms, clips and culls the triangles, writes a record for each that is left,
//                     and counts the small ones in the tiles that they reach.
//   binned_bin        counts the large ones.
//   binned_scan       gives each tile's list its place.
//   binned_depth      copies the base stage's depth and stencil.
//
// The rest is a round, which takes as many tiles as have room for their lists:
//
//   binned_plan       chooses those tiles.
//   binned_bin        lists each triangle in the tiles that it reaches.
//   binned_cover      finds the samples that each entry of a list covers, and the nearest depth among them.
//   binned_sort       orders each list by that depth.
//   binned_select     notes which of the sorted entries touch each block of the tile's pixels.
//   binned_blend      shades and blends from near to far, and then repairs the pixels that came out of order.
//
// At last binned_composite lays the result over the frame. No pass uses subgroups, and no workgroup waits for another.
// This file has the buffers that they share.
#ifndef BINNED_LAYOUT_GLSL
#define BINNED_LAYOUT_GLSL
#include "common.glsl"

#pragma export
const uint TILE_SIDE = 8;
const uint TILE_PIXELS = TILE_SIDE * TILE_SIDE;
#pragma export
const uint MAX_BLOCKS = 8;
// Tiles are dispatched in this many slices of interleaved rows, as llvmpipe gives each thread a run of workgroups.
#pragma export
const uint ROW_SLICES = 8;
// One workgroup of binned_setup takes this many triangles of one instance.
#pragma export
const uint GROUP_TRIANGLES = 32;
// A longer list is first split by depth: see binned_sort.glsl.
const uint MAX_SHORT_LIST = 64;

// The invocations of a workgroup, and so the pixels that are blended together: 8 or 32.
layout(constant_id = 40) const uint LANES = 8;
#pragma export
const uint WORKGROUP_SIZE_ID = 31;
layout(constant_id = 1) const bool COLORED_TRANSMISSION = false;
// Whether layers hold floats, for a frame that does. Otherwise they hold halves.
layout(constant_id = 47) const bool FLOAT_LAYERS = false;
// Whether any draw has polygon offset or depth clamp.
layout(constant_id = 2) const bool CLAMPS_SORT_DEPTH = false;

// A name that ends in `At` is the place of an array: in words, unless it says otherwise.
layout(set = 0, binding = 0) uniform Bins {
    uvec2 origin;  // of the first tile, in pixels
    uvec2 tiles;  // across and down
    uvec2 end;  // of the pixels that are drawn
    vec2 center;  // of the viewport, about which depths are planes
    vec2 sortDepthRange;
    float subpixelSteps;
    float depthStep;  // of the depth buffer, or 0 if that holds floats
    // In the scene.
    uint materialsAt;  // in materials
    uint instancesAt;  // in instances
    uint instanceCount;
    uint groupCount;
    uint facesAt;
    // In the geometry, after the status.
    uint cursorsAt;  // each tile's count, and later the next place in its list
    uint latePixelsAt;  // two words for each tile, with a bit for each pixel that must be repaired
    uint clipFlagsAt;  // for each group, a bit for each triangle that must be clipped
    uint startsAt;  // of each tile's list, and one more
    uint largeAt;  // the numbers of the records that are binned by a whole workgroup
    uint footprintsAt;  // for each record: see binned_footprint.glsl
    uint recordsAt;  // in vectors
    uint recordCapacity;
    uint recordVectors;
    uint entryCapacity;
    // In the entries, after them all: for each 32 of a list, and for each block, a bit for those that touch it.
    uint selectionsAt;
} bins;

// The geometry begins with this status.
#pragma export
const uint RECORD_COUNT = 0, LARGE_COUNT = 1, ENTRY_COUNT = 2, LONGEST_LIST = 3, ROUND_COUNT = 4, FIRST_TILE = 5,
           END_TILE = 6, FIRST_ENTRY = 7, LATE_PIXEL_COUNT = 8, GAVE_UP = 9, STATUS_WORDS = 16;

// A triangle's record is these vectors. Its corners are in pixels, and snapped. A plane is its change across and
// down a pixel, and its value at `bins.center`.
const uint FIRST_CORNERS = 0;  // the first and the second corner
const uint LAST_CORNER = 1;  // and the first corner's w over that of each other corner
const uint SORT_PLANE = 2;  // and the rank
const uint DEPTH_PLANE = 3;  // and the material
// If not, there is one material, which tests no depth.
layout(constant_id = 43) const bool HAS_DEPTH_PLANE = true;
#pragma export
const uint FIXED_VECTORS = 3;
// The triangle's colour, unless a varying includes it.
const uint COLOR_VECTOR = FIXED_VECTORS + (HAS_DEPTH_PLANE ? 1 : 0);
// Each varying in use follows, as its value at the first corner, and its change to each other corner.
#pragma export
const uint COLOR_VARYING = 1, POSITION_VARYING = 2, NORMAL_VARYING = 4, TANGENT_VARYING = 8, UV_VARYING = 16,
           FIRST_CLIP_VARYING = 32, LAST_CLIP_VARYING = 64;

layout(constant_id = 34) const uint VARYINGS = 0;

bool hasVarying(uint bit) {
    return (VARYINGS & bit) != 0u;
}

// With multisampling, vertex colours are extrapolated, and must be clamped before the instance's colour applies.
bool hasFlatColor() {
    return !hasVarying(COLOR_VARYING) || SAMPLES > 1;
}

// A rank is lower for the later triangle, which lies on top. Below the triangle's number, it has that of the
// piece which clipping made, and these flags.
const int FILTER_FLAG = 1, BACK_FLAG = 2, TRIANGLE_SHIFT = 5;
#pragma export
const uint MAX_TRIANGLES = 1 << 26;

int rankOf(uint triangle, uint piece, int flags) {
    return int((MAX_TRIANGLES - 1 - triangle) << TRIANGLE_SHIFT | piece << 2) | flags;
}

// A list's entry is these words. The coverage is two words for each sample, with a bit for each pixel.
// The nth entry's ORDER has the number of the nth nearest entry, under a bit for each 4x2 pixels that it touches.
#pragma export
const uint ENTRY_RECORD = 0, ENTRY_KEY = 1, ENTRY_RANK = 2, ENTRY_ORDER = 3, ENTRY_ROUGH_ORDER = 4, ENTRY_COVERAGE = 5;
const uint ENTRY_WORDS = ENTRY_COVERAGE + 2 * SAMPLES;
const uint MAX_LIST_LENGTH = 1 << 24;
// The key of an entry that covers no sample.
const uint EMPTY_KEY = FARTHEST_SORT_KEY + 1;

// A shader reads through one view of a buffer, and writes other words through another. Drivers may then load a word
// once for all invocations.
layout(set = 0, binding = 1) readonly buffer Geometry {
    uint geometry[];
};
layout(set = 0, binding = 1) readonly buffer Records {
    uvec4 records[];
};
layout(set = 0, binding = 1) buffer WrittenGeometry {
    uint writtenGeometry[];
};
layout(set = 0, binding = 2) readonly buffer Entries {
    uint entries[];
};
layout(set = 0, binding = 2) writeonly buffer WrittenEntries {
    uint writtenEntries[];
};
// For each sample, its light and opacity, and with COLORED_TRANSMISSION the opacity of each channel. Until the sample
// has been blended, its first two words hold the base stage's depth and stencil.
layout(set = 0, binding = 3) buffer Layers {
    uvec2 layers[];
};

uint tileCount() {
    return bins.tiles.x * bins.tiles.y;
}

// A tile's pixels are numbered in blocks of 4x2.
uvec2 placeInTile(uint number) {
    return uvec2(number & 3u | number >> 1 & 4u, number >> 2 & 1u | number >> 3 & 6u);
}

uint numberInTile(uvec2 place) {
    return place.x & 3u | (place.x & 4u) << 1 | (place.y & 1u) << 2 | (place.y & 6u) << 3;
}

uint layerAt(uint tile, uint pixel, uint sampleNumber) {
    return ((tile * TILE_PIXELS + pixel) * SAMPLES + sampleNumber) * (COLORED_TRANSMISSION ? 2 : 1) * (FLOAT_LAYERS ? 2 : 1);
}

uint recordAt(uint record) {
    return bins.recordsAt + record * bins.recordVectors;
}

vec4 recordVector(uint at) {
    return uintBitsToFloat(records[at]);
}

// From the pixel's corner.
vec2 samplePosition(uint number) {
    return SAMPLES == 1 ? vec2(0.5) : sampleOffset(number, SAMPLES) + 0.5;
}

// `place` is from `bins.center`. Every step rises or falls with it, so the least value of a row is at an end.
float planeAt(vec3 plane, vec2 place) {
    precise float value = plane.z + (plane.x * place.x + plane.y * place.y);
    return value;
}

// The range that any sort depth is clamped to.
vec2 sortDepthLimits() {
    return CLAMPS_SORT_DEPTH ? bins.sortDepthRange : vec2(NEAREST_SORT_DEPTH, 0.0);
}

#endif
