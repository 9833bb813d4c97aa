// The tiles that a triangle reaches. It needs binned_edges.glsl.

// A small triangle's footprint is the number of a tile, and a bit for each of the 8x8 tiles from there.
// That of a large triangle has no bits.
#pragma export
const uint FOOTPRINT_WORDS = 3;
const int FOOTPRINT_SIDE = 8;
// Beyond the rounding of an edge, in pixels.
const float EDGE_SLACK = 1.0 / 64.0;

// The first and the last of `count` tiles that may have a sample between two places.
ivec2 tilesBetween(float low, float high, uint count) {
    ivec2 pixels = toWhole(pixelsBetween(low, high));
    return ivec2(max(pixels.x, 0), min(pixels.y, int(count * TILE_SIDE) - 1)) >> 3;
}

ivec2 rowsOf(Outline outline) {
    return tilesBetween(outline.top.y, outline.bottom.y, bins.tiles.y);
}

ivec2 columnsIn(Outline outline, int row) {
    float top = max(float(row * int(TILE_SIDE)) + sampleMargin(), outline.top.y);
    float bottom = min(float((row + 1) * int(TILE_SIDE)) - sampleMargin(), outline.bottom.y);
    vec2 upper = spanAt(outline, top), lower = spanAt(outline, bottom);
    float middle = mix(upper.x, outline.middle.x, clamp(outline.middle.y, top, bottom) == outline.middle.y);
    return tilesBetween(min(min(upper.x, lower.x), middle) - EDGE_SLACK, max(max(upper.y, lower.y), middle) + EDGE_SLACK, bins.tiles.x);
}

// Clears the lowest of a footprint's bits, and returns its tile.
uint takeTile(uint first, inout uvec2 bits) {
    bool isLow = bits.x != 0u;
    uint word = mix(bits.y, bits.x, isLow), rest = word & word - 1u;
    // The exponent of the bit, as a float.
    uint bit = (floatBitsToUint(float(int(word ^ rest))) >> 23 & 255u) - mix(95u, 127u, isLow);
    bits = mix(uvec2(0, rest), uvec2(rest, bits.y), bvec2(isLow));
    return first + bit / 8 * bins.tiles.x + bit % 8;
}
