// Texture lookups, and OpenGL's texture functions. It is a part of material.glsl.

// Separate bindings rather than an array, which not every device can index with a variable.
layout(set = 2, binding = FIRST_TEXTURE_BINDING + 0) uniform sampler2D layer0;
layout(set = 2, binding = FIRST_TEXTURE_BINDING + 1) uniform sampler2D layer1;
layout(set = 2, binding = FIRST_TEXTURE_BINDING + 2) uniform sampler2D layer2;
layout(set = 2, binding = FIRST_TEXTURE_BINDING + 3) uniform sampler2D layer3;

// COMBINES has COMBINE_BITS for each texture layer: its function, plus CHROMA_KEY if it has one.
#pragma export
const uint REPLACE = 0, MODULATE = 1, DECAL = 2, BLEND_WITH_COLOR = 3, ADD = 4, CHROMA_KEY = 8, COMBINE_BITS = 4;

bool hasTexture(uint slot) {
    return (TEXTURES >> slot & 1u) != 0u;
}

vec2 textureCoordinates(uint slot) {
    vec4 both = CENTERED(uvs), source = vec4((SECOND_UV_TEXTURES >> slot & 1u) == 0u ? both.xy : both.zw, 0.0, 1.0);
    if ((WORLD_TEXTURES >> slot & 1u) != 0u) source = vec4(CENTERED(viewPositionAndFog).xyz, 1.0);
    vec4 strq = surface.textureMatrices[slot] * source;
    return strq.xy / (strq.w == 0.0 ? 1e-20 : strq.w);
}

// White where the slot is empty.
vec4 lookUp(sampler2D image, uint slot) {
    if (!hasTexture(slot)) return vec4(1.0);
    return texture(image, textureCoordinates(slot));
}

vec4 applyLayer(vec4 color, sampler2D image, uint slot) {
    if (!hasTexture(slot)) return color;
    vec4 texel = lookUp(image, slot);
    uint bits = COMBINES >> COMBINE_BITS * slot, function = bits & CHROMA_KEY - 1;
    if ((bits & CHROMA_KEY) != 0u) {
        float beyond = distance(texel.rgb, surface.chromaKeys[slot].rgb) - surface.chromaKeys[slot].w;
        texel.a *= clamp(beyond / max(surface.blendColors[slot].w, 1e-9), 0.0, 1.0);
    }
    if (function == REPLACE) return texel;
    if (function == MODULATE) return color * texel;
    if (function == DECAL) return vec4(mix(color.rgb, texel.rgb, texel.a), color.a);
    if (function == ADD) return vec4(color.rgb + texel.rgb, color.a * texel.a);
    return vec4(mix(color.rgb, surface.blendColors[slot].rgb, texel.rgb), color.a * texel.a);
}

vec4 applyTextureLayers(vec4 color) {
    color = applyLayer(applyLayer(color, layer0, 0), layer1, 1);
    return applyLayer(applyLayer(color, layer2, 2), layer3, 3);
}
