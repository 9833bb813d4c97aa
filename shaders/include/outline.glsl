// The share of a pixel that a smooth point, line or triangle covers. It needs material.glsl.

// The signed area that lies left of an edge, inside the unit square from (0, 0) to (1, 1).
float areaLeftOf(vec2 from, vec2 to) {
    vec2 rows = clamp(vec2(from.y, to.y), 0.0, 1.0);
    if (rows.x == rows.y) return 0.0;
    vec2 columns = from.x + (to.x - from.x) * ((rows - from.y) / (to.y - from.y));
    float left = min(columns.x, columns.y), right = max(columns.x, columns.y);
    vec2 inside = clamp(vec2(left, right), 0.0, 1.0);
    float middle = 0.5 * (inside.x + inside.y);
    float integral = (inside.y - inside.x) * middle + (max(right, 1.0) - max(left, 1.0));
    return (rows.y - rows.x) * (right - left > 1e-4 ? integral / (right - left) : middle);
}

float outlineCoverage() {
    vec2 corner = floor(gl_FragCoord.xy);
    vec2 a = outlineStart.xy - corner, b = outlineStart.zw - corner, c = outlineEnd.xy - corner;
    if (HULL == POINT_HULL) {
        // An edge that fades over one pixel, scaled so that the whole disc sums to its area.
        float drawn = max(surface.radius, 0.5), fade = clamp(drawn + 0.5 - distance(a, vec2(0.5)), 0.0, 1.0);
        return min(fade * surface.radius * surface.radius / (drawn * drawn + 1.0 / 12.0), 1.0);
    }
    if (HULL == LINE_HULL) {
        vec2 across = normalize(vec2(a.y - b.y, b.x - a.x)) * surface.radius;
        return abs(areaLeftOf(a - across, a + across) + areaLeftOf(a + across, b + across)
                   + areaLeftOf(b + across, b - across) + areaLeftOf(b - across, a - across));
    }
    return outlineEnd.z == 0.0 ? 1.0 : abs(areaLeftOf(a, b) + areaLeftOf(b, c) + areaLeftOf(c, a));
}
