// Clears by drawing, as only a draw can be turned off by the GPU.
#version 450
#pragma entry fragment clear

layout(push_constant) uniform ClearValue {
    vec4 value;
};

layout(location = 0) out vec4 result;

void main() {
    result = value;
}
