// Texture lookups, and OpenGL's texture functions. It is a part of material.glsl.

// Separate bindings rather than an array, which not every device can index with a variable.
layout(set = 2, binding = FIRST_TEXTURE_BINDING + 0) uniform sampler2D layer0;
layout(set = 2, binding = FIRST_TEXTURE_BINDING + 1) uniform sampler2D layer1;
layout(set = 2, binding = FIRST_TEXTURE_BINDING + 2) uniform sampler2D layer2;
layout(set = 2, binding = FIRST_TEXTURE_BINDING + 3) uniform sampler2D layer3;

// COMBINES has COMBINE_BITS for each texture layer: its function, and these flags. The texels of a layer
// with PREMULTIPLIED_TEXELS are weighted by their alpha. So are those of a CUT_OUT, whose smaller
// mipmaps hold only what passes the alpha test.
#pragma export
const uint REPLACE = 0, MODULATE = 1, DECAL = 2, BLEND_WITH_COLOR = 3, ADD = 4;
#pragma export
const uint CHROMA_KEY = 8, PREMULTIPLIED_TEXELS = 16, CUT_OUT = 32, COMBINE_BITS = 8;
// Below this, a blended cut-out has no fragment.
const float MIN_CUT_OUT_COVERAGE = 1.0 / 1024.0;

struct CutOut {
    float minification;  // from 0 where a texel fills a pixel, to 1 where four do
    float coverage;
    float untexturedAlpha;
} cutOut;

bool hasTexture(uint slot) {
    return (TEXTURES >> slot & 1u) != 0u;
}

bool hasCutOut() {
    return (COMBINES & CUT_OUT * 0x01010101u) != 0u;
}

vec2 coordinatesAt(uint slot, vec4 both, vec3 position) {
    vec4 source = vec4((SECOND_UV_TEXTURES >> slot & 1u) == 0u ? both.xy : both.zw, 0.0, 1.0);
    if ((WORLD_TEXTURES >> slot & 1u) != 0u) source = vec4(position, 1.0);
    vec4 strq = surface.textureMatrices[slot] * source;
    return strq.xy / (strq.w == 0.0 ? 1e-20 : strq.w);
}

vec2 textureCoordinates(uint slot) {
    return coordinatesAt(slot, CENTERED(uvs), CENTERED(viewPositionAndFog).xyz);
}

// The specification's ideal formula. Drivers may approximate it, each in its own way, which shows in highlights.
float levelOfDetail(sampler2D image, uint slot, vec2 uv) {
    mat2 slopes = COORDINATE_SLOPES(slot, uv);
    vec2 size = vec2(textureSize(SLOT_IMAGE(slot, image), 0)), across = slopes[0] * size, down = slopes[1] * size;
    return 0.5 * log2(max(max(dot(across, across), dot(down, down)), 1e-6));
}

// White where the slot is empty.
vec4 lookUp(sampler2D image, uint slot) {
    if (!hasTexture(slot)) return vec4(1.0);
    vec2 uv = textureCoordinates(slot);
    return textureLod(SLOT_IMAGE(slot, image), uv, levelOfDetail(image, slot, uv));
}

vec3 straightColor(vec4 premultiplied) {
    return premultiplied.rgb / max(premultiplied.a, 1e-20);
}

// Its alpha is that of the full-size image, for the alpha test.
vec4 lookUpCutOut(sampler2D image, uint slot) {
    vec2 uv = textureCoordinates(slot);
    float level = max(levelOfDetail(image, slot, uv), 0.0);
    vec4 sharp = textureLod(SLOT_IMAGE(slot, image), uv, 0.0);
    vec4 reduced = textureLod(SLOT_IMAGE(slot, image), uv, max(level, 1.0));
    cutOut.minification = min(level, 1.0);
    cutOut.coverage = reduced.a;
    return vec4(straightColor(mix(sharp, reduced, cutOut.minification)), sharp.a);
}

vec4 applyLayer(vec4 color, sampler2D image, uint slot) {
    if (!hasTexture(slot)) return color;
    uint bits = COMBINES >> COMBINE_BITS * slot, function = bits & CHROMA_KEY - 1;
    vec4 texel;
    if ((bits & CUT_OUT) != 0u) {
        texel = lookUpCutOut(image, slot);
        cutOut.untexturedAlpha = function == REPLACE ? 1.0 : color.a;
    } else {
        texel = lookUp(image, slot);
        if ((bits & PREMULTIPLIED_TEXELS) != 0u) texel.rgb = straightColor(texel);
    }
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
