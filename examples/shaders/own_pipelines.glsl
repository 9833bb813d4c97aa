// An engine's own shaders: instanced meshes that sway, with Pellucid in the last line.
#version 450
#pragma entry vertex own_pipelines_vertex VERTEX
#pragma entry fragment own_pipelines
#pragma entry fragment own_pipelines_weighted PELLUCID_WEIGHTED
#pragma entry fragment own_pipelines_sample_shading PELLUCID_SAMPLE_SHADING
#pragma entry fragment own_pipelines_post_depth_coverage PELLUCID_POST_DEPTH_COVERAGE

#ifdef VERTEX
layout(location = 0) in vec4 positionAndSway;
layout(location = 1) in vec4 vertexColor;
layout(location = 2) in mat4 toClip;
layout(location = 6) in vec4 instanceColor;

layout(push_constant) uniform Clock {
    float time;
};

layout(location = 0) out vec4 color;
layout(location = 1) flat out uint order;

void main() {
    vec3 swayed = positionAndSway.xyz + vec3(0.0, 0.0, positionAndSway.w * sin(time));
    gl_Position = toClip * vec4(swayed, 1.0);
    color = vertexColor * instanceColor;
    order = gl_InstanceIndex;
}
#else
#define PELLUCID_SET 1
#include "pellucid.glsl"

// The engine has a pipeline for each way to blend.
layout(constant_id = 0) const uint BLEND = 0;

layout(location = 0) in vec4 color;
layout(location = 1) flat in uint order;

void main() {
    if (BLEND == 0) pellucid_store(color, order);
    else if (BLEND == 1) pellucid_store_premultiplied(color, order);
    else if (BLEND == 2) pellucid_store_additive(color, order);
    else if (BLEND == 3) pellucid_store_multiply(color, order);
    else pellucid_store_glass(vec4(color.rgb / 2.0, color.a), color.rgb / 2.0, order);
}
#endif
