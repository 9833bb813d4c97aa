// Keeps the A-buffer exact when its fragments outgrow its memory, with no read-back.
//
// The first round stores what fits and counts the rest for each list. DECIDE sees whether any was left over.
// If so nothing is composited, and COUNT adds the stored fragments to those counts. PLAN then works out how
// many further rounds hold them all, and writes the arguments of every round that was recorded: zeros for
// those with no work. BEGIN gives each list its round, and empties the lists before each.
//
// If the rounds cannot hold everything, the deepest lists are averaged by weights instead, each as a whole.
// Which those are depends on the counts alone, so the picture is steady, and it changes only along the edges
// of surfaces. AVERAGE turns their sums into ordinary fragments.
#version 450
#pragma entry compute a_buffer_decide DECIDE
#pragma entry compute a_buffer_count COUNT
#pragma entry compute a_buffer_plan PLAN
#pragma entry compute a_buffer_begin BEGIN
#pragma entry compute a_buffer_average AVERAGE

#define LIST_BUFFER buffer
#include "fragment_lists.glsl"
#include "averaged_layer.glsl"

// Eight for each doubling of a list's length.
const uint BINS = 256;
const uint GROUP_SIDE = 8;

layout(set = 0, binding = 9) buffer Plan {
    uint deepest;
    uint maxLayers;  // of a list that is not averaged
    uint nodesPerRound;
    uint assignedNodes;
    uint listsIn[BINS];
    uint nodesIn[BINS];
} plan;

// The arguments of a round's indirect dispatches and draws.
struct Commands {
    uvec4 prepare;  // COUNT in the first round, and BEGIN in a later one
    uvec4 average;
    uvec4 composite;
    uvec4 compositeFilters;
    uvec4 findDeep;
    uvec4 sortDeep;
    uvec4 compositeDeep;
    uint hasWork;
};

layout(set = 0, binding = 10) buffer RoundCommands { Commands commands[]; };

layout(push_constant) uniform Limits {
    uint laterRounds;
    uint sortGroups;
} limits;

uint binOf(uint count) {
    return min((floatBitsToUint(float(count)) >> 20) - 127 * 8, BINS - 1);
}

uint longestIn(uint bin) {
    return uint(ceil(uintBitsToFloat(bin + 1 + 127 * 8 << 20))) - 1;
}

Commands commandsFor(bool prepares, bool averages, bool composites, bool hasDeepLists) {
    uvec4 lists = uvec4((regionSize() + GROUP_SIDE - 1) / GROUP_SIDE, 1, 0), triangle = uvec4(3, 1, 0, 0);
    bool hasFilters = status[HAS_FILTERS] != 0;
    return Commands(lists * uint(prepares), lists * uint(averages), triangle * uint(composites && !hasFilters),
                    triangle * uint(composites && hasFilters), lists * uint(hasDeepLists),
                    uvec4(limits.sortGroups, 1, 1, 0) * uint(hasDeepLists), triangle * uint(hasDeepLists), uint(prepares));
}

#if defined(DECIDE) || defined(PLAN)
layout(local_size_x = 1) in;
#else
layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;

void visit(uvec2 pixel, uint sampleNumber);

void main() {
    if (any(greaterThanEqual(gl_GlobalInvocationID.xy, regionSize()))) return;
    for (uint number = 0; number < listsPerPixel(); number++) visit(regionOrigin() + gl_GlobalInvocationID.xy, number);
}
#endif

#ifdef DECIDE
void main() {
    uint fullest = 0;
    for (uint arena = 0; arena < MAX_ARENAS; arena++) fullest = max(fullest, status[ARENA_COUNTS + arena * ARENA_SPACING]);
    bool goesOn = fullest > region.arenaNodes && limits.laterRounds > 0;
    commands[0] = commandsFor(goesOn, false, !goesOn, status[HAS_DEEP_LISTS] != 0);
}
#endif

#ifdef COUNT
void visit(uvec2 pixel, uint sampleNumber) {
    uint count = listStates[stateOf(pixel, sampleNumber)];
    for (uint head = headOf(pixel, sampleNumber); head < headCount(); head += slabStride()) {
        for (uint node = heads[head]; node != END; node = SHARED ? sharedLinks[node].y : links[node].y) count++;
    }
    if (count == 0) return;
    listStates[stateOf(pixel, sampleNumber)] = count;
    atomicAdd(plan.listsIn[binOf(count)], 1);
    atomicAdd(plan.nodesIn[binOf(count)], count);
    atomicMax(plan.deepest, count);
}
#endif

#ifdef PLAN
// A round takes the lists that start within its share, so it must have room for one more.
uint nodesPerRound(uint nodes, uint longest) {
    uint capacity = region.arenaNodes;
    return nodes <= capacity ? capacity : capacity - min(max(longest, AVERAGE_NODES), capacity - 1);
}

void main() {
    uint averaged = 0, exactNodes = 0, longest = 0;
    for (uint bin = 0; bin < BINS && plan.deepest > 0; bin++) averaged += plan.listsIn[bin];
    for (uint bin = 0; bin < BINS && averaged > 0; bin++) {
        uint nodes = exactNodes + plan.nodesIn[bin] + AVERAGE_NODES * (averaged - plan.listsIn[bin]);
        uint layers = min(longestIn(bin), plan.deepest);
        bool fits = layers <= region.arenaNodes && (nodes - 1) / nodesPerRound(nodes, layers) < limits.laterRounds;
        if (plan.listsIn[bin] == 0) continue;
        if (!fits && layers > AVERAGE_NODES) break;
        exactNodes += plan.nodesIn[bin], averaged -= plan.listsIn[bin], longest = layers;
    }
    uint nodes = exactNodes + AVERAGE_NODES * averaged, share = nodesPerRound(nodes, longest);
    plan.maxLayers = longest, plan.nodesPerRound = share;
    status[PLANNED_NODES] = nodes, status[PLANNED_ROUNDS] = (nodes + share - 1) / share, status[AVERAGED_LISTS] = averaged;
    for (uint number = 1; number <= limits.laterRounds; number++) {
        bool hasWork = (number - 1) * share < nodes;
        commands[number] = commandsFor(hasWork, hasWork && averaged > 0, hasWork, hasWork && longest > MAX_SHORT_LIST);
    }
}
#endif

#ifdef BEGIN
// `state` is the list's count of fragments.
uint assignRound(uint state) {
    bool isAveraged = state > plan.maxLayers;
    uint number = atomicAdd(plan.assignedNodes, isAveraged ? AVERAGE_NODES : state) / plan.nodesPerRound + 1;
    return number > MAX_ROUNDS ? 0 : number | (isAveraged ? IS_AVERAGED : 0);
}

void visit(uvec2 pixel, uint sampleNumber) {
    uint head = headOf(pixel, sampleNumber), place = stateOf(pixel, sampleNumber), state = listStates[place];
    if (roundNumber() == 1 && state > 0) listStates[place] = state = assignRound(state);
    uint node = END;
    if (state == (roundNumber() | IS_AVERAGED)) {
        node = atomicAdd(status[ROUND_COUNTS + roundNumber()], AVERAGE_NODES);
        for (uint at = 0; at < AVERAGE_NODES; at++) payloads[node + at] = uvec4(0);
        if (SHARED) sharedLinks[node] = uvec4(0);
    }
    heads[head] = node;
    if (head * 32 < regionSize().x * regionSize().y * SAMPLES) deepFlags[head] = 0;
    if (head == 0) {
        uint sorts = max(status[DEEP_LISTS], status[HAS_DEEP_LISTS]) * (SHARED ? SAMPLES : 1);
        if (status[SORTED_LISTS] != sorts) status[HAS_UNSORTED_LISTS] = 1;
        status[HAS_DEEP_LISTS] = status[DEEP_LISTS] = status[SORTED_LISTS] = 0;
    }
}
#endif

#ifdef AVERAGE
vec4 sumsAt(uint node) {
    return vec4(ivec4(payloads[node + 2])) + vec4(payloads[node]) / TWO_TO_THE_32;
}

void setNode(uint node, uint next, float sortDepth, uint mask, uvec4 payload) {
    if (SHARED) sharedLinks[node] = packSharedLink(sortDepth, vec2(0.0), mask, next);
    else links[node] = uvec2(sortKey(sortDepth), next);
    payloads[node] = payload;
}

void visit(uvec2 pixel, uint sampleNumber) {
    if (listStates[stateOf(pixel, sampleNumber)] != (roundNumber() | IS_AVERAGED)) return;
    uint node = heads[headOf(pixel, sampleNumber)], mask = SHARED ? sharedLinks[node].z : 1;
    Layer layer = averaged(sumsAt(node), sumsAt(node + 1) / float(max(bitCount(mask), 1)));
    // A payload has either light or a coloured filter.
    bool isColored = COLORED_TRANSMISSION || status[HAS_FILTERS] != 0;
    setNode(node, isColored ? node + 1 : END, -2.0, mask, packPayload(layer.light, layer.blocked * float(!isColored), 0, false));
    setNode(node + 1, END, -1.0, mask, packPayload(vec3(0.0), layer.blocked, 1, true));
}
#endif
