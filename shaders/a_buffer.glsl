// The A-buffer (Carpenter, 1984) as per-pixel linked lists (Yang and others, 2010).
//
// STORE draws the geometry once and links each fragment into its pixel's list. Nodes come from
// several arenas, chosen by screen tile, so that neighbouring tiles do not fight over one counter.
// The counters keep counting when an arena is full, which tells the host how much room is needed.
//
// RESOLVE walks a list, keeps the nearest WINDOW fragments in registers, composites them, and walks
// again for the next nearest until none is left. Fragments sort by depth and then by submission
// order, never by their place in the list, so the result is the same on every run.
//
// That is quadratic, and a driver may cut a long loop short (llvmpipe does after 65,535 turns). So
// FIND_DEEP picks out lists longer than LONGEST_LIST, and COLLAPSE merge-sorts and composites each
// of those into one layer, a bounded number of steps in each dispatch.
#version 450
#extension GL_EXT_control_flow_attributes : require
#pragma entry fragment a_buffer_store STORE
#pragma entry fragment a_buffer_resolve RESOLVE
#pragma entry compute a_buffer_find_deep FIND_DEEP
#pragma entry compute a_buffer_collapse COLLAPSE

#include "layer.glsl"

layout(constant_id = 0) const uint PART = WHOLE_LAYER;
layout(constant_id = 1) const bool TINTED = false;
layout(constant_id = 2) const uint LONGEST_LIST = 256;

const uint END = 0xffffffffu;
const uint ARENA_SPACING = 32;  // words between counters: each has a cache line of its own

layout(push_constant) uniform Region {
    uvec2 origin;
    uvec2 size;
    uint arenaMask;
    uint arenaNodes;
} region;

#ifdef RESOLVE
#define LISTS readonly buffer
#else
#define LISTS buffer
#endif

layout(set = 0, binding = 0) buffer Status {
    uint overflowed;
    uint unresolved;
    uint deepPixels;
    layout(offset = 128) uint arenaCounts[];
} status;
layout(set = 0, binding = 1) LISTS Heads { uint heads[]; };
layout(set = 0, binding = 2) LISTS Links { uint links[]; };
// x and y are the sort key: depth, then a rank that falls with submission order. z and w are four
// halves. An odd rank marks a filter, which holds T for each channel instead of S and one T.
layout(set = 0, binding = 3) LISTS Nodes { uvec4 nodes[]; };

bool before(uvec2 key, uvec2 other) {
    return key.x < other.x || (key.x == other.x && key.y < other.y);
}

// A half is precise near 0 only, so a share is stored as the smaller of 1 - T and T.
// The sign bit, set by hand so that zero has one too, says that it is T.
uvec2 packShares(vec4 blocked) {
    vec4 small = abs(min(blocked, 1.0 - blocked));
    uvec4 signs = uvec4(greaterThan(blocked, vec4(0.5))) << uvec4(15, 31, 15, 31);
    return uvec2(packHalf2x16(small.rg) | signs.r | signs.g, packHalf2x16(small.ba) | signs.b | signs.a);
}

uvec2 packLayer(Layer layer, bool isFilter) {
    uvec2 shares = packShares(layer.blocked);
    if (isFilter) return shares;
    vec3 light = clamp(layer.light, -65504.0, 65504.0);
    return uvec2(packHalf2x16(light.rg), packHalf2x16(vec2(light.b, 0.0)) | shares.y & 0xffff0000u);
}

Layer unpackLayer(uvec4 node) {
    vec4 halves = vec4(unpackHalf2x16(node.z), unpackHalf2x16(node.w));
    bvec4 holdsT = notEqual(node.zzww & uvec2(1u << 15, 1u << 31).xyxy, uvec4(0));
    vec4 blocked = mix(halves, halves + 1.0, holdsT);
    if (TINTED && (node.y & 1u) != 0u) return Layer(vec3(0.0), blocked);
    return Layer(halves.rgb, blocked.aaaa);
}

uint headOf(uvec2 pixel) {
    return (pixel.y - region.origin.y) * region.size.x + pixel.x - region.origin.x;
}

#ifdef STORE
#include "shading.glsl"

layout(early_fragment_tests) in;

void main() {
    Layer layer = toLayer(shade());
    uvec2 pixel = uvec2(gl_FragCoord.xy), tile = pixel / 64;
    uint arena = (tile.x + 5 * tile.y) & region.arenaMask;
    uint slot = atomicAdd(status.arenaCounts[arena * ARENA_SPACING], 1);
    if (slot < region.arenaNodes) {
        uint node = arena * region.arenaNodes + slot;
        uint rank = ~submissionOrder << 1 | (BLEND == MULTIPLY ? 1u : 0u);
        links[node] = atomicExchange(heads[headOf(pixel)], node);
        nodes[node] = uvec4(floatBitsToUint(sortDepth()), rank, packLayer(layer, BLEND == MULTIPLY));
    } else if (slot == region.arenaNodes) {
        status.overflowed = 1;
    }
}
#endif

#ifdef RESOLVE
const int WINDOW = 16;

layout(location = 0) out vec4 result;

void main() {
    uint head = heads[headOf(uvec2(gl_FragCoord.xy))];
    if (head == END || status.overflowed != 0) discard;

    Layer sum = NOTHING;
    uvec2 done = uvec2(0);
    uint waiting;
    do {
        uvec4 window[WINDOW];
        [[unroll]] for (int at = 0; at < WINDOW; at++) window[at] = uvec4(END, END, 0, 0);

        uint walked = 0, next = head;
        waiting = 0;
        do {
            uvec4 node = nodes[next];
            next = links[next];
            if (before(done, node.xy)) waiting++; else node.x = END, node.y = END;
            [[unroll]] for (int at = 0; at < WINDOW; at++) {
                bvec4 nearer = bvec4(before(node.xy, window[at].xy));
                uvec4 farther = mix(node, window[at], nearer);
                window[at] = mix(window[at], node, nearer);
                node = farther;
            }
        } while (next != END && ++walked < LONGEST_LIST);

        if (next != END) {
            status.unresolved = 1;
            waiting = 0;
        }
        [[unroll]] for (int at = 0; at < WINDOW; at++) sum = over(sum, unpackLayer(window[at]));
        done = window[WINDOW - 1].xy;
    } while (waiting > WINDOW);
    result = layerPart(sum, PART);
}
#endif

#if defined(FIND_DEEP) || defined(COLLAPSE)
const uint SORTING = 0, COMPOSITING = 1, FINISHED = 2;

// A natural merge sort on four tapes: two are read, and the merged runs go to the other two in turn.
struct Sort {
    Layer sum;
    uvec2 inputs;
    uvec2 current;  // the first and last node of the tape being written
    uvec2 spare;
    uvec2 lastKey;
    uint head;
    uint phase;
};

layout(set = 0, binding = 4) buffer Sorts { Sort sorts[]; };
#endif

#ifdef FIND_DEEP
layout(local_size_x = 8, local_size_y = 8) in;

void main() {
    if (any(greaterThanEqual(gl_GlobalInvocationID.xy, region.size)) || status.overflowed != 0) return;
    uint head = headOf(region.origin + gl_GlobalInvocationID.xy), next = heads[head];
    for (uint walked = 0; next != END && walked < LONGEST_LIST; walked++) next = links[next];
    if (next == END) return;
    Sort sort = Sort(NOTHING, uvec2(heads[head], END), uvec2(END), uvec2(END), uvec2(0), head, SORTING);
    sorts[atomicAdd(status.deepPixels, 1)] = sort;
}
#endif

#ifdef COLLAPSE
layout(local_size_x = 64) in;

const uint STEPS_PER_DISPATCH = 16384;

void mergeOne(inout Sort sort) {
    uvec2 a = sort.inputs.x == END ? uvec2(END) : nodes[sort.inputs.x].xy;
    uvec2 b = sort.inputs.y == END ? uvec2(END) : nodes[sort.inputs.y].xy;
    bool aContinues = sort.inputs.x != END && before(sort.lastKey, a);
    bool bContinues = sort.inputs.y != END && before(sort.lastKey, b);
    if (!aContinues && !bContinues) {
        uvec2 finished = sort.current;
        sort.current = sort.spare;
        sort.spare = finished;
    }
    bool takeA = aContinues == bContinues ? before(a, b) : aContinues;
    uint node = takeA ? sort.inputs.x : sort.inputs.y, next = links[node];
    sort.inputs = takeA ? uvec2(next, sort.inputs.y) : uvec2(sort.inputs.x, next);
    sort.lastKey = takeA ? a : b;
    if (sort.current.x == END) sort.current.x = node; else links[sort.current.y] = node;
    sort.current.y = node;
    if (sort.inputs != uvec2(END)) return;

    links[sort.current.y] = END;
    if (sort.spare.x == END) sort.phase = COMPOSITING; else links[sort.spare.y] = END;
    sort.inputs = uvec2(sort.current.x, sort.spare.x);
    sort.lastKey = uvec2(0);
    if (sort.phase == SORTING) sort.current = sort.spare = uvec2(END);
}

// Replaces the list by its sum: the light in the first node, and a filter behind it.
void finish(inout Sort sort) {
    uint first = sort.current.x, second = links[first];
    nodes[first] = uvec4(1, 0, packLayer(Layer(sort.sum.light, TINTED ? vec4(0.0) : sort.sum.blocked), false));
    nodes[second] = uvec4(2, 1, packLayer(sort.sum, true));
    links[TINTED ? second : first] = END;
    heads[sort.head] = first;
    sort.phase = FINISHED;
}

void main() {
    if (gl_GlobalInvocationID.x >= status.deepPixels) return;
    Sort sort = sorts[gl_GlobalInvocationID.x];
    for (uint steps = 0; steps < STEPS_PER_DISPATCH && sort.phase == SORTING; steps++) mergeOne(sort);
    for (uint steps = 0; steps < STEPS_PER_DISPATCH && sort.phase == COMPOSITING && sort.inputs.x != END; steps++) {
        sort.sum = over(sort.sum, unpackLayer(nodes[sort.inputs.x]));
        sort.inputs.x = links[sort.inputs.x];
    }
    if (sort.phase == COMPOSITING && sort.inputs.x == END) finish(sort);
    sorts[gl_GlobalInvocationID.x] = sort;
}
#endif
