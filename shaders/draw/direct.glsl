// Shades a fragment and hands it to the blender: the base and overlay stages, and every method that
// sorts. `unsorted` blends in the order given. `sorted` draws whole objects from far to near, back
// faces first. `sorted-triangles` is the painter's algorithm on each triangle's middle. `bsp` (Fuchs,
// Kedem and Naylor, 1980) cuts crossing triangles apart, so that a right order exists from any eye.
#version 450
#pragma entry surface direct_1 ATTACHMENTS=1
#pragma entry surface direct_2 ATTACHMENTS=2
#pragma entry surface direct_3 ATTACHMENTS=3
#pragma entry surface direct_4 ATTACHMENTS=4
#pragma entry surface direct_dual_source ATTACHMENTS=1 DUAL_SOURCE
#pragma entry surface direct_1_coverage ATTACHMENTS=1 COVERAGE
#pragma entry surface direct_2_coverage ATTACHMENTS=2 COVERAGE
#pragma entry surface direct_3_coverage ATTACHMENTS=3 COVERAGE
#pragma entry surface direct_4_coverage ATTACHMENTS=4 COVERAGE
#pragma entry surface direct_dual_source_coverage ATTACHMENTS=1 DUAL_SOURCE COVERAGE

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
    Shaded shaded = shade();
    vec4 color = BLEND == AS_WRITTEN ? shaded.color : blenderInput(toLayer(shaded), IS_FILTER);
#ifdef COVERAGE
    gl_SampleMask[0] = int(shaded.sampleMask);
#endif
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
