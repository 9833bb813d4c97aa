// A fragment in two words of four halves: S and one T, or a filter's T for each channel.
#include "layer.glsl"

// A half is precise near 0 only, so a share is stored as the smaller of 1 - T and T.
// The sign bit, set by hand so that zero has one too, says that it is T.
uvec2 packShares(vec4 blocked) {
    vec4 small = abs(min(blocked, 1.0 - blocked));
    uvec4 signs = uvec4(greaterThan(blocked, vec4(0.5))) << uvec4(15, 31, 15, 31);
    return uvec2(packHalf2x16(small.rg) | signs.r | signs.g, packHalf2x16(small.ba) | signs.b | signs.a);
}

uvec2 packLayer(Layer layer, bool isFilter) {
    uvec2 shares = packShares(layer.blocked);
    if (isFilter) return shares;
    vec3 light = clamp(layer.light, -65504.0, 65504.0);
    return uvec2(packHalf2x16(light.rg), packHalf2x16(vec2(light.b, 0.0)) | shares.y & 0xffff0000u);
}

Layer unpackLayer(uvec2 words, bool isFilter) {
    vec4 halves = vec4(unpackHalf2x16(words.x), unpackHalf2x16(words.y));
    bvec4 holdsT = notEqual(words.xxyy & uvec2(1u << 15, 1u << 31).xyxy, uvec4(0));
    vec4 blocked = mix(halves, halves + 1.0, holdsT);
    return Layer(mix(halves.rgb, vec3(0.0), bvec3(isFilter)), mix(blocked.aaaa, blocked, bvec4(isFilter)));
}
