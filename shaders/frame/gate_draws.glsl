// Turns indirect draws on or off, by a word that the GPU has written. A draw that is off has no instances.
#version 450
#pragma entry compute gate_draws

layout(local_size_x = 64) in;

struct GatedDraw {
    uint arguments[5];  // with or without indices, the second is the number of instances
    uint instances;
};

layout(set = 0, binding = 0) readonly buffer Conditions { uint conditions[]; };
layout(set = 0, binding = 1) buffer Draws { GatedDraw draws[]; };

layout(push_constant) uniform Gate {
    uint condition;
    uint drawCount;
} gate;

void main() {
    uint number = gl_GlobalInvocationID.x;
    if (number < gate.drawCount) draws[number].arguments[1] = conditions[gate.condition] != 0 ? draws[number].instances : 0;
}
