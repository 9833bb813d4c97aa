// A draw's material: its uniforms, its maps, and the light that it sends to the eye.
#include "surface.glsl"

// A slot indexes the texture matrices, the bindings and the bits of TEXTURES. The texture layers come
// first. A map's sampler is named after its field in Material, which is how the CPU finds its slot.
const uint TEXTURE_LAYERS = 4;
const uint METALLIC_ROUGHNESS_MAP = TEXTURE_LAYERS;
const uint NORMAL_MAP = METALLIC_ROUGHNESS_MAP + 1;
const uint OCCLUSION_MAP = NORMAL_MAP + 1;
const uint EMISSIVE_MAP = OCCLUSION_MAP + 1;
const uint TRANSMISSION_MAP = EMISSIVE_MAP + 1;
const uint TEXTURE_SLOTS = TRANSMISSION_MAP + 1;
#pragma export
const uint FIRST_TEXTURE_BINDING = 1;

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
    vec2 screenOffset;  // in pixels
    vec2 depthOffset;   // polygon offset: its factor and its units
    float rim;
    uint planesDroppingOwnFaces;  // a bit for each clip plane
    mat4 lightingFrame;
    mat4 textureMatrices[TEXTURE_SLOTS];
    vec4 blendColors[TEXTURE_LAYERS];  // w is the chroma key's softness
    vec4 chromaKeys[TEXTURE_LAYERS];   // w is its tolerance
    vec4 clipPlanes[8];
    uvec4 stipple[8];
} surface;

#ifndef VERTEX
#include "lighting.glsl"
#include "texturing.glsl"

layout(set = 2, binding = FIRST_TEXTURE_BINDING + METALLIC_ROUGHNESS_MAP) uniform sampler2D metallicRoughnessMap;
layout(set = 2, binding = FIRST_TEXTURE_BINDING + NORMAL_MAP) uniform sampler2D normalMap;
layout(set = 2, binding = FIRST_TEXTURE_BINDING + OCCLUSION_MAP) uniform sampler2D occlusionMap;
layout(set = 2, binding = FIRST_TEXTURE_BINDING + EMISSIVE_MAP) uniform sampler2D emissiveMap;
layout(set = 2, binding = FIRST_TEXTURE_BINDING + TRANSMISSION_MAP) uniform sampler2D transmissionMap;

// Scaled first, so that the length of a vector from a model in microns does not underflow.
vec3 unitOr(vec3 vector, vec3 fallback) {
    float largest = max(max(abs(vector.x), abs(vector.y)), abs(vector.z));
    return largest > 1e-36 ? normalize(vector / largest) : fallback;
}

bool isFrontFacing() {
    return HULL == POINT_HULL || HULL == LINE_HULL || gl_FrontFacing;
}

vec3 viewPosition() {
    return CENTERED(viewPositionAndFog).xyz;
}

vec3 directionToEye() {
    const vec3 back = vec3(0.0, 0.0, 1.0);
    return SCREEN_SPACE || frame.orthographic ? back : unitOr(-viewPosition(), back);
}

// Unit vectors along rising u and along falling v, across `normal`: glTF's normal maps have green up. Without
// the mesh's own tangents they follow `uv`, and are zero where that does not change.
void findTangents(vec3 normal, vec2 uv, out vec3 tangent, out vec3 bitangent) {
    float side = isFrontFacing() ? 1.0 : -1.0;
    if (HAS_NORMALS && HAS_TANGENTS) {
        vec4 given = CENTERED(viewTangent);
        tangent = given.xyz * side;
        bitangent = cross(normal, given.xyz) * given.w;
    } else {
        vec3 right = dFdx(viewPosition()), down = dFdy(viewPosition());
        vec2 across = dFdx(uv), below = dFdy(uv);
        float turn = sign(across.x * below.y - across.y * below.x) * side;
        tangent = (right * below.y - down * across.y) * turn;
        bitangent = (right * below.x - down * across.x) * turn;
    }
    tangent = unitOr(tangent - normal * dot(normal, tangent), vec3(0.0));
    bitangent = unitOr(bitangent - normal * dot(normal, bitangent), vec3(0.0));
}

// The unit normal of the side that is seen, in view space.
vec3 shadingNormal() {
    vec3 right = dFdx(viewPosition()), down = dFdy(viewPosition()), normal;
    if (HAS_NORMALS) normal = CENTERED(viewNormal) * (isFrontFacing() ? 1.0 : -1.0);
    else if (HULL == POINT_HULL || HULL == LINE_HULL) normal = directionToEye();
    else normal = cross(unitOr(down, vec3(0.0)), unitOr(right, vec3(0.0))) * frame.handedness;
    normal = unitOr(normal, vec3(0.0, 0.0, 1.0));
    if (!hasTexture(NORMAL_MAP)) return normal;

    vec3 tangent, bitangent;
    findTangents(normal, textureCoordinates(NORMAL_MAP), tangent, bitangent);
    vec3 tilt = lookUp(normalMap, NORMAL_MAP).xyz * 2.0 - 1.0;
    return unitOr((tangent * tilt.x + bitangent * tilt.y) * surface.normalScale + normal * tilt.z, normal);
}

// The light that a surface of `color` sends to the eye. `transmitted` is the share that it lets through.
vec3 illuminate(vec3 color, out vec3 transmitted) {
    float transmission = 0.0;
    if (IS_GLASS) transmission = clamp(surface.transmission * lookUp(transmissionMap, TRANSMISSION_MAP).r, 0.0, 1.0);
    transmitted = vec3(0.0);
    if (SHADING == UNLIT || SHADING == CUSTOM) {
        if (IS_GLASS) transmitted = color * transmission * surface.attenuation;
        return color * (1.0 - transmission);
    }
    vec4 finish = lookUp(metallicRoughnessMap, METALLIC_ROUGHNESS_MAP);
    float metallic = clamp(surface.metallic * finish.b, 0.0, 1.0);
    float roughness = clamp(surface.roughness * finish.g, 0.0, 1.0);
    float occlusion = mix(1.0, lookUp(occlusionMap, OCCLUSION_MAP).r, surface.occlusionStrength);
    mat3 turn = mat3(surface.lightingFrame);
    Reflection reflection = reflectLight(color, metallic, roughness, occlusion,
                                         turn * viewPosition() + surface.lightingFrame[3].xyz,
                                         normalize(turn * shadingNormal()), normalize(turn * directionToEye()));
    if (IS_GLASS) transmitted = reflection.entering * transmission * surface.attenuation;
    vec3 diffuse = reflection.diffuse * (1.0 - transmission) + surface.emissive * lookUp(emissiveMap, EMISSIVE_MAP).rgb;
    if (SHADING == DIFFUSE) return diffuse;
    return SHADING == SPECULAR ? reflection.specular : diffuse + reflection.specular;
}
#endif
