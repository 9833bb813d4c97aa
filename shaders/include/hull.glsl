// Points, lines and smooth triangles are drawn as convex polygons around them, sized in pixels, so
// they need no wide-line or smooth-line feature. Each corner of a primitive has two vertices of
// the polygon (a point has four, and a joined line three), and each of those knows the primitive's other corners.
// It needs material.glsl.

// How far a smooth primitive's hull reaches past it: to every sample of a pixel that it touches.
float hullMargin() {
    return !SMOOTH ? 0.0 : SAMPLES == 1 ? 0.75 : 1.5;
}

float pastNearPlane(vec4 clip) {
    return REVERSED_DEPTH ? clip.w - clip.z : clip.z;
}

vec2 turned(vec2 vector) {
    return vec2(-vector.y, vector.x);
}

vec2 directionOf(vec2 vector) {
    return vector == vec2(0.0) ? vector : normalize(vector);
}

// The share of a line from `end` to `other` that lies before it comes into view.
float hiddenShare(vec4 end, vec4 other) {
    float here = pastNearPlane(end), there = pastNearPlane(other);
    return here < 0.0 && there >= 0.0 ? here / (here - there) : 0.0;
}

// The line is cut here, as a rectangle that reached behind the eye would be twisted.
vec4 visibleEnd(vec4 end, vec4 other) {
    float hidden = hiddenShare(end, other);
    vec4 cut = mix(end, other, hidden);
    return hidden > 0.0 ? vec4(cut.xy, REVERSED_DEPTH ? cut.w : 0.0, cut.w) : end;
}

// A sharper joint, whose mitre would reach more than this many radii, is bevelled.
const float MITER_LIMIT = 4.0;

// Where a line's vertex goes at a joint: `side` is -1 or 1, or 0 for the joint's tip. `own` and `other` lead
// from there to the far ends of the two segments. Both end on the line that halves the angle, so that they
// do not overlap, unless one is too short to reach the inner corner.
vec2 jointOffset(vec2 own, vec2 other, float side, float reach) {
    vec2 inward = directionOf(own), onward = directionOf(other), square = turned(inward) * side * reach;
    float halfSine = 0.5 * length(inward - onward), halfCosine = 0.5 * length(inward + onward);
    float innerSide = dot(turned(inward), onward) >= 0.0 ? 1.0 : -1.0;
    vec2 toInner = turned(directionOf(inward - onward)) * innerSide * reach;
    if (side == innerSide) {
        return reach * halfCosine <= halfSine * min(length(own), length(other)) ? toInner / halfSine : square;
    }
    if (halfSine * MITER_LIMIT >= 1.0) return -toInner / halfSine;
    return side == 0.0 ? -toInner * halfSine : square;
}

// How far this vertex lies from its corner, `own`, in pixels. Sets the outline too. For a line, `previous` is
// the far end of the segment that joins it here, and `joints` tells which of its own two ends are joined.
vec2 hullOffset(vec4 own, vec4 next, vec4 previous, bvec2 joints) {
    float margin = hullMargin(), reach = surface.radius + margin;
    vec2 offset = vec2(0.0), a = onScreen(own), b = a, c = a;
    bool hasOutline = true;
    if (HULL == POINT_HULL) {
        uint corner = gl_VertexIndex % 4;
        hasOutline = pastNearPlane(own) >= 0.0;
        offset = vec2(corner < 2 ? -reach : reach, corner == 0 || corner == 3 ? -reach : reach);
    } else if (HULL == LINE_HULL) {
        hasOutline = max(pastNearPlane(own), pastNearPlane(next)) >= 0.0;
        a = onScreen(visibleEnd(own, next));
        b = onScreen(visibleEnd(next, own));
        vec2 inward = directionOf(b - a);
        float side = HAS_JOINTS ? float(gl_VertexIndex % 3) - 1.0 : float(gl_VertexIndex % 2) * 2.0 - 1.0;
        offset = turned(inward) * (side < 0.0 ? -reach : reach) - inward * margin;
        if (HAS_JOINTS) {
            vec2 other = onScreen(visibleEnd(previous, own)) - a;
            if (joints.x && pastNearPlane(own) >= 0.0 && other != vec2(0.0) && a != b) {
                offset = jointOffset(b - a, other, side, reach);
            }
            // A smooth line does not fade at a joint.
            a -= inward * (joints.x ? MITER_LIMIT * reach : 0.0);
            b += inward * (joints.y ? MITER_LIMIT * reach : 0.0);
        }
    } else {
        b = onScreen(next);
        c = onScreen(previous);
        float area = dot(turned(b - a), c - a);
        hasOutline = min(pastNearPlane(own), min(pastNearPlane(next), pastNearPlane(previous))) >= 0.0 && area != 0.0;
        // Each edge moves out by the margin, and each corner is bevelled where it touches that circle.
        vec2 arriving = directionOf(a - c), leaving = directionOf(b - a);
        float halfTurn = 0.5 * length(arriving + leaving);
        float bevel = 0.5 * length(arriving - leaving) / (1.0 + halfTurn);
        offset = gl_VertexIndex % 2 == 0 ? -turned(arriving) * sign(area) + arriving * bevel
                                         : -turned(leaving) * sign(area) - leaving * bevel;
        offset *= margin;
    }
    if (SMOOTH) {
        outlineStart = vec4(a, b);
        outlineEnd = vec3(c, hasOutline ? 1.0 : 0.0);
    }
    return hasOutline ? offset : vec2(0.0);
}
