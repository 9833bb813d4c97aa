// Blends fragments into a layer in the order in which they are drawn. `auto` uses it where it has
// proved that order right, so that a 32-bit sum is rounded into the colour target only once.
#version 450
#pragma entry surface blend_layer_tinted

#include "shading.glsl"

layout(location = 0) out vec4 color;
layout(location = 1) out vec4 blocked;

void main() {
    Layer layer = shadeLayer();
    color = blenderInput(layer, IS_FILTER);
    blocked = layer.blocked;
}
