// llvmpipe 22 ends every loop early once a shader has made 65,535 turns in all. A shader whose loops can be that
// long calls this at its end, so that the frame is not silently wrong.
layout(constant_id = 32) const bool LIMITS_LOOPS = false;

void reportCutLoops() {
    if (!LIMITS_LOOPS) return;
    // The compiler cannot know that this takes three turns.
    uint turns = 0;
    for (uint left = min(bins.recordVectors, 4); left != 0; left /= 2) turns++;
    if (turns != 3) writtenGeometry[GAVE_UP] = 1;
}
