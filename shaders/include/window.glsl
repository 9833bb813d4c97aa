// Writing to a window. Its shaders work in the values that the display gets.
#ifndef WINDOW_GLSL
#define WINDOW_GLSL

// Whether the window's image applies the sRGB curve, which must then be undone first.
layout(constant_id = 0) const bool WINDOW_ENCODES = false;

vec4 forWindow(vec4 shown) {
    if (!WINDOW_ENCODES) return shown;
    vec3 curved = pow((shown.rgb + 0.055) / 1.055, vec3(2.4));
    return vec4(mix(curved, shown.rgb / 12.92, lessThanEqual(shown.rgb, vec3(0.04045))), shown.a);
}

#endif
