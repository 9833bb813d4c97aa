// Lays an image of layers over each sample of the frame and gives their mean, without writing the samples.
#version 450
#pragma entry fragment layer_resolve

#include "common.glsl"
#include "layer.glsl"

layout(constant_id = 0) const int COUNT = 1;
layout(constant_id = 1) const bool COLORED_TRANSMISSION = false;

layout(set = 0, binding = 0) uniform sampler2DMS colors;
layout(set = 0, binding = 1) uniform sampler2DMS blocked;
layout(set = 0, binding = 2) uniform sampler2DMS frame;

layout(location = 0) out vec4 mean;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 total = vec4(0.0);
    for (int at = 0; at < COUNT; at++) {
        vec4 color = texelFetch(colors, pixel, at);
        Layer layer = Layer(color.rgb, COLORED_TRANSMISSION ? texelFetch(blocked, pixel, at) : color.aaaa);
        total += forResolve(over(layer, texelFetch(frame, pixel, at)));
    }
    mean = total / float(COUNT);
}
