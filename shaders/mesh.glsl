// The vertex shader of every draw.
#version 450
#pragma entry vertex mesh VERTEX

#include "surface.glsl"
#include "fog.glsl"
#include "hull.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 tangent;
layout(location = 3) in vec2 uv0;
layout(location = 4) in vec2 uv1;
layout(location = 5) in vec4 color;
layout(location = 6) in vec3 nextPosition;
layout(location = 7) in vec3 previousPosition;

layout(location = 8) in mat3x4 modelViewRows;
layout(location = 11) in vec4 instanceColor;
layout(location = 12) in uint instanceNumber;

// Passes that meet at equal depth may use different pipelines.
invariant gl_Position;

vec3 transformDirection(mat3 matrix, vec3 direction) {
    vec3 turned = matrix * direction;
    return turned * inversesqrt(max(dot(turned, turned), 1e-36));
}

vec3 toView(vec3 point) {
    return vec4(point, 1.0) * modelViewRows;
}

vec4 toClip(vec3 inView) {
    return SCREEN_SPACE ? frame.screenProjection * vec4(inView, 1.0) : frame.projection * vec4(inView, 1.0);
}

void main() {
    vec3 inView = toView(position);
    vec4 clip = toClip(inView);
    if (HULL != NO_HULL) {
        vec2 pixels = hullOffset(clip, toClip(toView(nextPosition)), toClip(toView(previousPosition)));
        clip.xy += pixels / frame.viewport.zw * clip.w;
    }
    gl_Position = clip;

    drawColor = instanceColor;
    // By primitive, meshes are laid out so that each triangle's first vertex rises with its number.
    if (NUMBERING != UNNUMBERED) submissionOrder = instanceNumber + (NUMBERING == BY_PRIMITIVE ? gl_VertexIndex : 0);
    if (HAS_COLORS) vertexColor = color;
    if (TEXTURES != 0 || SHADING == CUSTOM) {
        uvs = vec4((ATTRIBUTES & 8u) != 0u ? uv0 : vec2(0.0), (ATTRIBUTES & 16u) != 0u ? uv1 : vec2(0.0));
    }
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
