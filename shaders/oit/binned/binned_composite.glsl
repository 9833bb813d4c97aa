// Lays the blended layers over the frame. With RESOLVES it gives each pixel's mean, and does not write the samples.
#version 450
#pragma entry fragment binned_composite
#pragma entry fragment binned_composite_ms PER_SAMPLE
#pragma entry fragment binned_resolve RESOLVES

#include "binned_layout.glsl"
#include "packing.glsl"

layout(set = 0, binding = 3) readonly buffer BlendedLayers {
    uvec2 blendedLayers[];
};

uint tile, pixel;

// Whether the pixel has been blended. One that has not holds no layer.
bool findPixel() {
    uvec2 place = uvec2(gl_FragCoord.xy) - bins.origin;
    tile = min(place.y / TILE_SIDE * bins.tiles.x + place.x / TILE_SIDE, tileCount() - 1);
    pixel = numberInTile(place);
    bool hasList = geometry[bins.startsAt + tile] != geometry[bins.startsAt + tile + 1];
    return hasList && tile < geometry[END_TILE] && geometry[GAVE_UP] == 0;
}

vec4 floatsAt(uint at) {
    return uintBitsToFloat(uvec4(blendedLayers[at], blendedLayers[at + 1]));
}

Layer layerOf(uint number) {
    uint at = layerAt(tile, pixel, number);
    if (FLOAT_LAYERS) {
        vec4 color = floatsAt(at);
        return Layer(color.rgb, COLORED_TRANSMISSION ? floatsAt(at + 2) : color.aaaa);
    }
    Layer layer = unpackLayer(blendedLayers[at], false);
    if (COLORED_TRANSMISSION) layer.blocked = unpackLayer(blendedLayers[at + 1], true).blocked;
    return layer;
}

#ifdef RESOLVES
layout(set = 0, binding = 4) uniform sampler2DMS frame;
layout(location = 0) out vec4 mean;

void main() {
    bool isBlended = findPixel();
    vec4 total = vec4(0.0);
    for (int number = 0; number < SAMPLES; number++) {
        vec4 color = texelFetch(frame, ivec2(gl_FragCoord.xy), number);
        if (isBlended) color = over(layerOf(number), color);
        total += forResolve(color);
    }
    mean = total / float(SAMPLES);
}
#else
#include "composite.glsl"

void main() {
    if (!findPixel()) discard;
    compositeLayer(layerOf(SAMPLE));
}
#endif
