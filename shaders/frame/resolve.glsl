// The mean of each pixel's first samples.
#version 450
#pragma entry fragment resolve

#include "common.glsl"

layout(constant_id = 0) const int COUNT = 1;

layout(set = 0, binding = 0) uniform sampler2DMS source;

layout(location = 0) out vec4 mean;

void main() {
    mean = vec4(0.0);
    for (int at = 0; at < COUNT; at++) mean += forResolve(texelFetch(source, ivec2(gl_FragCoord.xy), at));
    mean /= float(COUNT);
}
