// An X-ray look: a surface is clear where it faces the eye, and dense at its rim.
#pragma variants direct_1 a_buffer_store peel weighted

layout(set = 3, binding = 0) uniform Palette {
    vec4 rim;
};

layout(push_constant) uniform Mine {
    float clearest;
};

vec4 shadeFragment(Fragment fragment) {
    float facing = abs(dot(fragment.normal, fragment.toEye));
    return fragment.color * vec4(rim.rgb, mix(rim.a, clearest, facing));
}
