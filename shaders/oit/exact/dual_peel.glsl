// Dual depth peeling (Bavoil and Myers, 2008): the nearest and the farthest depth in each pass.
//
// Min-blending (depth, -depth) finds both ends of what is left. The next pass blends everything at
// the near end into a layer image, which is then merged under the front layers, and everything at
// the far end straight over the back layers. Both blend in submission order, so coplanar fragments
// are all kept. Where the two ends meet, the middle layer goes to the front alone.
#version 450
#pragma entry surface dual_peel
#pragma entry surface dual_peel_ms PER_SAMPLE
#pragma entry surface dual_peel_tinted TINTED
#pragma entry surface dual_peel_tinted_ms TINTED PER_SAMPLE

#include "shading.glsl"

layout(set = 0, binding = 0) uniform FrameImage layerDepths;

layout(location = 0) out vec2 nextDepths;
layout(location = 1) out vec4 frontColor;
#ifdef TINTED
layout(location = 2) out vec4 frontBlocked;
layout(location = 3) out vec4 backColor;
layout(location = 4) out vec4 backBlocked;
#else
layout(location = 2) out vec4 backColor;
#endif

void main() {
    Layer layer = shadeLayer(), front = NOTHING, back = NOTHING;
    float depth = sortDepth;
    vec2 ends = FETCH(layerDepths).rg;
    if (depth < ends.x || -depth < ends.y) discard;
    nextDepths = vec2(NO_DEPTH);
    if (depth == ends.x) front = layer;
    else if (-depth == ends.y) back = layer;
    else nextDepths = vec2(depth, -depth);
    frontColor = blenderInput(front, IS_FILTER);
    backColor = blenderInput(back, IS_FILTER);
#ifdef TINTED
    frontBlocked = front.blocked;
    backBlocked = back.blocked;
#endif
}
