// Copies a frame's picture out of the images that the next frame will draw to.
#version 450
#pragma entry fragment window_copy

#include "common.glsl"

layout(set = 0, binding = 0) uniform sampler2D picture;

layout(location = 0) out vec4 result;

void main() {
    result = FETCH(picture);
}
