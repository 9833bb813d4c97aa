// For the low-level API's examples: each workgroup adds a uniform to one word of a buffer.
#version 450
#pragma entry compute add

layout(local_size_x = 1) in;

layout(set = 0, binding = 0) uniform Parameters {
    uint amount;
};

layout(set = 0, binding = 1) buffer Words {
    uint words[];
};

void main() {
    if (gl_WorkGroupID.x < words.length()) words[gl_WorkGroupID.x] += amount;
}
