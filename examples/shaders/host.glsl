// The example host's own shaders: a rectangle of one colour, given in clip space.
#version 450
#pragma entry vertex host_vertex VERTEX
#pragma entry fragment host_fragment

layout(push_constant) uniform Rectangle {
    vec4 corners;
    vec4 color;
    float depth;
};

#ifdef VERTEX
void main() {
    gl_Position = vec4(gl_VertexIndex % 2 == 0 ? corners.x : corners.z, gl_VertexIndex < 2 ? corners.y : corners.w, depth, 1.0);
}
#else
layout(location = 0) out vec4 result;

void main() {
    result = color;
}
#endif
