// Where a triangle's edges cross a row. Each edge is followed from its upper end, so that two triangles agree on
// the edge that they share.

struct Outline {
    vec2 top, middle, bottom;
};

Outline outlineOf(vec2 a, vec2 b, vec2 c) {
    bvec2 swaps = bvec2(b.y < a.y);
    vec2 upper = mix(a, b, swaps), lower = mix(b, a, swaps);
    bvec2 isTop = bvec2(c.y < upper.y), isBottom = bvec2(c.y >= lower.y);
    return Outline(mix(upper, c, isTop), mix(mix(c, upper, isTop), lower, isBottom), mix(lower, c, isBottom));
}

Outline recordOutline(uint at, vec2 origin) {
    vec4 first = recordVector(at + FIRST_CORNERS) - origin.xyxy;
    return outlineOf(first.xy, first.zw, recordVector(at + LAST_CORNER).xy - origin);
}

// It divides last, so that an edge which meets a sample exactly is found to.
float crossing(vec2 upper, vec2 lower, float y) {
    precise float x = upper.x + (y - upper.y) * (lower.x - upper.x) / max(lower.y - upper.y, 1e-9);
    return x;
}

// The left and the right end of the triangle at `y`, which is within its rows.
vec2 spanAt(Outline outline, float y) {
    bvec2 isUpper = bvec2(y < outline.middle.y);
    float whole = crossing(outline.top, outline.bottom, y);
    float part = crossing(mix(outline.middle, outline.top, isUpper), mix(outline.bottom, outline.middle, isUpper), y);
    return vec2(min(whole, part), max(whole, part));
}

// For whole numbers below 2^22. llvmpipe converts one lane at a time, but adds all at once.
ivec2 toWhole(vec2 values) {
    const float SHIFT = 12582912.0;
    precise vec2 shifted = values + SHIFT;
    return floatBitsToInt(shifted) - floatBitsToInt(SHIFT);
}

// No sample is nearer than this to the border of its pixel.
float sampleMargin() {
    return SAMPLES == 1 ? 0.5 : SAMPLES <= 4 ? 0.125 : 0.0;
}

// The first and the last pixel that may have a sample between these two places.
vec2 pixelsBetween(float low, float high) {
    return vec2(ceil(low - 1.0 + sampleMargin()), floor(high - sampleMargin()));
}
