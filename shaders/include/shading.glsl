// The one shading function, which every method's fragment shader calls.
#ifndef SHADING_GLSL
#define SHADING_GLSL
#include "material.glsl"
#include "fog.glsl"
#include "layer.glsl"
// A compute shader tests clip planes and finds depths as it rasterises, and has no smooth primitives.
#ifndef COMPUTE
#include "outline.glsl"
#include "sort_depth.glsl"
#include "clipping.glsl"
#endif

// An entry of the 32x32 Bayer matrix, from 0 to 1023.
uint bayer(uvec2 cell) {
    uint rank = 0;
    for (uint bit = 0; bit < 5; bit++) {
        rank = rank << 2 | ((cell.x ^ cell.y) >> bit & 1u) << 1 | (cell.y >> bit & 1u);
    }
    return rank;
}

uvec2 patternCell() {
    return (FRAGMENT_PIXEL - surface.stippleOffset) & 31u;
}

// Between 0 and 1, and evenly spread over any patch of pixels.
float ditherThreshold() {
    return (float(bayer(patternCell())) + 0.5) / 1024.0;
}

bool stippleKeeps(float alpha) {
    uvec2 cell = patternCell();
    if (STIPPLE == STIPPLE_DITHER) return alpha > ditherThreshold();
    return (surface.stipple[cell.y / 4][cell.y % 4] >> 31 - cell.x & 1u) != 0u;
}

bool alphaTestKeeps(float alpha) {
    uint relation = alpha < surface.alphaReference ? 1u : alpha == surface.alphaReference ? 2u : 4u;
    return (ALPHA_COMPARE & relation) != 0u;
}

vec4 madeOpaque(vec4 color) {
    return vec4(BLEND == PREMULTIPLIED ? color.rgb / color.a : color.rgb, 1.0);
}

// A thin shell that is seen at an angle is crossed on a longer path, and so hides more.
vec4 withRim(vec4 color, float facing) {
    float alpha = clamp(color.a, 0.0, 1.0);
    float denser = 1.0 - pow(max(1.0 - alpha, 1e-20), pow(max(facing, 0.01), -surface.rim));
    return vec4(BLEND == PREMULTIPLIED && alpha > 0.0 ? color.rgb * (denser / alpha) : color.rgb, denser);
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
    vec3 tangent;    // along rising u of uv0, unless the mesh has tangents
    vec3 bitangent;  // along falling v
};

// It defines vec4 shadeFragment(Fragment fragment), which returns a linear colour and alpha.
#include "custom_shading.glsl"

vec4 shadeCustom(vec4 color) {
    mat4 toWorld = SCREEN_SPACE ? mat4(1.0) : frame.viewToWorld;
    vec4 both = CENTERED(uvs);
    vec3 normal = shadingNormal(), tangent, bitangent;
    findTangents(normal, mat2(dFdx(both.xy), dFdy(both.xy)), tangent, bitangent);
    mat3 turn = mat3(toWorld);
    return shadeFragment(Fragment(color, (toWorld * vec4(viewPosition(), 1.0)).xyz, turn * normal, turn * directionToEye(),
                                  both.xy, both.zw, isFrontFacing(), turn * tangent, turn * bitangent));
}
#endif

// The rasteriser's depth at this sample, once shade() has run.
float fragmentDepth;

struct Shaded {
    vec4 color;
    vec3 transmitted;
    uint sampleMask;  // the samples that clip planes and alpha to coverage keep
};

// The fragment after its tests and fog. Discards where a test fails.
Shaded shade() {
#ifndef COMPUTE
    fragmentDepth = gl_FragCoord.z;
#ifdef PER_SAMPLE
    if (ONE_DEPTH_PER_PIXEL) fragmentDepth += dot(slopeOf(gl_FragCoord.z), gl_SamplePosition - SHARED_DEPTH_POSITION);
#endif
    findSortDepth(fragmentDepth);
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

    uint sampleMask = unclippedSamples();
    float facing = HAS_RIM ? abs(dot(shadingNormal(), directionToEye())) : 1.0;

    // Nothing is discarded before this point, as the lookups above need their neighbours for derivatives.
    float covered = 1.0;
    if (ALPHA_COMPARE != ALWAYS) covered = float(alphaTestKeeps(color.a));
#ifndef COMPUTE
    if (ALPHA_TO_COVERAGE && SAMPLES > 1 && (ALPHA_COMPARE == GREATER || ALPHA_COMPARE == GREATER_OR_EQUAL)) {
        float change = fwidthFine(color.a);
        if (change > 1e-5) covered = clamp((color.a - surface.alphaReference) / change + 0.5, 0.0, 1.0);
    }
#endif
    if (IGNORES_ALPHA) color.a = 1.0;
    if (hasCutOut()) {
        // In the distance, the share of texels that pass takes over from the test. It is blended, or dithered.
        float farAlpha = IGNORES_ALPHA ? 1.0 : cutOut.untexturedAlpha;
        bool blends = BLEND != AS_WRITTEN && !ALPHA_TO_COVERAGE;
        color.a = blends ? mix(covered * color.a, cutOut.coverage * farAlpha, cutOut.minification)
                         : mix(color.a, farAlpha, cutOut.minification);
        covered = mix(covered, cutOut.coverage, cutOut.minification);
        if (!ALPHA_TO_COVERAGE) covered = float(covered > (blends ? MIN_CUT_OUT_COVERAGE : ditherThreshold()));
    }
    if ((ALPHA_COMPARE != ALWAYS && covered == 0.0) || (CLIP_PLANES > 0 && sampleMask == 0u)) DISCARD;
    float opacity = HAS_OPACITY ? surface.opacity : 1.0;
#ifndef COMPUTE
    if (SMOOTH) {
        float share = outlineCoverage();
        if (!(share >= 1e-5)) DISCARD;
        opacity *= share;
    }
#endif
    color.a *= opacity;
    if (BLEND == PREMULTIPLIED) color.rgb *= opacity;
    if (HAS_RIM) color = withRim(color, facing);
    if (STIPPLE != NO_STIPPLE && !stippleKeeps(color.a)) DISCARD;
    if (STIPPLE == STIPPLE_DITHER) color = madeOpaque(color);
    if (ALPHA_TO_COVERAGE) {
        // By hand, as the specification leaves the fixed function's pattern open.
        float rounding = hasCutOut() && cutOut.minification > 0.0 ? 1.0 - ditherThreshold() : 0.5;
        sampleMask &= (1u << uint(clamp(covered * color.a, 0.0, 1.0) * float(SAMPLES) + rounding)) - 1u;
        color = madeOpaque(color);
    }

    transmitted = clamp(transmitted, 0.0, 1.0);
    if (FOG != NO_FOG) {
        float clear = FOG_PER_VERTEX ? CENTERED(viewPositionAndFog).w : fogFactor(viewPosition());
        vec3 faded = surface.fogColor.rgb * (surface.fogColor.w == 0.0 ? 1.0 : color.a) * (1.0 - transmitted);
        color.rgb = mix(faded, color.rgb, clear);
    }
    return Shaded(color, transmitted, sampleMask);
}

// What a shaded fragment means under a translucent blend mode.
Layer toLayer(Shaded shaded, uint mode) {
    vec3 color = shaded.color.rgb;
    float alpha = clamp(shaded.color.a, 0.0, 1.0);
    if (mode == MULTIPLY || mode == GLASS_FILTER) {
        vec3 blocked = alpha * (1.0 - (mode == MULTIPLY ? clamp(color, 0.0, 1.0) : shaded.transmitted));
        return Layer(vec3(0.0), vec4(blocked, (blocked.r + blocked.g + blocked.b) / 3.0));
    }
    bool hidesNothing = mode == ADDITIVE || mode == GLASS_LIGHT;
    return Layer(mode == PREMULTIPLIED ? color : color * alpha, vec4(hidesNothing ? 0.0 : alpha));
}

// Under this draw's.
Layer toLayer(Shaded shaded) {
    return toLayer(shaded, BLEND);
}

Layer shadeLayer() {
    return toLayer(shade());
}

#ifndef COMPUTE
// Sorts fragments of one depth: lower for the later, which lies on top. Two triangles may share a
// number, and can then overlap only where they face opposite ways. The lowest bit marks a filter.
uint submissionRank() {
    return ~submissionOrder << 2 | (gl_FrontFacing ? 0u : 2u) | (IS_FILTER ? 1u : 0u);
}
#endif

#endif
