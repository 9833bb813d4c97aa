// Shows a picture with the very bytes of its PNG file, over a backdrop. A GPU's pow() is too rough
// for that, so it only finds the two candidates, and a table from the CPU decides between them.
#version 450
#pragma entry fragment window_picture

#include "window.glsl"

layout(constant_id = 1) const bool IS_FLOAT = true;
layout(constant_id = 2) const bool IS_HALF = true;

layout(push_constant) uniform Placement {
    ivec2 origin;
    uint backdrop[2];
    int square;
} placement;

layout(set = 0, binding = 0) uniform sampler2D picture;
// Texel n is the least linear value whose sRGB byte is above n.
layout(set = 0, binding = 1) uniform sampler2D thresholds;

layout(location = 0) out vec4 result;

// An accumulated picture is held in 32 bits, and saved in its target's format. Ties go to even.
vec4 roundedToHalf(vec4 value) {
    uvec4 bits = floatBitsToUint(value);
    return uintBitsToFloat((bits + 0xfffu + (bits >> 13 & 1u)) & ~0x1fffu);
}

vec4 roundedToByte(vec4 value) {
    return floor(clamp(value, 0.0, 1.0) * 255.0 + 0.5) / 255.0;
}

float srgbByte(float value) {
    float curved = value <= 0.0031308 ? 12.92 * value : 1.055 * pow(value, 1.0 / 2.4) - 0.055;
    int below = clamp(int(curved * 255.0), 0, 254);
    return float(below) + step(texelFetch(thresholds, ivec2(below, 0), 0).r, value);
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy) - placement.origin;
    vec4 color = texelFetch(picture, pixel, 0);
    color = mix(color, vec4(0.0), isnan(color));
    if (IS_HALF) color = roundedToHalf(color);
    if (!IS_FLOAT) color = roundedToByte(color);
    float alpha = clamp(color.a, 0.0, 1.0);
    vec3 straight = clamp(alpha > 0.0 && alpha < 1.0 ? color.rgb / alpha : color.rgb, 0.0, 1.0);
    vec4 saved = roundedToByte(vec4(straight, alpha));
    if (IS_FLOAT) saved.rgb = vec3(srgbByte(straight.r), srgbByte(straight.g), srgbByte(straight.b)) / 255.0;

    ivec2 square = ivec2((vec2(pixel) + 0.5) / float(placement.square));
    vec3 behind = unpackUnorm4x8(((square.x ^ square.y) & 1) == 0 ? placement.backdrop[0] : placement.backdrop[1]).rgb;
    result = forWindow(vec4(mix(behind, saved.rgb, saved.a), 1.0));
}
