// One sample's blending, from near to far, through a window that puts neighbouring fragments in their true order.
//
// The window holds the farthest fragments so far, and lets the nearest out to be blended. If that one is nearer than
// the one before it, the window was too small, and the sample knows it. Such a sample can be peeled: each pass over
// the list keeps the nearest fragments that have not been blended. That is the same window, with the order reversed.
#include "packing.glsl"

layout(constant_id = 36) const uint WINDOW = 1;
// If not, two fragments at one depth count as out of order. That is faster where they are rare.
layout(constant_id = 41) const bool ORDERS_TIES = true;

// As in fragment_lists.glsl: less light than this is none.
const float MIN_TRANSMISSION = 1.0 / 2097152.0;
// The depth of a fragment that is not there. It comes first, in either order.
const float ABSENT = -NO_DEPTH;

struct Fragment {
    float depth;
    int rank;
    vec4 value;  // S and 1 - T, or a filter's 1 - T for each channel
};

struct Sample {
    vec3 light;
    vec4 through;
    // Of the last fragment that was blended while any light got through.
    float lastDepth;
    int lastRank;
    // Not 0 if a fragment came too late or, in peeling, if one is left for the next pass.
    uint isUnfinished;
};

Sample samples[SAMPLES];
Fragment windows[SAMPLES * WINDOW];

bool isBefore(float depth, int rank, float otherDepth, int otherRank) {
    bool winsTie = !ORDERS_TIES || rank < otherRank;
    return ORDERS_TIES ? any(bvec2(depth < otherDepth, all(bvec2(depth == otherDepth, winsTie)))) : depth <= otherDepth;
}

bool isSaturated(uint number) {
    vec4 through = samples[number].through;
    return (COLORED_TRANSMISSION ? max(max(through.r, through.g), max(through.b, through.a)) : through.a) < MIN_TRANSMISSION;
}

void resetSample(uint number) {
    samples[number] = Sample(vec3(0.0), vec4(1.0), ABSENT, 0, 0);
}

void emptyWindow(uint number) {
    [[unroll]] for (uint slot = 0; slot < WINDOW; slot++) windows[number * WINDOW + slot] = Fragment(ABSENT, 0, vec4(0.0));
}

Fragment reversed(Fragment fragment) {
    return Fragment(fragment.depth == ABSENT ? ABSENT : -fragment.depth, ~fragment.rank, fragment.value);
}

Fragment choose(bool takesFirst, Fragment first, Fragment second) {
    return Fragment(mix(second.depth, first.depth, takesFirst), mix(second.rank, first.rank, takesFirst),
                    mix(second.value, first.value, bvec4(takesFirst)));
}

// Puts a fragment into the window, and returns the one that comes first of them all.
Fragment exchange(uint number, Fragment fragment) {
    [[unroll]] for (uint slot = 0; slot < WINDOW; slot++) {
        Fragment held = windows[number * WINDOW + slot];
        bool stays = isBefore(held.depth, held.rank, fragment.depth, fragment.rank);
        windows[number * WINDOW + slot] = choose(stays, fragment, held);
        fragment = choose(stays, held, fragment);
    }
    return fragment;
}

// One that is absent has no value either, and changes nothing.
void blend(uint number, Fragment fragment) {
    Sample own = samples[number];
    bool exists = fragment.depth != ABSENT, shows = all(bvec2(exists, !isSaturated(number)));
    bool isLate = all(bvec2(exists, isBefore(fragment.depth, fragment.rank, own.lastDepth, own.lastRank)));
    own.isUnfinished |= isLate ? ~0u : 0u;
    own.lastDepth = mix(own.lastDepth, fragment.depth, shows);
    own.lastRank = mix(own.lastRank, fragment.rank, shows);
    bool isFilter = COLORED_TRANSMISSION && (fragment.rank & FILTER_FLAG) != 0;
    vec4 through = COLORED_TRANSMISSION ? own.through : own.through.aaaa;
    own.light += through.rgb * mix(fragment.value.rgb, vec3(0.0), bvec3(isFilter));
    own.through = through - through * mix(fragment.value.aaaa, fragment.value, bvec4(isFilter));
    samples[number] = own;
}

void add(uint number, Fragment fragment, bool peels) {
    if (!peels) {
        blend(number, exchange(number, fragment));
        return;
    }
    bool isBlended = !isBefore(samples[number].lastDepth, samples[number].lastRank, fragment.depth, fragment.rank);
    fragment = choose(isBlended, Fragment(ABSENT, 0, vec4(0.0)), fragment);
    samples[number].isUnfinished |= exchange(number, reversed(fragment)).depth != ABSENT ? ~0u : 0u;
}

// Whether no fragment at `depth` or beyond can matter in this pass.
bool isFinishedAt(uint number, float depth, bool peels) {
    bool isHidden = all(bvec2(isSaturated(number), depth > samples[number].lastDepth));
    if (!peels) return isHidden;
    bool isBeyondWindow = depth > -windows[number * WINDOW + WINDOW - 1].depth;
    return isHidden || samples[number].isUnfinished != 0u && isBeyondWindow;
}

void blendWindow(uint number, bool peels) {
    [[unroll]] for (uint slot = 0; slot < WINDOW; slot++) {
        Fragment peeled = reversed(windows[number * WINDOW + slot]);
        blend(number, choose(peels, peeled, windows[number * WINDOW + WINDOW - 1 - slot]));
    }
}

void writeLayer(uint number, uint at) {
    vec4 through = COLORED_TRANSMISSION ? samples[number].through : samples[number].through.aaaa;
    Layer layer = Layer(samples[number].light, 1.0 - mix(through, vec4(0.0), lessThan(through, vec4(MIN_TRANSMISSION))));
    if (FLOAT_LAYERS) {
        layers[at] = floatBitsToUint(layer.light.rg);
        layers[at + 1] = floatBitsToUint(vec2(layer.light.b, layer.blocked.a));
        if (COLORED_TRANSMISSION) layers[at + 2] = floatBitsToUint(layer.blocked.rg);
        if (COLORED_TRANSMISSION) layers[at + 3] = floatBitsToUint(layer.blocked.ba);
    } else {
        layers[at] = packLayer(layer, false);
        if (COLORED_TRANSMISSION) layers[at + 1] = packLayer(layer, true);
    }
}
