// The vertex shader of every draw.
#version 450
#pragma entry vertex mesh VERTEX

#include "surface.glsl"
#include "fog.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 tangent;
layout(location = 3) in vec2 uv0;
layout(location = 4) in vec2 uv1;
layout(location = 5) in vec4 color;

layout(location = 6) in mat3x4 modelViewRows;
layout(location = 9) in vec4 instanceColor;
layout(location = 10) in uint firstTriangle;

// Passes that meet at equal depth may use different pipelines.
invariant gl_Position;

vec3 transformDirection(mat3 matrix, vec3 direction) {
    vec3 turned = matrix * direction;
    return turned * inversesqrt(max(dot(turned, turned), 1e-36));
}

void main() {
    vec3 inView = vec4(position, 1.0) * modelViewRows;
    gl_Position = SCREEN_SPACE ? vec4(inView.x, -inView.y, inView.z, 1.0) : frame.projection * vec4(inView, 1.0);

    drawColor = instanceColor;
    // A method that reads this draws meshes in which triangle n starts with vertex n.
    submissionOrder = firstTriangle + gl_VertexIndex;
    if (HAS_COLORS) vertexColor = color;
    if (TEXTURES != 0) uvs = vec4(uv0, uv1);
    if (SHADING != UNLIT || WORLD_TEXTURES != 0 || CLIP_PLANES != 0 || FOG != NO_FOG) {
        viewPositionAndFog = vec4(inView, FOG_PER_VERTEX ? fogFactor(inView) : 1.0);
    }
    if (SHADING != UNLIT && HAS_NORMALS) {
        mat3 axes = transpose(mat3(modelViewRows));
        vec3 reach = abs(axes[0]) + abs(axes[1]) + abs(axes[2]);
        axes /= max(reach.x + reach.y + reach.z, 1e-36);
        // The cofactors turn normals as the inverse transpose does, and exist for a flattened mesh too.
        mat3 cofactors = mat3(cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1]));
        float handedness = dot(axes[0], cofactors[0]) < -1e-6 * length(axes[0]) * length(cofactors[0]) ? -1.0 : 1.0;
        viewNormal = transformDirection(cofactors, normal) * handedness;
        if (HAS_TANGENTS) viewTangent = vec4(transformDirection(axes, tangent.xyz), tangent.w * handedness);
    }
}
