// Weighted blended order-independent transparency (McGuire and Bavoil, 2013).
//
// One pass adds up all fragments, each with a weight that falls with its depth and stands in for
// what the fragments in front would hide of it. How much of the background shows is exact; the
// colours of the layers are a weighted mean. The weight follows the translucent draws' own range of
// depth, so that it needs no tuning for a scene's scale.
#version 450
#pragma entry surface weighted

#include "shading.glsl"
#include "weighted_average.glsl"

layout(location = 0) out vec4 weightedSum;
layout(location = 1) out vec4 depthSum;

void main() {
    addToAverage(shadeLayer(), nearness(), weightedSum, depthSum);
}
