// Every operation of the accumulation buffer, as one sum from one image into another. It does not
// blend, as some devices cannot blend 32-bit floats.
#version 450
#pragma entry fragment accumulate

#include "common.glsl"

layout(push_constant) uniform Operation {
    vec4 bias;
    float scale;
    float weight;
} operation;

layout(set = 0, binding = 0) uniform sampler2D sum;
layout(set = 0, binding = 1) uniform sampler2D picture;

layout(location = 0) out vec4 result;

void main() {
    // A factor of 0 also drops an infinity.
    result = operation.bias;
    if (operation.scale != 0.0) result += operation.scale * FETCH(sum);
    if (operation.weight != 0.0) result += operation.weight * forResolve(FETCH(picture));
}
