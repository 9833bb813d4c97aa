// Flat, textured triangles with premultiplied alpha: a user interface over a picture.
#version 450
#pragma entry vertex window_vertices VERTEX
#pragma entry fragment window_triangles

#ifdef VERTEX

struct Vertex {
    float x, y, u, v;
    uint color;
};

layout(push_constant) uniform Placement {
    vec2 origin;
    vec2 windowSize;
} placement;

layout(std430, set = 0, binding = 1) readonly buffer Vertices {
    Vertex vertices[];
};

layout(location = 0) out vec2 uv;
layout(location = 1) out vec4 color;

void main() {
    Vertex vertex = vertices[gl_VertexIndex];
    uv = vec2(vertex.u, vertex.v);
    color = unpackUnorm4x8(vertex.color);
    gl_Position = vec4((placement.origin + vec2(vertex.x, vertex.y)) / placement.windowSize * 2.0 - 1.0, 0.0, 1.0);
}

#else

#include "window.glsl"

layout(set = 0, binding = 0) uniform sampler2D image;

layout(location = 0) in vec2 uv;
layout(location = 1) in vec4 color;

layout(location = 0) out vec4 result;

void main() {
    result = forWindow(color * textureLod(image, uv, 0.0));
}

#endif
