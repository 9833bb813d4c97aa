// Shades a fragment and hands it to the blender: the base and overlay stages, `unsorted` and `sorted`.
#version 450
#pragma entry fragment direct_1 ATTACHMENTS=1
#pragma entry fragment direct_2 ATTACHMENTS=2
#pragma entry fragment direct_3 ATTACHMENTS=3
#pragma entry fragment direct_4 ATTACHMENTS=4
#pragma entry fragment direct_dual_source ATTACHMENTS=1 DUAL_SOURCE

#include "shading.glsl"

layout(location = 0) out vec4 color0;
#if ATTACHMENTS > 1
layout(location = 1) out vec4 color1;
#endif
#if ATTACHMENTS > 2
layout(location = 2) out vec4 color2;
#endif
#if ATTACHMENTS > 3
layout(location = 3) out vec4 color3;
#endif
#ifdef DUAL_SOURCE
layout(location = 0, index = 1) out vec4 secondColor;
#endif

void main() {
    vec4 color = shade();
    if (BLEND != AS_WRITTEN) color = blenderInput(toLayer(color));
    color0 = color;
#if ATTACHMENTS > 1
    color1 = color;
#endif
#if ATTACHMENTS > 2
    color2 = color;
#endif
#if ATTACHMENTS > 3
    color3 = color;
#endif
#ifdef DUAL_SOURCE
    secondColor = surface.secondColor;
#endif
}
