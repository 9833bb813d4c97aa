// A draw's material: its maps, and the light that it sends to the eye.
#include "surface.glsl"
#include "material_uniforms.glsl"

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
    return HULL == POINT_HULL || HULL == LINE_HULL || FRAGMENT_IS_FRONT;
}

vec3 viewPosition() {
    return CENTERED(viewPositionAndFog).xyz;
}

vec3 directionToEye() {
    const vec3 back = vec3(0.0, 0.0, 1.0);
    return SCREEN_SPACE || frame.orthographic ? back : unitOr(-viewPosition(), back);
}

// Unit vectors along rising u and along falling v, across `normal`: glTF's normal maps have green up. Without
// the mesh's own tangents they follow `uvSlopes`, and are zero where the coordinates do not change.
void findTangents(vec3 normal, mat2 uvSlopes, out vec3 tangent, out vec3 bitangent) {
    float side = isFrontFacing() ? 1.0 : -1.0;
    if (HAS_NORMALS && HAS_TANGENTS) {
        vec4 given = CENTERED(viewTangent);
        tangent = given.xyz * side;
        bitangent = cross(normal, given.xyz) * given.w;
    } else {
        mat2x3 slopes = POSITION_SLOPES;
        vec3 right = slopes[0], down = slopes[1];
        vec2 across = uvSlopes[0], below = uvSlopes[1];
        float turn = sign(across.x * below.y - across.y * below.x) * side;
        tangent = (right * below.y - down * across.y) * turn;
        bitangent = (right * below.x - down * across.x) * turn;
    }
    tangent = unitOr(tangent - normal * dot(normal, tangent), vec3(0.0));
    bitangent = unitOr(bitangent - normal * dot(normal, bitangent), vec3(0.0));
}

// The unit normal of the side that is seen, in view space.
vec3 shadingNormal() {
    mat2x3 slopes = POSITION_SLOPES;
    vec3 right = slopes[0], down = slopes[1], normal;
    if (HAS_NORMALS) normal = CENTERED(viewNormal) * (isFrontFacing() ? 1.0 : -1.0);
    else if (HULL == POINT_HULL || HULL == LINE_HULL) normal = directionToEye();
    else normal = cross(unitOr(down, vec3(0.0)), unitOr(right, vec3(0.0))) * frame.handedness;
    normal = unitOr(normal, vec3(0.0, 0.0, 1.0));
    if (!hasTexture(NORMAL_MAP)) return normal;

    vec3 tangent, bitangent;
    vec2 uv = textureCoordinates(NORMAL_MAP);
    findTangents(normal, COORDINATE_SLOPES(NORMAL_MAP, uv), tangent, bitangent);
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
