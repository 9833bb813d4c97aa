// For a full-screen shader that composites one layer at each sample over the frame.
#ifndef COMPOSITE_GLSL
#define COMPOSITE_GLSL
#include "common.glsl"
#include "layer.glsl"

// Which part of the layer this draw hands to the blender: see layerPart().
layout(constant_id = 0) const uint PART = WHOLE_LAYER;

layout(location = 0) out vec4 result;

void compositeLayer(Layer layer) {
    result = layerPart(layer, PART);
}

#endif
