// Counts the translucent fragments at each sample, by adding 1 for each.
#version 450
#pragma entry surface census

#include "shading.glsl"

layout(location = 0) out float count;

void main() {
    gl_SampleMask[0] = int(shade().sampleMask);
    count = 1.0;
}
