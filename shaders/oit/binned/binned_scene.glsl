// The scene as compute shaders see it: instances, and materials that are chosen as the shader runs.
//
// One pipeline serves all of a frame's materials. Each specialization constant of surface.glsl holds the bits that
// they all have, and a twin holds those that vary, which are read from the material. So a scene pays only for the
// features that it uses.
#define COMPUTE
#include "binned_layout.glsl"
#include "surface.glsl"

#pragma export
const uint MATERIAL_CONSTANTS = 32, TWIN_OFFSET = 64;
layout(constant_id = 70) const uint VARYING_SHADING = 0xffffffff;
layout(constant_id = 71) const uint VARYING_TEXTURES = 0xffffffff;
layout(constant_id = 72) const uint VARYING_WORLD_TEXTURES = 0xffffffff;
layout(constant_id = 73) const uint VARYING_SECOND_UV_TEXTURES = 0xffffffff;
layout(constant_id = 74) const uint VARYING_COMBINES = 0xffffffff;
layout(constant_id = 75) const uint VARYING_ALPHA_COMPARE = 0xffffffff;
layout(constant_id = 76) const uint VARYING_STIPPLE = 0xffffffff;
layout(constant_id = 77) const uint VARYING_CLIP_PLANES = 0xffffffff;
layout(constant_id = 78) const uint VARYING_FOG = 0xffffffff;
layout(constant_id = 79) const uint VARYING_FOG_PER_VERTEX = 0xffffffff;
layout(constant_id = 80) const uint VARYING_SCREEN_SPACE = 0xffffffff;
layout(constant_id = 82) const uint VARYING_ALPHA_TO_COVERAGE = 0xffffffff;
layout(constant_id = 83) const uint VARYING_BLEND = 0xffffffff;
layout(constant_id = 84) const uint VARYING_ATTRIBUTES = 0xffffffff;
layout(constant_id = 87) const uint VARYING_IGNORES_ALPHA = 0xffffffff;
layout(constant_id = 88) const uint VARYING_HAS_OPACITY = 0xffffffff;
layout(constant_id = 91) const uint VARYING_ADJUSTS_DEPTH = 0xffffffff;
layout(constant_id = 92) const uint VARYING_HAS_RIM = 0xffffffff;
layout(constant_id = 93) const uint VARYING_HAS_SCREEN_OFFSET = 0xffffffff;

#define MATERIAL_CONSTANT(id, shared, varying) (uint(shared) | materials[material].constants[id] & varying)
#define SHADING MATERIAL_CONSTANT(6, SHADING, VARYING_SHADING)
#define TEXTURES MATERIAL_CONSTANT(7, TEXTURES, VARYING_TEXTURES)
#define WORLD_TEXTURES MATERIAL_CONSTANT(8, WORLD_TEXTURES, VARYING_WORLD_TEXTURES)
#define SECOND_UV_TEXTURES MATERIAL_CONSTANT(9, SECOND_UV_TEXTURES, VARYING_SECOND_UV_TEXTURES)
#define COMBINES MATERIAL_CONSTANT(10, COMBINES, VARYING_COMBINES)
#define ALPHA_COMPARE MATERIAL_CONSTANT(11, ALPHA_COMPARE, VARYING_ALPHA_COMPARE)
#define STIPPLE MATERIAL_CONSTANT(12, STIPPLE, VARYING_STIPPLE)
#define CLIP_PLANES MATERIAL_CONSTANT(13, CLIP_PLANES, VARYING_CLIP_PLANES)
#define FOG MATERIAL_CONSTANT(14, FOG, VARYING_FOG)
#define FOG_PER_VERTEX (MATERIAL_CONSTANT(15, FOG_PER_VERTEX, VARYING_FOG_PER_VERTEX) != 0u)
#define SCREEN_SPACE (MATERIAL_CONSTANT(16, SCREEN_SPACE, VARYING_SCREEN_SPACE) != 0u)
#define ALPHA_TO_COVERAGE (MATERIAL_CONSTANT(18, ALPHA_TO_COVERAGE, VARYING_ALPHA_TO_COVERAGE) != 0u)
#define BLEND MATERIAL_CONSTANT(19, BLEND, VARYING_BLEND)
#define ATTRIBUTES MATERIAL_CONSTANT(20, ATTRIBUTES, VARYING_ATTRIBUTES)
#define IGNORES_ALPHA (MATERIAL_CONSTANT(23, IGNORES_ALPHA, VARYING_IGNORES_ALPHA) != 0u)
#define HAS_OPACITY (MATERIAL_CONSTANT(24, HAS_OPACITY, VARYING_HAS_OPACITY) != 0u)
#define ADJUSTS_DEPTH (MATERIAL_CONSTANT(27, ADJUSTS_DEPTH, VARYING_ADJUSTS_DEPTH) != 0u)
#define HAS_RIM (MATERIAL_CONSTANT(28, HAS_RIM, VARYING_HAS_RIM) != 0u)
#define HAS_SCREEN_OFFSET (MATERIAL_CONSTANT(29, HAS_SCREEN_OFFSET, VARYING_HAS_SCREEN_OFFSET) != 0u)

// What surface.glsl derives from those.
#define IS_FILTER (BLEND == MULTIPLY || BLEND == GLASS_FILTER)
#define IS_GLASS (BLEND == GLASS_FILTER || BLEND == GLASS_LIGHT)
#define HAS_INPUT(location) ((ATTRIBUTES >> location & 1u) != 0u)
#define HAS_NORMALS HAS_INPUT(NORMAL_INPUT)
#define HAS_TANGENTS HAS_INPUT(TANGENT_INPUT)

// The number of the material in use.
uint material;
#define surface materials[material].uniforms

// The fog's profile, the materials, the instances and the face table follow each other in one buffer.
struct Instance {
    vec4 modelViewRows[3];
    vec4 color;
    uint material;
    uint mesh;  // the place of its header
    uint firstTriangle;  // in the order of submission
    uint firstGroup;
    uint firstFace;
    uint flags;
};

#pragma export
const uint IS_MIRRORED = 1, CULLS_FRONT = 2, CULLS_BACK = 4;

layout(set = 1, binding = 1) readonly buffer Instances {
    Instance instances[];
};

#include "material_uniforms.glsl"

struct Material {
    Surface uniforms;
    uint constants[MATERIAL_CONSTANTS];  // by their ids
    uint textures[TEXTURE_SLOTS];  // for each slot, its image's number
    uint depthCompare;  // a VkCompareOp, as the depth buffer orders its values
    uint stencilTests[2];  // of each face: a VkCompareOp, the reference and the mask, a byte each
    bool clampsDepth;
    // Glass submits all its filters, and then its lights. A triangle's light comes this many triangles later.
    uint lightDelay;
};

layout(set = 1, binding = 1) readonly buffer Materials {
    Material materials[];
};
