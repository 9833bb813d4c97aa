// For the low-level API's examples: triangles of one colour, given in clip space.
#version 450
#pragma entry vertex flat_vertex VERTEX
#pragma entry fragment flat_fragment
#pragma entry fragment flat_fragment_twice TWO_OUTPUTS

#ifdef VERTEX
layout(location = 0) in vec2 position;

void main() {
    gl_Position = vec4(position, 0.5, 1.0);
}
#else
layout(push_constant) uniform Fill {
    vec4 color;
};

layout(location = 0) out vec4 result;
#ifdef TWO_OUTPUTS
layout(location = 1) out vec4 second;
#endif

void main() {
    result = color;
#ifdef TWO_OUTPUTS
    second = color;
#endif
}
#endif
