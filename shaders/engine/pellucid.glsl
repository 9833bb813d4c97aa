// The source of include/pellucid.glsl and include/pellucid.hlsl, which engines include in their own shaders.
//
// tools/compile-shaders expands its includes, gives every name our prefix and translates it to HLSL. So it and
// they keep to what both languages have: no choice between vectors, no vector made from one number, no
// constructor of a struct. `#pragma glsl`, `hlsl` and `both` say which language the next lines are for, and
// only comments that start with three slashes are kept.

/// Exact transparency for an engine's own fragment shaders. Define PELLUCID_SET as the index at which you bind
/// Pellucid's descriptor set, include this file, and replace the shader's colour output by one of the calls at its end.
///
/// Define at most one of these, to match the pass:
///   PELLUCID_WEIGHTED             the method is weighted, with any number of samples
///   PELLUCID_SAMPLE_SHADING       the method is a-buffer, with multisampling
///   PELLUCID_POST_DEPTH_COVERAGE  likewise, for a pass with post-depth coverage
#pragma hlsl
///
/// Define PELLUCID_DX_POSITION_W if your compiler makes SV_Position.w the clip w, as Direct3D does, and not 1 / w.
#pragma both
///
/// Only the names that end this file are for use. Compile your shaders again for each release of Pellucid.
#ifndef PELLUCID_INCLUDE_VERSION
#define PELLUCID_INCLUDE_VERSION 1

#if defined(PELLUCID_VERSION) && PELLUCID_VERSION != PELLUCID_INCLUDE_VERSION
#error PELLUCID_VERSION is not the version of this include
#endif
#ifndef PELLUCID_SET
#error Define PELLUCID_SET before this include, as the index of the descriptor set for Pellucid
#endif

// The last digit of a signature is a `ShaderKind` of src/embed/pass/shader_check.rs. The generator puts a hash of
// the code before it, so that a shader of another release is noticed.
#if defined(PELLUCID_WEIGHTED)
#define SIGNATURE 0x00000003u
#elif defined(PELLUCID_POST_DEPTH_COVERAGE)
#define SIGNATURE 0x00000002u
#define COVERAGE
#elif defined(PELLUCID_SAMPLE_SHADING)
#define SIGNATURE 0x00000001u
#define PER_SAMPLE
#else
#define SIGNATURE 0x00000000u
#endif

#define LIST_SET PELLUCID_SET
#if defined(COVERAGE) || defined(PER_SAMPLE)
#define SAMPLES (region.options >> SAMPLES_SHIFT)
#else
#define SAMPLES 1u
#endif
const bool SHARED = (SIGNATURE & 15u) == 2u;

#pragma glsl
#ifdef COVERAGE
#extension GL_ARB_post_depth_coverage : require
layout(post_depth_coverage) in;
#endif
#ifndef PELLUCID_WEIGHTED
layout(early_fragment_tests) in;
#endif
#extension GL_EXT_control_flow_attributes : require
#define KEEP_LOOP [[dont_unroll]]
#pragma hlsl
#define KEEP_LOOP [loop]
#pragma both

#include "list_layout.glsl"

#ifdef PELLUCID_WEIGHTED
#include "weights.glsl"

#pragma glsl
layout(location = 0) out vec4 weightedOutput;
layout(location = 1) out vec4 depthOutput;
vec4 weightedSum = vec4(0.0), depthSum = vec4(0.0);
#pragma hlsl
static float4 weightedSum = 0.0, depthSum = 0.0;
#pragma both

void addLayer(vec4 position, uint sampleInput, vec3 light, vec4 blocked, uint order, bool isFilter) {
    // This shader cannot write a report, so one of another release shows as solid magenta.
    if (region.signature != SIGNATURE) {
        light = vec3(1.0, 0.0, 1.0);
        blocked = vec4(1.0, 1.0, 1.0, 1.0);
    }
    blocked = withTrace(light, blocked, hasOption(HAS_HALF_SUMS));
    weightedSum += vec4(light, blocked.a) * nearnessAt(position.z, region.depthRange);
    depthSum += opticalDepth(blocked);
#pragma glsl
    weightedOutput = weightedSum;
    depthOutput = depthSum;
#pragma both
}
#else
layout(set = LIST_SET, binding = 1) buffer Status { uint status[]; };
layout(set = LIST_SET, binding = 2) buffer Heads { uint heads[]; };
#ifdef COVERAGE
layout(set = LIST_SET, binding = 3) buffer SharedLinks { uvec4 sharedLinks[]; };
#else
layout(set = LIST_SET, binding = 3) buffer Links { uvec2 links[]; };
#endif
layout(set = LIST_SET, binding = 4) buffer Payloads { uvec4 payloads[]; };
layout(set = LIST_SET, binding = 8) buffer ListStates { uint listStates[]; };

#include "list_store.glsl"

// `sampleInput` is the coverage mask for a shared list, and otherwise the number of the sample.
void addLayer(vec4 position, uint sampleInput, vec3 light, vec4 blocked, uint order, bool isFilter) {
    bool isOrthographic = hasOption(IS_ORTHOGRAPHIC);
    ListFragment item;
    item.pixel = uvec2(ivec2(position.xy));
    item.sampleNumber = (SIGNATURE & 15u) == 1u ? sampleInput : 0u;
    item.mask = sampleInput;
    item.sortDepth = !isOrthographic ? -position.w : hasOption(IS_REVERSED) ? -position.z : position.z - 1.0;
    item.slope = vec2(0.0, 0.0);
    item.rasterDepth = position.z;
    item.light = light;
    item.blocked = blocked;
    item.rank = (~order << 2) | (isFilter ? 1u : 0u);
    item.isFilter = isFilter;
#if defined(COVERAGE) || defined(PER_SAMPLE)
    item.slope = vec2(dFdx(item.sortDepth), dFdy(item.sortDepth));
#endif
#ifdef PER_SAMPLE
    // Some drivers give every sample of a pixel the depth of one place in it.
    vec2 offset = sampleOffset(item.sampleNumber, SAMPLES);
    if (isOrthographic && hasOption(HAS_ONE_DEPTH)) item.sortDepth += dot(item.slope, offset + 0.5 - SHARED_DEPTH_POSITION);
    if (!isOrthographic && hasOption(HAS_CENTERED_W)) item.sortDepth += dot(item.slope, offset);
#endif
    bool isStale = region.signature != SIGNATURE;
    if (isStale || isFilter) status[isStale ? WRONG_SIGNATURE : HAS_FILTERS] = 1u;
    uvec2 place = item.pixel - regionOrigin();
    bool isClear = dot(light, light) == 0.0 && blocked.a == 0.0;
    if (isStale || isClear || place.x >= regionSize().x || place.y >= regionSize().y) return;
    storeFragment(item, roundNumber() != 0u, true, !SHARED);
}
#endif

void addLight(vec4 position, uint sampleInput, vec3 light, float alpha, uint order) {
    addLayer(position, sampleInput, light, vec4(alpha, alpha, alpha, alpha), order, false);
}

void addFilter(vec4 position, uint sampleInput, vec3 transmitted, float alpha, uint order) {
    vec3 blocked = alpha * (1.0 - clamp(transmitted, 0.0, 1.0));
    addLayer(position, sampleInput, vec3(0.0, 0.0, 0.0), vec4(blocked, (blocked.r + blocked.g + blocked.b) / 3.0), order, true);
}

#pragma glsl
#if defined(COVERAGE)
#define INPUTS gl_FragCoord, uint(gl_SampleMaskIn[0])
#elif defined(PER_SAMPLE)
#define INPUTS gl_FragCoord, uint(gl_SampleID)
#else
#define INPUTS gl_FragCoord, 0u
#endif
#define PARAMETERS
#define RESULT void
#define RETURN_RESULT
#pragma hlsl
/// Put this before your entry point. It has the depth test come before the shader.
#if defined(COVERAGE)
#define PELLUCID_ENTRY [earlydepthstencil] [[vk::post_depth_coverage]]
#else
#define PELLUCID_ENTRY [earlydepthstencil]
#endif

/// Take one of these as a parameter of your entry point, and pass it on.
struct PellucidSample {
#if defined(PER_SAMPLE)
    uint value : SV_SampleIndex;
#else
    uint value : SV_Coverage;
#endif
};

/// Your entry point returns this.
struct PellucidOutput {
#ifdef PELLUCID_WEIGHTED
    float4 weighted : SV_Target0;
    float4 depth : SV_Target1;
#else
    uint coverage : SV_Coverage;  // glslang cannot return an empty struct
#endif
};

PellucidOutput finishLayers() {
    PellucidOutput result;
#ifdef PELLUCID_WEIGHTED
    result.weighted = weightedSum;
    result.depth = depthSum;
#else
    result.coverage = 0xffffffffu;
#endif
    return result;
}

#ifdef PELLUCID_DX_POSITION_W
#define INPUTS float4(position.xyz, 1.0 / position.w), sampleInput.value
#else
#define INPUTS position, sampleInput.value
#endif
#define PARAMETERS float4 position, PellucidSample sampleInput,
#define RESULT PellucidOutput
#define RETURN_RESULT return finishLayers();

/// Each call takes your SV_Position and your PellucidSample first.
#pragma both
/// Colours are linear. At equal depth, the fragment with the higher order, which is below 2^30, lies on top.

/// Straight alpha: colour * alpha + (1 - alpha) * behind.
RESULT pellucid_store(PARAMETERS vec4 color, uint order) {
    float alpha = clamp(color.a, 0.0, 1.0);
    addLight(INPUTS, color.rgb * alpha, alpha, order);
    RETURN_RESULT
}

/// colour + (1 - alpha) * behind.
RESULT pellucid_store_premultiplied(PARAMETERS vec4 color, uint order) {
    addLight(INPUTS, color.rgb, clamp(color.a, 0.0, 1.0), order);
    RETURN_RESULT
}

/// colour * alpha + behind.
RESULT pellucid_store_additive(PARAMETERS vec4 color, uint order) {
    addLight(INPUTS, color.rgb * clamp(color.a, 0.0, 1.0), 0.0, order);
    RETURN_RESULT
}

/// (1 - alpha * (1 - colour)) * behind.
RESULT pellucid_store_multiply(PARAMETERS vec4 color, uint order) {
    addFilter(INPUTS, color.rgb, clamp(color.a, 0.0, 1.0), order);
    RETURN_RESULT
}

/// reflected * alpha + (1 - alpha * (1 - transmitted)) * behind, where alpha is that of reflected.
RESULT pellucid_store_glass(PARAMETERS vec4 reflected, vec3 transmitted, uint order) {
    float alpha = clamp(reflected.a, 0.0, 1.0);
    addFilter(INPUTS, transmitted, alpha, order);
    addLight(INPUTS, reflected.rgb * alpha, 0.0, order);
    RETURN_RESULT
}

#endif
