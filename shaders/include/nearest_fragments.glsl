// The nearest fragments of a list, kept sorted in registers. SAMPLE_SELECTOR is the type that linkAt() takes.
//
// Loops over fragments test at both ends. With a test at the top alone llvmpipe runs an idle last turn,
// and with one at the bottom alone, version 22 may lose the last turn of lanes that leave early.
// Unrolled code chooses with mix(), as `?:` becomes a branch, and SwiftShader takes many seconds to
// compile a loop that has a hundred of those.

const int WINDOW = 12;
// Fragments to a turn of a loop: llvmpipe writes the whole window back to memory after each turn.
const int STRIDE = 2;

// Eight lanes may take these in turn, and with the slow sort still stay under the 65,535 turns after
// which llvmpipe ends a shader's loops.
const int MAX_STEPS = 5120;

int depths[WINDOW];
uint indices[WINDOW];
// The nearest depth that found no room. Only fragments before it are sure to be all there.
int leftOut;
int stepsLeft = MAX_STEPS;

// Behind any of equal depth.
void insert(int depth, uint index) {
    leftOut = min(leftOut, max(depth, depths[WINDOW - 1]));
    [[unroll]] for (int at = WINDOW - 1; at > 0; at--) {
        indices[at] = mix(mix(indices[at], index, depth < depths[at]), indices[at - 1], depth < depths[at - 1]);
        depths[at] = max(depths[at - 1], min(depth, depths[at]));
    }
    indices[0] = mix(indices[0], index, depth < depths[0]);
    depths[0] = min(depth, depths[0]);
}

bool hasNearest() {
    return depths[0] < leftOut;
}

// More fragments have one depth than the window holds.
bool hasTooManyTies() {
    return !hasNearest() && leftOut != FAR_KEY;
}

void removeNearest() {
    [[unroll]] for (int at = 1; at < WINDOW; at++) depths[at - 1] = depths[at], indices[at - 1] = indices[at];
    depths[WINDOW - 1] = FAR_KEY;
}

// Fills the window from the depth `nearest` on. False if that takes more steps than are left.
bool fillWindow(uint head, int nearest, SAMPLE_SELECTOR location) {
    [[unroll]] for (int at = 0; at < WINDOW; at++) depths[at] = FAR_KEY, indices[at] = 0;
    leftOut = FAR_KEY;
    uint next = head;
    do {
        if (next == END) break;
        [[unroll]] for (int at = 0; at < STRIDE; at++) {
            bool isThere = next != END;
            uint index = isThere ? next : 0;
            Link link = linkAt(index, location);
            insert(isThere && link.depth >= nearest ? link.depth : FAR_KEY, index);
            next = isThere ? link.next : END;
        }
        stepsLeft -= STRIDE;
    } while (next != END && stepsLeft > 0);
    return next == END;
}
