// What a draw's material gives its shaders.
#ifndef MATERIAL_UNIFORMS_GLSL
#define MATERIAL_UNIFORMS_GLSL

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

#ifdef COMPUTE
struct Surface {
#else
layout(set = 2, binding = 0) uniform Surface {
#endif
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
#ifdef COMPUTE
};
#else
} surface;
#endif

#endif
