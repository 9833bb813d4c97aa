// Copies the base stage's depth and stencil to where binned_blend finds them, whatever kind of image they are in.
#version 450
#pragma entry compute binned_depth
#pragma entry compute binned_depth_ms MULTISAMPLED
#pragma entry compute binned_depth_stencil WITH_STENCIL
#pragma entry compute binned_depth_stencil_ms WITH_STENCIL MULTISAMPLED

#include "binned_tile.glsl"

#ifdef MULTISAMPLED
layout(set = 1, binding = 0) uniform sampler2DMS depthImage;
layout(set = 1, binding = 1) uniform usampler2DMS stencilImage;
#else
layout(set = 1, binding = 0) uniform sampler2D depthImage;
layout(set = 1, binding = 1) uniform usampler2D stencilImage;
#endif

void main() {
    Tile tile;
    if (!findTile(tile) || tile.entryCount == 0) return;
    for (uint start = 0; start < TILE_PIXELS; start += LANES) {
        uint own = start + gl_LocalInvocationIndex;
        ivec2 pixel = ivec2(min(tile.origin + placeInTile(own), bins.end - 1));
        for (int number = 0; number < SAMPLES; number++) {
            uint at = layerAt(tile.number, own, number);
            layers[at].x = floatBitsToUint(texelFetch(depthImage, pixel, number).r);
#ifdef WITH_STENCIL
            layers[at].y = texelFetch(stencilImage, pixel, number).r;
#endif
        }
    }
}
