// The vertex shader of every draw.
#version 450
#pragma entry vertex mesh VERTEX

#include "material.glsl"
#include "fog.glsl"
#include "hull.glsl"

layout(location = 0) in vec3 position;
layout(location = NORMAL_INPUT) in vec3 normal;
layout(location = TANGENT_INPUT) in vec4 tangent;
layout(location = UV0_INPUT) in vec2 uv0;
layout(location = UV1_INPUT) in vec2 uv1;
layout(location = COLOR_INPUT) in vec4 color;
// For a hull: the primitive's next corner. A triangle has its previous one too. A line has the rest
// of its other end, with both its UV sets in place of the tangent.
layout(location = 6) in vec3 nextPosition;
layout(location = 7) in vec4 previousPositionOrNextColor;
layout(location = 8) in vec3 nextNormal;

layout(location = 9) in mat3x4 modelViewRows;
layout(location = 12) in vec4 instanceColor;
layout(location = 13) in uint instanceNumber;

const bool USES_TANGENTS = HAS_TANGENTS && (TEXTURES >> NORMAL_MAP & 1u) != 0u;

// Peeling compares depths from different pipelines bit for bit.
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

// A plane that is not in use is all zeros, and keeps everything.
vec4 keptByPlanes(uint first, vec3 inView) {
    mat4 planes = mat4(surface.clipPlanes[first], surface.clipPlanes[first + 1], surface.clipPlanes[first + 2],
                       surface.clipPlanes[first + 3]);
    return step(0.0, vec4(inView, 1.0) * planes);
}

void main() {
    vec3 inView = toView(position);
    vec4 clip = toClip(inView);
    vec4 ownColor = clamp(color, 0.0, 1.0), ownUvs = vec4(uv0, uv1);
    vec3 ownNormal = normal;
    if (HULL != NO_HULL) {
        vec4 next = toClip(toView(nextPosition));
        float hidden = HULL == LINE_HULL ? hiddenShare(clip, next) : 0.0;
        vec2 pixels = hullOffset(clip, next, toClip(toView(previousPositionOrNextColor.xyz)));
        if (hidden > 0.0) {
            inView = mix(inView, toView(nextPosition), hidden);
            ownColor = mix(ownColor, clamp(previousPositionOrNextColor, 0.0, 1.0), hidden);
            ownUvs = mix(ownUvs, tangent, hidden);
            ownNormal = mix(ownNormal, nextNormal, hidden);
            clip = visibleEnd(clip, next);
        }
        clip.xy += pixels / frame.viewport.zw * clip.w;
    }
    gl_Position = clip;

    if (!DRAW_COLOR_IN_VERTEX_COLOR) drawColor = instanceColor;
    // By primitive, meshes are laid out so that each triangle's first vertex rises with its number.
    if (NUMBERING != UNNUMBERED) submissionOrder = instanceNumber + (NUMBERING == BY_PRIMITIVE ? gl_VertexIndex : 0);
    if (HAS_COLORS) vertexColor = DRAW_COLOR_IN_VERTEX_COLOR ? ownColor * instanceColor : ownColor;
    if (TEXTURES != 0 || SHADING == CUSTOM) {
        uvs = vec4(HAS_UV0 ? ownUvs.xy : vec2(0.0), HAS_UV1 ? ownUvs.zw : vec2(0.0));
    }
    if (SHADING != UNLIT || WORLD_TEXTURES != 0 || CLIP_PLANES != 0 || FOG != NO_FOG) {
        viewPositionAndFog = vec4(inView, FOG_PER_VERTEX ? fogFactor(inView) : 1.0);
    }
    if (CLIP_PLANES > 0) keptByFirstPlanes = keptByPlanes(0, inView);
    if (CLIP_PLANES > 4) keptByLastPlanes = keptByPlanes(4, inView);
    if (SHADING != UNLIT && HAS_NORMALS) {
        mat3 axes = transpose(mat3(modelViewRows));
        vec3 extent = abs(axes[0]) + abs(axes[1]) + abs(axes[2]);
        axes /= max(extent.x + extent.y + extent.z, 1e-36);
        // The cofactors turn normals as the inverse transpose does, and exist for a flattened mesh too.
        mat3 cofactors = mat3(cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1]));
        float handedness = dot(axes[0], cofactors[0]) < -1e-6 * length(axes[0]) * length(cofactors[0]) ? -1.0 : 1.0;
        viewNormal = transformDirection(cofactors, ownNormal) * handedness;
        if (USES_TANGENTS) viewTangent = vec4(transformDirection(axes, tangent.xyz), tangent.w * handedness);
    }
}
