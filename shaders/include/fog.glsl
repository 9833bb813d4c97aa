// The share of a fragment's own colour that fog leaves.
#include "surface.glsl"

// The height profile: (height above the eye, density, integral of density from the first knot).
layout(set = 1, binding = 1) readonly buffer FogProfile {
    vec4 fogKnots[];
};

uint knotsBelow(float height) {
    uint low = 0, high = frame.fogKnotCount;
    while (low < high) {
        uint middle = (low + high) / 2;
        if (fogKnots[middle].x <= height) low = middle + 1; else high = middle;
    }
    return low;
}

// The density at `height`, in the span that has `below` knots under it.
float densityIn(uint below, float height) {
    vec4 from = fogKnots[max(below, 1) - 1], to = fogKnots[min(below, frame.fogKnotCount - 1)];
    return to.x > from.x ? mix(from.y, to.y, (height - from.x) / (to.x - from.x)) : from.y;
}

// The table is read for whole spans only. The two ends are integrated on their own, because the
// difference of two nearly equal integrals over a tiny rise would be noise for a level ray.
float meanDensity(float rise) {
    float low = min(rise, 0.0), high = max(rise, 0.0);
    uint first = knotsBelow(low), last = knotsBelow(high);
    if (first == last) return densityIn(first, 0.5 * rise);
    vec4 bottom = fogKnots[first], top = fogKnots[last - 1];
    float lowEnd = (bottom.x - low) * densityIn(first, 0.5 * (low + bottom.x));
    float highEnd = (high - top.x) * densityIn(last, 0.5 * (top.x + high));
    return (lowEnd + (top.z - bottom.z) + highEnd) / (high - low);
}

float fogFactor(vec3 position) {
    float away = frame.fogIsRadial ? length(position) : abs(position.z);
    if (FOG == LINEAR_FOG) return clamp((frame.fogParameters.x - away) * frame.fogParameters.y, 0.0, 1.0);
    float density = FOG == HEIGHT_FOG ? meanDensity((mat3(frame.viewToWorld) * position).y) : frame.fogParameters.x;
    float depth = density * away;
    return exp(FOG == EXP2_FOG ? -depth * depth : -depth);
}
