// For the tests of the low-level API: valid shaders that do not fit flat.glsl, or the device.
#version 450
#pragma entry fragment misfit_varying VARYING
#pragma entry fragment misfit_output OUTPUT
#pragma entry fragment misfit_block BLOCK
#pragma entry fragment misfit_feature FEATURE

layout(location = 1) in vec4 unwritten;
// In std140 the second member starts at byte 16.
layout(set = 0, binding = 0) uniform Block {
    vec3 first;
    vec3 second;
};

#ifdef OUTPUT
layout(location = 0) out uvec4 result;
#else
layout(location = 0) out vec4 result;
#endif

void main() {
#if defined(VARYING)
    result = unwritten;
#elif defined(OUTPUT)
    result = uvec4(1);
#elif defined(BLOCK)
    result = vec4(first + second, 1.0);
#else
    result = vec4(gl_PrimitiveID);
#endif
}
