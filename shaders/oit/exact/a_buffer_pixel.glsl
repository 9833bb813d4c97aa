// Sorts a shared list once for all four samples of its pixel, lays each sample's fragments over that
// sample of the frame, and gives their mean: the A-buffer's resolve and the frame's, in one pass.
//
// Fragments are sorted by the least depth that they have at any sample. Seen from one sample, a steep
// fragment may then come too early, so each sample holds back the farthest that it has met. Each also
// checks the order in which it ends up compositing. One that finds it wrong has the list sorted again,
// for itself alone. What even that does not settle is reported, and left to a_buffer.glsl.
#version 450
#extension GL_EXT_control_flow_attributes : require
#pragma entry fragment a_buffer_pixel

#define TEXELS
#include "fragment_lists.glsl"

const int COUNT = 4;
const uint ALL = (1 << COUNT) - 1;
#define FOR_EACH_SAMPLE [[unroll]] for (int number = 0; number < COUNT; number++)

// `samples` has a bit for each that counts.
int depthAt(uvec4 link, int number, uint samples) {
    SampleLocation location = sampleOf(number, COUNT);
    return depthAt(link, SampleLocation(location.offset, location.maskBit & samples));
}

Link linkAt(uint index, uint samples) {
    uvec4 link = LOAD(sharedLinks, index);
    int least = FAR_KEY;
    FOR_EACH_SAMPLE least = min(least, depthAt(link, number, samples));
    return Link(least, link.y);
}

#define SAMPLE_SELECTOR uint
#include "nearest_fragments.glsl"

layout(set = 0, binding = 7) uniform sampler2DMS frame;

layout(location = 0) out vec4 mean;

struct Fragment {
    int depth;
    uvec4 payload;
};

const Fragment NONE = Fragment(0, uvec4(0));

// What one sample has made of the fragments so far.
struct SampleSum {
    Fragment held;
    Layer sum;
    int lastDepth;  // FAR_KEY once the order has proved wrong
    uint lastRank;
} sums[COUNT];

bool before(Fragment fragment, int depth, uint rank) {
    return mix(fragment.depth < depth, fragment.payload.a < rank, fragment.depth == depth);
}

void composite(inout SampleSum state, Fragment fragment) {
    bool isThere = fragment.depth != NONE.depth;
    bool isLate = mix(false, before(fragment, state.lastDepth, state.lastRank), isThere);
    state.lastDepth = mix(max(state.lastDepth, fragment.depth), FAR_KEY, isLate);
    state.lastRank = mix(state.lastRank, fragment.payload.a, isThere);
    state.sum = withFragment(state.sum, fragment.payload);
}

// Composites the nearer of this fragment and the one held, and holds the other.
void offer(inout SampleSum state, Fragment fragment) {
    Fragment held = state.held;
    bvec4 passes = bvec4(before(fragment, held.depth, held.payload.a));
    state.held = Fragment(max(held.depth, fragment.depth), mix(fragment.payload, held.payload, passes));
    composite(state, Fragment(min(held.depth, fragment.depth), mix(held.payload, fragment.payload, passes)));
}

void offerWindow() {
    do {
        if (!hasNearest()) break;
        [[unroll]] for (int at = 0; at < STRIDE; at++) {
            uvec4 link = LOAD(sharedLinks, indices[0]), payload = LOAD(payloads, indices[0]);
            FOR_EACH_SAMPLE {
                int depth = depthAt(link, number, hasNearest() ? ALL : 0);
                bool covers = depth != FAR_KEY;
                offer(sums[number], Fragment(covers ? depth : NONE.depth, covers ? payload : NONE.payload));
            }
            removeNearest();
        }
    } while (hasNearest());
}

// Fills the sums from the list as sorted for `samples`. False if it cannot be sorted here.
bool compositeList(uint head, uint samples) {
    FOR_EACH_SAMPLE sums[number] = SampleSum(NONE, NOTHING, 0, 0);
    int nearest = 0;
    bool isSortable = true, hasMore = head != END;
    do {
        if (!hasMore) break;
        isSortable = fillWindow(head, nearest, samples) && !hasTooManyTies();
        offerWindow();
        nearest = leftOut;
        bool isHidden = true;
        FOR_EACH_SAMPLE isHidden = isHidden && hidesAll(sums[number].sum) && sums[number].lastDepth < leftOut;
        hasMore = leftOut != FAR_KEY && isSortable && !isHidden;
    } while (hasMore);
    FOR_EACH_SAMPLE composite(sums[number], sums[number].held);
    return isSortable;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    uint head = LOAD(heads, headOf(uvec2(pixel), 0)).x, waiting = ALL, samples = ALL;
    vec4 total = vec4(0.0);
    // This shader has no fallback sort, so its walks may use all the loop iterations that llvmpipe allows.
    stepsLeft = 2 * MAX_STEPS;
    do {
        if (samples == 0) break;
        uint finished = compositeList(head, samples) ? samples : 0;
        FOR_EACH_SAMPLE {
            finished &= ~(uint(sums[number].lastDepth == FAR_KEY) << number);
            vec4 color = forResolve(over(simplified(sums[number].sum), texelFetch(frame, pixel, number)));
            total += (finished >> number & 1u) != 0u ? color : vec4(0.0);
        }
        waiting &= ~finished;
        samples = samples == ALL || finished != 0 ? waiting & -waiting : 0;
    } while (samples != 0);
    if (waiting != 0) {
        status[HAS_UNSORTED_PIXELS] = 1;
        // It also keeps llvmpipe from compiling the shader twice, as it does one that covers every pixel.
        discard;
    }
    mean = total / float(COUNT);
}
