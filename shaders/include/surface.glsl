// What the vertex shader and the shading function share. The host's side is src/render/uniforms.rs.
//
// Descriptor set 0, specialization constants 0 to 3 and the push constants belong to the method.
#ifndef SURFACE_GLSL
#define SURFACE_GLSL

const uint UNLIT = 0, LIT = 1, DIFFUSE = 2, SPECULAR = 3, LIT_BEFORE_TEXTURING = 4;
const uint AS_WRITTEN = 0, ALPHA = 1, PREMULTIPLIED = 2, ADDITIVE = 3, MULTIPLY = 4;
const uint NO_FOG = 0, LINEAR_FOG = 1, EXP_FOG = 2, EXP2_FOG = 3, HEIGHT_FOG = 4;
const uint NO_STIPPLE = 0, STIPPLE_BITS = 1, STIPPLE_DITHER = 2;
const uint ALWAYS = 7;
const uint LAYERS = 4, METALLIC_ROUGHNESS_MAP = 4, NORMAL_MAP = 5, OCCLUSION_MAP = 6, EMISSIVE_MAP = 7;

layout(constant_id = 4) const uint SHADING = UNLIT;
layout(constant_id = 5) const uint BLEND = AS_WRITTEN;
layout(constant_id = 6) const uint ATTRIBUTES = 0;  // a bit for each vertex input that the mesh has
layout(constant_id = 7) const uint TEXTURES = 0;    // a bit for each slot in use
layout(constant_id = 8) const uint WORLD_TEXTURES = 0;  // the slots whose coordinates are positions
layout(constant_id = 9) const uint COMBINES = 0;  // four bits a layer: the function, and 8 for a chroma key
layout(constant_id = 10) const uint ALPHA_COMPARE = ALWAYS;  // VkCompareOp: bits for <, = and >
layout(constant_id = 11) const uint STIPPLE = NO_STIPPLE;
layout(constant_id = 12) const uint CLIP_PLANES = 0;
layout(constant_id = 13) const uint FOG = NO_FOG;
layout(constant_id = 14) const bool FOG_PER_VERTEX = false;
layout(constant_id = 15) const bool SCREEN_SPACE = false;

const bool HAS_NORMALS = (ATTRIBUTES & 2u) != 0u;
const bool HAS_TANGENTS = (ATTRIBUTES & 4u) != 0u;
const bool HAS_COLORS = (ATTRIBUTES & 32u) != 0u;

struct Light {
    vec3 direction;
    float softness;
    vec3 color;
};

layout(set = 1, binding = 0) uniform Frame {
    mat4 projection;
    vec3 sky;
    uint lightCount;
    vec3 horizon;
    bool orthographic;
    vec3 ground;
    bool fogIsRadial;
    vec3 worldUp;
    uint fogKnotCount;
    vec4 fogNumbers;  // linear: (end, 1 / (end - start)); exp and exp2: (density)
    Light lights[8];
} frame;

layout(set = 2, binding = 0) uniform Surface {
    vec4 secondColor;
    vec3 emissive;
    float opacity;
    vec4 fogColor;  // w is 1 where the colour is to be multiplied by the fragment's alpha
    float metallic;
    float roughness;
    float normalScale;
    float occlusionStrength;
    uvec2 stippleOffset;
    float alphaReference;
    bool opaque;
    mat3 lightingFrame;
    uvec4 uvSets[2];
    mat4 textureMatrices[8];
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

// Flat, so that a constant alpha meets the alpha test and the blender without rounding.
layout(location = 0) flat VARYING vec4 drawColor;
layout(location = 1) flat VARYING uint submissionOrder;
layout(location = 2) VARYING vec4 vertexColor;
layout(location = 3) VARYING vec4 viewPositionAndFog;
layout(location = 4) VARYING vec3 viewNormal;
layout(location = 5) VARYING vec4 viewTangent;
layout(location = 6) VARYING vec4 uvs;

#endif
