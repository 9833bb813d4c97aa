// What the vertex shader and the shading function share. The host's side is src/render/uniforms.rs.
#ifndef SURFACE_GLSL
#define SURFACE_GLSL
#include "common.glsl"

const uint UNLIT = 0, LIT = 1, DIFFUSE = 2, SPECULAR = 3, LIT_BEFORE_TEXTURING = 4, CUSTOM = 5;
const uint AS_WRITTEN = 0, ALPHA = 1, PREMULTIPLIED = 2, ADDITIVE = 3, MULTIPLY = 4;
const uint GLASS_FILTER = 5, GLASS_LIGHT = 6;
const uint NO_FOG = 0, LINEAR_FOG = 1, EXP_FOG = 2, EXP2_FOG = 3, HEIGHT_FOG = 4;
const uint NO_STIPPLE = 0, STIPPLE_BITS = 1, STIPPLE_DITHER = 2;
const uint NO_HULL = 0, POINT_HULL = 1, LINE_HULL = 2, TRIANGLE_HULL = 3;
const uint UNNUMBERED = 0, BY_DRAW = 1, BY_PRIMITIVE = 2;
const uint GREATER = 4, GREATER_OR_EQUAL = 6, ALWAYS = 7;
const uint METALLIC_ROUGHNESS_MAP = 4, NORMAL_MAP = 5, OCCLUSION_MAP = 6, EMISSIVE_MAP = 7, TRANSMISSION_MAP = 8;

layout(constant_id = 6) const uint SHADING = UNLIT;
layout(constant_id = 7) const uint TEXTURES = 0;  // a bit for each slot in use
layout(constant_id = 8) const uint WORLD_TEXTURES = 0;  // the slots whose coordinates are positions
layout(constant_id = 9) const uint SECOND_UV_TEXTURES = 0;
layout(constant_id = 10) const uint COMBINES = 0;  // four bits a layer: the function, and 8 for a chroma key
layout(constant_id = 11) const uint ALPHA_COMPARE = ALWAYS;  // VkCompareOp: bits for <, = and >
layout(constant_id = 12) const uint STIPPLE = NO_STIPPLE;
layout(constant_id = 13) const uint CLIP_PLANES = 0;
layout(constant_id = 14) const uint FOG = NO_FOG;
layout(constant_id = 15) const bool FOG_PER_VERTEX = false;
layout(constant_id = 16) const bool SCREEN_SPACE = false;
layout(constant_id = 17) const bool SMOOTH = false;
layout(constant_id = 18) const bool ALPHA_TO_COVERAGE = false;
layout(constant_id = 19) const uint BLEND = AS_WRITTEN;
layout(constant_id = 20) const uint ATTRIBUTES = 0;  // a bit for each vertex input that the mesh has
layout(constant_id = 21) const uint HULL = NO_HULL;
layout(constant_id = 22) const uint NUMBERING = UNNUMBERED;
layout(constant_id = 23) const bool IGNORES_ALPHA = false;
layout(constant_id = 24) const bool HAS_OPACITY = false;  // if not, drawColor has it

const bool IS_FILTER = BLEND == MULTIPLY || BLEND == GLASS_FILTER;
const bool IS_GLASS = BLEND == GLASS_FILTER || BLEND == GLASS_LIGHT;
const bool HAS_NORMALS = (ATTRIBUTES & 2u) != 0u;
const bool HAS_TANGENTS = (ATTRIBUTES & 4u) != 0u && HULL != LINE_HULL;
const bool HAS_COLORS = (ATTRIBUTES & 32u) != 0u;

// Where nothing is shaded outside its primitive, one varying can do for both colours.
const bool ONE_COLOR = HAS_COLORS && SAMPLES == 1 && !SMOOTH;

struct Light {
    vec3 direction;
    float softness;
    vec3 color;
    float inverseRangeSquared;
    vec3 position;
    bool hasPosition;
    vec2 cone;  // the scale and offset that take the cosine from the axis to 0..1
};

layout(set = 1, binding = 0) uniform Frame {
    mat4 projection;
    mat4 screenProjection;
    mat4 viewToWorld;
    vec4 viewport;  // its middle, and half its size
    vec3 sky;
    uint lightCount;
    vec3 horizon;
    bool orthographic;
    vec3 ground;
    bool fogIsRadial;
    vec2 fogNumbers;  // linear: (end, 1 / (end - start)); exp and exp2: (density)
    uint fogKnotCount;
    float handedness;  // -1 where the picture is mirrored
    Light lights[16];
} frame;

layout(set = 2, binding = 0) uniform Surface {
    vec4 secondColor;
    vec3 emissive;
    float opacity;
    vec4 fogColor;  // w is 1 where the colour is to be multiplied by the fragment's alpha
    vec3 attenuation;
    float transmission;
    float metallic;
    float roughness;
    float normalScale;
    float occlusionStrength;
    uvec2 stippleOffset;
    float alphaReference;
    float radius;  // of points and lines, in pixels
    mat4 lightingFrame;
    mat4 textureMatrices[9];
    vec4 blendColors[4];  // w is the chroma key's softness
    vec4 chromaKeys[4];   // w is its tolerance
    vec4 clipPlanes[8];
    uvec4 stipple[8];
} surface;

#ifdef VERTEX
#define VARYING out
#else
#define VARYING in
#endif

// src/render/look.rs tells which of these a draw uses.
// Flat, so that a constant alpha meets the alpha test and the blender without rounding.
layout(location = 0) flat VARYING vec4 drawColor;
layout(location = 1) flat VARYING uint submissionOrder;
layout(location = 2) VARYING vec4 vertexColor;
layout(location = 3) VARYING vec4 viewPositionAndFog;
layout(location = 4) VARYING vec3 viewNormal;
layout(location = 5) VARYING vec4 viewTangent;
layout(location = 6) VARYING vec4 uvs;
// The corners of a smooth primitive, in pixels. z of the last is 0 where it has no outline.
layout(location = 7) flat VARYING vec4 outlineStart;
layout(location = 8) flat VARYING vec3 outlineEnd;

// 1 at a vertex that a clip plane keeps, so 0 all over a primitive that it drops. With multisampling
// a sliver is shaded far outside itself, where its position may be on the side that is kept.
layout(location = 9) VARYING vec4 keptByFirstPlanes;
layout(location = 10) VARYING vec4 keptByLastPlanes;

// Shading is at the pixel's centre, however often the shader runs for it.
#ifdef PER_SAMPLE
#define CENTERED(varying) interpolateAtOffset(varying, vec2(0.0))
#else
#define CENTERED(varying) varying
#endif

#endif
