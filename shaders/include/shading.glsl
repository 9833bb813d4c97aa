// The one shading function, which every method's fragment shader calls.
#include "surface.glsl"
#include "fog.glsl"
#include "layer.glsl"
#include "lighting.glsl"
#include "texturing.glsl"

// Scaled first, so that the length of a vector from a model in microns does not underflow.
vec3 unitOr(vec3 vector, vec3 fallback) {
    float largest = max(max(abs(vector.x), abs(vector.y)), abs(vector.z));
    return largest > 1e-36 ? normalize(vector / largest) : fallback;
}

// The unit normal of the side that is seen, in view space.
vec3 shadingNormal() {
    vec3 right = dFdx(viewPositionAndFog.xyz), down = dFdy(viewPositionAndFog.xyz);
    float side = gl_FrontFacing ? 1.0 : -1.0;
    vec3 normal = unitOr(HAS_NORMALS ? viewNormal * side : cross(down, right), vec3(0.0, 0.0, 1.0));
    if (!hasTexture(NORMAL_MAP)) return normal;

    vec3 tangent, bitangent;
    if (HAS_NORMALS && HAS_TANGENTS) {
        tangent = viewTangent.xyz * side;
        bitangent = cross(normal, viewTangent.xyz) * viewTangent.w;
    } else {
        // Along rising u, and along falling v: glTF's normal maps have green up.
        vec2 uv = textureCoordinates(NORMAL_MAP), across = dFdx(uv), below = dFdy(uv);
        float turn = sign(across.x * below.y - across.y * below.x) * side;
        tangent = (right * below.y - down * across.y) * turn;
        bitangent = (right * below.x - down * across.x) * turn;
    }
    tangent = unitOr(tangent - normal * dot(normal, tangent), vec3(0.0));
    bitangent = unitOr(bitangent - normal * dot(normal, bitangent), vec3(0.0));
    vec3 tilt = lookUp(normalMap, NORMAL_MAP).xyz * 2.0 - 1.0;
    return unitOr((tangent * tilt.x + bitangent * tilt.y) * surface.normalScale + normal * tilt.z, normal);
}

vec3 illuminate(vec3 color) {
    vec4 finish = lookUp(metallicRoughnessMap, METALLIC_ROUGHNESS_MAP);
    float metallic = clamp(surface.metallic * finish.b, 0.0, 1.0);
    float roughness = clamp(surface.roughness * finish.g, 0.0, 1.0);
    float occlusion = mix(1.0, lookUp(occlusionMap, OCCLUSION_MAP).r, surface.occlusionStrength);
    vec3 toEye = vec3(0.0, 0.0, 1.0);
    if (!SCREEN_SPACE && !frame.orthographic) toEye = unitOr(-viewPositionAndFog.xyz, toEye);
    Reflection reflection = reflectLight(color, metallic, roughness, occlusion,
                                         normalize(surface.lightingFrame * shadingNormal()),
                                         normalize(surface.lightingFrame * toEye));
    vec3 diffuse = reflection.diffuse + surface.emissive * lookUp(emissiveMap, EMISSIVE_MAP).rgb;
    if (SHADING == DIFFUSE) return diffuse;
    return SHADING == SPECULAR ? reflection.specular : diffuse + reflection.specular;
}

// An entry of the 32x32 Bayer matrix, from 0 to 1023.
uint bayer(uvec2 cell) {
    uint rank = 0;
    for (uint bit = 0; bit < 5; bit++) {
        rank = rank << 2 | ((cell.x ^ cell.y) >> bit & 1u) << 1 | (cell.y >> bit & 1u);
    }
    return rank;
}

bool stippleKeeps(float alpha) {
    uvec2 cell = (uvec2(gl_FragCoord.xy) - surface.stippleOffset) & 31u;
    if (STIPPLE == STIPPLE_DITHER) return alpha * 1024.0 > float(bayer(cell)) + 0.5;
    return (surface.stipple[cell.y / 4][cell.y % 4] >> 31 - cell.x & 1u) != 0u;
}

bool alphaTestKeeps(float alpha) {
    uint relation = alpha < surface.alphaReference ? 1u : alpha == surface.alphaReference ? 2u : 4u;
    return (ALPHA_COMPARE & relation) != 0u;
}

// The fragment's colour, after its tests and fog. Discards where a test fails.
vec4 shade() {
    vec4 color = HAS_COLORS ? drawColor * vertexColor : drawColor;
    if (SHADING != LIT_BEFORE_TEXTURING) color = applyLayers(color);
    if (SHADING != UNLIT) color.rgb = illuminate(color.rgb);
    if (SHADING == LIT_BEFORE_TEXTURING) color = applyLayers(color);

    // Only now, as the lookups above need their neighbours alive for derivatives.
    if (ALPHA_COMPARE != ALWAYS && !alphaTestKeeps(color.a)) discard;
    for (uint plane = 0; plane < CLIP_PLANES; plane++) {
        if (dot(surface.clipPlanes[plane], vec4(viewPositionAndFog.xyz, 1.0)) < 0.0) discard;
    }
    color.a = (surface.opaque ? 1.0 : color.a) * surface.opacity;
    if (BLEND == PREMULTIPLIED) color.rgb *= surface.opacity;
    if (STIPPLE != NO_STIPPLE && !stippleKeeps(color.a)) discard;
    if (STIPPLE == STIPPLE_DITHER) color = vec4(BLEND == PREMULTIPLIED ? color.rgb / color.a : color.rgb, 1.0);

    if (FOG != NO_FOG) {
        float clear = FOG_PER_VERTEX ? viewPositionAndFog.w : fogFactor(viewPositionAndFog.xyz);
        color.rgb = mix(surface.fogColor.rgb * mix(1.0, color.a, surface.fogColor.w), color.rgb, clear);
    }
    return color;
}

// What a shaded colour means under this draw's translucent blend mode.
Layer toLayer(vec4 color) {
    float alpha = clamp(color.a, 0.0, 1.0);
    if (BLEND == MULTIPLY) {
        vec3 blocked = alpha * (1.0 - clamp(color.rgb, 0.0, 1.0));
        return Layer(vec3(0.0), vec4(blocked, (blocked.r + blocked.g + blocked.b) / 3.0));
    }
    return Layer(BLEND == PREMULTIPLIED ? color.rgb : color.rgb * alpha, vec4(BLEND == ADDITIVE ? 0.0 : alpha));
}

// What the blend state of this draw's translucent mode expects from the shader.
vec4 blenderInput(Layer layer) {
    return vec4(BLEND == MULTIPLY ? 1.0 - layer.blocked.rgb : layer.light, layer.blocked.a);
}

// The depth that orders fragments. abs() turns -0 into 0, so that the bits sort as the values do.
float sortDepth() {
    return abs(clamp(gl_FragCoord.z, 0.0, 1.0));
}
