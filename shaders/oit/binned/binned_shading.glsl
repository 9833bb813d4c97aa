// Gives the shading function what a rasteriser would: varyings, their slopes, and the material's images.
#include "binned_scene.glsl"

// The fragment that this invocation shades next. Its colour includes the instance's.
uvec2 fragmentPixel;
int fragmentRank;
vec4 vertexColor, viewPositionAndFog, viewTangent, uvs;
vec3 viewNormal;
// The change from here to the pixel beside this one in its 2x2 quad, and to the one above or below.
mat2x3 positionSteps;
mat2x4 uvSteps;
bool isDiscarded;

void beginFragment() {
    fragmentRank = 0;
    vertexColor = viewPositionAndFog = viewTangent = uvs = vec4(0.0);
    viewNormal = vec3(0.0);
    positionSteps = mat2x3(0.0);
    uvSteps = mat2x4(0.0);
    isDiscarded = false;
}

// 1 where that neighbour is to the right or below, and otherwise -1.
vec2 towardNeighbors() {
    return 1.0 - 2.0 * vec2(fragmentPixel & 1u);
}

#define DRAW_COLOR_IN_VERTEX_COLOR true
#define drawColor vertexColor
#define unclippedSamples() (~0u)
#define CENTERED(varying) varying
#define FRAGMENT_PIXEL fragmentPixel
#define FRAGMENT_IS_FRONT ((fragmentRank & BACK_FLAG) == 0)
#define DISCARD isDiscarded = true
#define POSITION_SLOPES mat2x3(positionSteps[0] * towardNeighbors().x, positionSteps[1] * towardNeighbors().y)
#define COORDINATE_STEP(slot, uv, axis) \
    ((coordinatesAt(slot, uvs + uvSteps[axis], viewPositionAndFog.xyz + positionSteps[axis]) - uv) * towardNeighbors()[axis])
#define COORDINATE_SLOPES(slot, uv) mat2(COORDINATE_STEP(slot, uv, 0), COORDINATE_STEP(slot, uv, 1))

// Where the lights are known, their loop is unrolled, and they are worked out side by side.
#pragma export
const uint ANY_LIGHTS = 0xffffffff;
layout(constant_id = 45) const uint LIGHT_COUNT = ANY_LIGHTS;
layout(constant_id = 46) const uint LIGHTS_WITH_POSITIONS = ANY_LIGHTS;  // a bit for each
#define FOR_EACH_LIGHT(index) \
    [[unroll]] for (uint index = 0; index < (LIGHT_COUNT == ANY_LIGHTS ? frame.lightCount : LIGHT_COUNT); index++)
#define MAY_HAVE_POSITION(index) ((LIGHTS_WITH_POSITIONS >> index & 1u) != 0u)

#ifdef TEXTURED
layout(constant_id = 35) const uint IMAGE_COUNT = 1;
// A workgroup shades one material at a time, so the index is dynamically uniform.
layout(set = 2, binding = 0) uniform sampler2D images[IMAGE_COUNT];
#define SLOT_IMAGE(slot, image) images[materials[material].textures[slot]]
#else
// The lookups then go, and with them the need for a device that can index images.
#undef TEXTURES
#define TEXTURES 0u
#define SLOT_IMAGE(slot, image) image
#endif

#include "shading.glsl"

// Where a varying is in a record. For 0, where the record ends.
uint varyingAt(uint bit) {
    return COLOR_VECTOR + uint(hasFlatColor()) + 3 * bitCount(VARYINGS & bit - 1);
}

// A triangle's corners, as they give the shares of the second and the third at any place, in perspective.
struct Interpolation {
    vec2 origin, toSecond, toThird, ratios;
};

Interpolation interpolationOf(uint at) {
    vec4 first = recordVector(at + FIRST_CORNERS), last = recordVector(at + LAST_CORNER);
    return Interpolation(first.xy, first.zw - first.xy, last.xy - first.xy, last.zw);
}

vec2 sharesAt(Interpolation triangle, vec2 place) {
    vec2 u = triangle.toSecond, v = triangle.toThird, from = place - triangle.origin;
    vec2 areas = vec2(from.x * v.y - from.y * v.x, u.x * from.y - u.y * from.x), weights = areas * triangle.ratios;
    return weights * (1.0 / (u.x * v.y - u.y * v.x - areas.x - areas.y + weights.x + weights.y));
}

vec4 changeOf(uint at, uint bit, vec2 shares) {
    return recordVector(at + varyingAt(bit) + 1) * shares.x + recordVector(at + varyingAt(bit) + 2) * shares.y;
}

vec4 varyingOf(uint at, uint bit, vec2 shares) {
    return recordVector(at + varyingAt(bit)) + changeOf(at, bit, shares);
}

// Whether the material's clip planes keep this place of the triangle.
bool isUnclipped(uint at, vec2 place) {
    vec2 shares = sharesAt(interpolationOf(at), place);
    vec4 least = varyingOf(at, FIRST_CLIP_VARYING, shares);
    if (hasVarying(LAST_CLIP_VARYING)) least = min(least, varyingOf(at, LAST_CLIP_VARYING, shares));
    return !any(lessThan(least, vec4(0.0)));
}

// Where `takes`, the triangle's varyings at the pixel's centre become those of the next fragment.
void interpolate(uint at, bool takes) {
    Interpolation triangle = interpolationOf(at);
    vec2 center = vec2(ivec2(fragmentPixel)) + 0.5, shares = sharesAt(triangle, center);
    vec4 color = recordVector(at + COLOR_VECTOR);
    if (hasVarying(COLOR_VARYING)) {
        vec4 own = varyingOf(at, COLOR_VARYING, shares);
        color = SAMPLES == 1 ? own : color * clamp(own, 0.0, 1.0);
    }
    vertexColor = mix(vertexColor, color, bvec4(takes));
    if (hasVarying(POSITION_VARYING)) {
        viewPositionAndFog = mix(viewPositionAndFog, varyingOf(at, POSITION_VARYING, shares), bvec4(takes));
    }
    if (hasVarying(NORMAL_VARYING)) viewNormal = mix(viewNormal, varyingOf(at, NORMAL_VARYING, shares).xyz, bvec3(takes));
    if (hasVarying(TANGENT_VARYING)) viewTangent = mix(viewTangent, varyingOf(at, TANGENT_VARYING, shares), bvec4(takes));
    if (hasVarying(UV_VARYING)) uvs = mix(uvs, varyingOf(at, UV_VARYING, shares), bvec4(takes));
    [[unroll]] for (uint axis = 0; axis < 2; axis++) {
        vec2 neighbor = center;
        neighbor[axis] += towardNeighbors()[axis];
        vec2 change = sharesAt(triangle, neighbor) - shares;
        if (hasVarying(POSITION_VARYING)) {
            positionSteps[axis] = mix(positionSteps[axis], changeOf(at, POSITION_VARYING, change).xyz, bvec3(takes));
        }
        if (hasVarying(UV_VARYING)) uvSteps[axis] = mix(uvSteps[axis], changeOf(at, UV_VARYING, change), bvec4(takes));
    }
}
