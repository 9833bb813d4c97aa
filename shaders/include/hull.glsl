// Points, lines and smooth triangles are drawn as convex polygons around them, sized in pixels, so
// they need no wide-line or smooth-line feature. Each corner of a primitive has two vertices of
// the polygon (a point has four), and each of those knows the primitive's other corners.
// It needs material.glsl.

// How far a smooth primitive's hull reaches past it: to every sample of a pixel that it touches.
float hullMargin() {
    return !SMOOTH ? 0.0 : SAMPLES == 1 ? 0.75 : 1.5;
}

float pastNearPlane(vec4 clip) {
    return REVERSED_DEPTH ? clip.w - clip.z : clip.z;
}

vec2 onScreen(vec4 clip) {
    return clip.xy / clip.w * frame.viewport.zw + frame.viewport.xy;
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

// How far this vertex lies from its corner, `own`, in pixels. Sets the outline too.
vec2 hullOffset(vec4 own, vec4 next, vec4 previous) {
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
        offset = turned(inward) * (gl_VertexIndex % 2 == 0 ? -reach : reach) - inward * margin;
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
