// The depth by which translucent fragments are ordered. It needs material.glsl.
//
// gl_FragCoord.z will not do: it loses its precision far from the near plane, and snapping the vertices to
// the sub-pixel grid tilts each triangle. A sort depth is -1 / w in perspective, and the distance less
// frame.sortOrigin in an orthographic view. So it rises with distance, is at most 0 and is linear on the screen.
// Faces that lie in one plane all take it from that plane's equation, and so tie bit for bit.
// Everything is `precise`, because peeling compares the results of different pipelines.

// The sort depth of this sample, and its change across and down a pixel, once shade() has run.
float sortDepth;
vec2 sortDepthSlope;

// A triangle that faces the eye squarely has one depth, which interpolation may miss by this share.
const float INTERPOLATION_ERROR = 1.0 / 1048576.0;
const float DEPTH_UNIT = 1.0 / 16777216.0;

vec2 slopeOf(float value) {
    return vec2(dFdx(value), dFdy(value));
}

// From the pixel's centre to where this invocation's sample is.
vec2 ownSampleOffset() {
#ifdef PER_SAMPLE
    return gl_SamplePosition - 0.5;
#else
    return vec2(0.0);
#endif
}

// The interpolated position lies on the true triangle, but snapping has moved it beside the pixel's centre.
// This follows the triangle's true slope back to the centre.
void undoSnapping(vec4 clip, vec2 center, inout float depth, inout vec2 slope) {
    precise vec2 beside = clip.xy / clip.w * frame.viewport.zw + (frame.viewport.xy - center);
    precise vec2 across = dFdx(beside) + vec2(1.0, 0.0), down = dFdy(beside) + vec2(0.0, 1.0);
    precise float area = across.x * down.y - across.y * down.x;
    precise vec2 trueSlope = vec2(slope.x * down.y - slope.y * across.y, slope.y * across.x - slope.x * down.x) / area;
    precise float trueDepth = depth - (trueSlope.x * beside.x + trueSlope.y * beside.y);
    bool hasArea = abs(area) > 1e-6 && abs(trueDepth) < NO_DEPTH;
    slope = mix(slope, trueSlope, bvec2(hasArea));
    depth = hasArea ? trueDepth : depth;
}

// `rasterDepth` is the rasteriser's depth at this sample.
void findSortDepth(float rasterDepth) {
    vec2 center = floor(gl_FragCoord.xy) + 0.5, offset = ownSampleOffset();
    precise float depth;
    precise vec2 slope;
    if (SORT_DEPTH_SOURCE == DEPTH_FROM_Z) {
        depth = rasterDepth * frame.depthToSortDepth.x + frame.depthToSortDepth.y;
        slope = slopeOf(gl_FragCoord.z) * frame.depthToSortDepth.x;
    } else if (SORT_DEPTH_SOURCE == DEPTH_FROM_W) {
        // Workarounds::sort_by_frag_coord. That driver gives w at the pixel's centre for every sample.
        slope = slopeOf(-gl_FragCoord.w);
        depth = -gl_FragCoord.w + (slope.x * offset.x + slope.y * offset.y);
    } else {
        vec3 position = viewPosition();
        precise vec4 clip = frame.projection[0] * position.x + frame.projection[1] * position.y
                            + frame.projection[2] * position.z + frame.projection[3];
        depth = sortDepthAt(position, clip.w);
        slope = slopeOf(depth);
        if (SORT_DEPTH_SOURCE == DEPTH_FROM_SNAPPED_POSITION) undoSnapping(clip, center, depth, slope);
        bool isLevel = abs(depth - facePlane.z) + abs(slope.x) + abs(slope.y) <= INTERPOLATION_ERROR * abs(facePlane.z);
        slope = mix(slope, vec2(0.0), bvec2(isLevel));
        depth = isLevel ? facePlane.z : depth;
        depth += slope.x * offset.x + slope.y * offset.y;
    }
    if (HAS_FACES) {
        precise vec2 place = center - frame.viewport.xy + offset;
        precise float inPlane = facePlane.z + (facePlane.x * place.x + facePlane.y * place.y);
        depth = facePlane.w != 0.0 ? inPlane : depth;
        slope = mix(slope, facePlane.xy, bvec2(facePlane.w != 0.0));
    }
    if (ADJUSTS_DEPTH) {
        precise float unit = DEPTH_UNIT * max(abs(frame.depthToSortDepth.x), 2.0 * abs(depth));
        depth += surface.depthOffset.x * max(abs(slope.x), abs(slope.y)) + surface.depthOffset.y * unit;
        vec2 ends = frame.depthToSortDepth.yy + vec2(0.0, frame.depthToSortDepth.x);
        precise float clamped = clamp(depth, min(ends.x, ends.y), max(ends.x, ends.y));
        slope = mix(slope, vec2(0.0), bvec2(clamped != depth));
        depth = clamped;
    }
    sortDepth = clamp(depth, NEAREST_SORT_DEPTH, 0.0);
    sortDepthSlope = slope;
}
