// The one shading function, which every method's fragment shader calls.
#ifndef SHADING_GLSL
#define SHADING_GLSL
#include "material.glsl"
#include "fog.glsl"
#include "layer.glsl"
#include "outline.glsl"

// An entry of the 32x32 Bayer matrix, from 0 to 1023.
uint bayer(uvec2 cell) {
    uint rank = 0;
    for (uint bit = 0; bit < 5; bit++) {
        rank = rank << 2 | ((cell.x ^ cell.y) >> bit & 1u) << 1 | (cell.y >> bit & 1u);
    }
    return rank;
}

bool stippleKeeps(float alpha) {
    uvec2 cell = (uvec2(gl_FragCoord.xy) - surface.stippleOffset) & 31u;
    if (STIPPLE == STIPPLE_DITHER) return alpha * 1024.0 > float(bayer(cell)) + 0.5;
    return (surface.stipple[cell.y / 4][cell.y % 4] >> 31 - cell.x & 1u) != 0u;
}

bool alphaTestKeeps(float alpha) {
    uint relation = alpha < surface.alphaReference ? 1u : alpha == surface.alphaReference ? 2u : 4u;
    return (ALPHA_COMPARE & relation) != 0u;
}

vec4 madeOpaque(vec4 color) {
    return vec4(BLEND == PREMULTIPLIED ? color.rgb / color.a : color.rgb, 1.0);
}

#ifdef CUSTOM_SHADING
// What a user's function is given. Positions and directions are in the world.
struct Fragment {
    vec4 color;  // the material's, times the vertex colour and the texture layers
    vec3 position;
    vec3 normal;  // of the side that is seen
    vec3 toEye;
    vec2 uv0;
    vec2 uv1;
    bool frontFacing;
};

// It defines vec4 shadeFragment(Fragment fragment), which returns a linear colour and alpha.
#include "custom_shading.glsl"

vec4 shadeCustom(vec4 color) {
    mat4 toWorld = SCREEN_SPACE ? mat4(1.0) : frame.viewToWorld;
    vec4 both = CENTERED(uvs);
    return shadeFragment(Fragment(color, (toWorld * vec4(viewPosition(), 1.0)).xyz, mat3(toWorld) * shadingNormal(),
                                  mat3(toWorld) * directionToEye(), both.xy, both.zw, isFrontFacing()));
}
#endif

// The depth of this sample, once shade() has run.
float fragmentDepth;

vec2 depthSlope() {
    return vec2(dFdx(gl_FragCoord.z), dFdy(gl_FragCoord.z));
}

struct Shaded {
    vec4 color;
    vec3 transmitted;
    float covered;  // the share of the pixel's samples that alpha to coverage keeps
};

// The fragment after its tests and fog. Discards where a test fails.
Shaded shade() {
    fragmentDepth = gl_FragCoord.z;
#ifdef PER_SAMPLE
    if (ONE_DEPTH_PER_PIXEL) fragmentDepth += dot(depthSlope(), gl_SamplePosition - SHARED_DEPTH_POSITION);
#endif
    vec4 color = HAS_COLORS ? drawColor * clamp(CENTERED(vertexColor), 0.0, 1.0) : drawColor;
    if (DRAW_COLOR_IN_VERTEX_COLOR) color = CENTERED(vertexColor);
    vec3 transmitted;
    if (SHADING != LIT_BEFORE_TEXTURING) color = applyTextureLayers(color);
#ifdef CUSTOM_SHADING
    color = shadeCustom(color);
#endif
    color.rgb = illuminate(color.rgb, transmitted);
    if (SHADING == LIT_BEFORE_TEXTURING) color = applyTextureLayers(color);

    // Nothing is discarded before this point, as the lookups above need their neighbours for derivatives.
    float covered = 1.0;
    if (ALPHA_TO_COVERAGE && SAMPLES > 1 && (ALPHA_COMPARE == GREATER || ALPHA_COMPARE == GREATER_OR_EQUAL)) {
        float change = fwidthFine(color.a);
        covered = change > 1e-5 ? clamp((color.a - surface.alphaReference) / change + 0.5, 0.0, 1.0)
                                : float(alphaTestKeeps(color.a));
    } else if (ALPHA_COMPARE != ALWAYS && !alphaTestKeeps(color.a)) {
        discard;
    }
    for (uint plane = 0; plane < CLIP_PLANES; plane++) {
        if (dot(surface.clipPlanes[plane], vec4(viewPosition(), 1.0)) < 0.0) discard;
    }
    if ((CLIP_PLANES > 0 && any(equal(keptByFirstPlanes, vec4(0.0)))) || (CLIP_PLANES > 4 && any(equal(keptByLastPlanes, vec4(0.0))))) discard;
    float opacity = HAS_OPACITY ? surface.opacity : 1.0;
    if (SMOOTH) {
        float share = outlineCoverage();
        if (!(share >= 1e-5)) discard;
        opacity *= share;
    }
    color.a = (IGNORES_ALPHA ? 1.0 : color.a) * opacity;
    if (BLEND == PREMULTIPLIED) color.rgb *= opacity;
    if (STIPPLE != NO_STIPPLE && !stippleKeeps(color.a)) discard;
    if (STIPPLE == STIPPLE_DITHER) color = madeOpaque(color);
    if (ALPHA_TO_COVERAGE) {
        covered = clamp(covered * color.a, 0.0, 1.0);
        color = madeOpaque(color);
    }

    transmitted = clamp(transmitted, 0.0, 1.0);
    if (FOG != NO_FOG) {
        float clear = FOG_PER_VERTEX ? CENTERED(viewPositionAndFog).w : fogFactor(viewPosition());
        vec3 faded = surface.fogColor.rgb * (surface.fogColor.w == 0.0 ? 1.0 : color.a) * (1.0 - transmitted);
        color.rgb = mix(faded, color.rgb, clear);
    }
    return Shaded(color, transmitted, covered);
}

// What a shaded fragment means under this draw's translucent blend mode.
Layer toLayer(Shaded shaded) {
    vec3 color = shaded.color.rgb;
    float alpha = clamp(shaded.color.a, 0.0, 1.0);
    if (IS_FILTER) {
        vec3 blocked = alpha * (1.0 - (BLEND == MULTIPLY ? clamp(color, 0.0, 1.0) : shaded.transmitted));
        return Layer(vec3(0.0), vec4(blocked, (blocked.r + blocked.g + blocked.b) / 3.0));
    }
    bool hidesNothing = BLEND == ADDITIVE || BLEND == GLASS_LIGHT;
    return Layer(BLEND == PREMULTIPLIED ? color : color * alpha, vec4(hidesNothing ? 0.0 : alpha));
}

Layer shadeLayer() {
    return toLayer(shade());
}

// Sorts fragments of one depth: lower for the later, which lies on top. Two triangles may share a
// number, and can then overlap only where they face opposite ways. The lowest bit marks a filter.
uint submissionRank() {
    return ~submissionOrder << 2 | (gl_FrontFacing ? 0u : 2u) | (IS_FILTER ? 1u : 0u);
}

#endif
