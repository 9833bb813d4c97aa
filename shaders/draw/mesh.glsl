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
// For a joined line: the far end of the segment that joins it here, and in w, 1 if there is one, plus 2 if
// its other end is joined. For a triangle: in x, the number of its face.
layout(location = JOINT_INPUT) in vec4 jointOrFace;

layout(location = 10) in mat3x4 modelViewRows;
layout(location = 13) in vec4 instanceColor;
// Its place in the order of submission, and where its faces start in faceTable.
layout(location = 14) in uvec2 instanceNumbers;

// For each face of each instance, the place in this table of five floats: the first three of facePlane, and
// how far the depth buffer's depth is moved, as a constant and a multiple of 1 / w. The place is 0 for a face
// that shares no plane.
layout(set = 1, binding = 2) readonly buffer FaceTable {
    uint faceTable[];
};

// A vertex is on a clip plane if it is nearer to it than this share of the numbers that place it.
const float CLIP_TOLERANCE = 1.0 / 524288.0;

const bool USES_TANGENTS = HAS_TANGENTS && (SHADING == CUSTOM || (TEXTURES >> NORMAL_MAP & 1u) != 0u);
const bool SORTS_BY_POSITION = SORT_DEPTH_SOURCE == DEPTH_FROM_POSITION || SORT_DEPTH_SOURCE == DEPTH_FROM_SNAPPED_POSITION;

// Peeling compares depths from different pipelines bit for bit.
invariant gl_Position, viewPositionAndFog;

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

// The distances from four clip planes. A plane that is not in use is all zeros, and keeps everything.
void clipAgainst(uint first, vec3 inView, out vec4 distances, out vec4 kept) {
    mat4 planes = mat4(surface.clipPlanes[first], surface.clipPlanes[first + 1], surface.clipPlanes[first + 2],
                       surface.clipPlanes[first + 3]);
    mat3x4 sizes = mat3x4(abs(modelViewRows[0]), abs(modelViewRows[1]), abs(modelViewRows[2]));
    vec3 terms = vec4(abs(position), 1.0) * sizes;
    distances = vec4(inView, 1.0) * planes;
    bvec4 isOnPlane = lessThanEqual(abs(distances), vec4(CLIP_TOLERANCE * max(terms.x, max(terms.y, terms.z))));
    vec4 keepsOwnFaces = vec4(uvec4(~surface.planesDroppingOwnFaces >> first) >> uvec4(0, 1, 2, 3) & 1u);
    kept = mix(step(0.0, distances), keepsOwnFaces, isOnPlane);
    distances = mix(distances, vec4(0.0), isOnPlane);
}

float faceValue(uint place) {
    return uintBitsToFloat(faceTable[place]);
}

void main() {
    vec3 inView = toView(position);
    vec4 clip = toClip(inView);
    vec4 ownColor = clamp(color, 0.0, 1.0), ownUvs = vec4(uv0, uv1);
    vec3 ownNormal = normal;
    if (HULL != NO_HULL) {
        vec4 next = toClip(toView(nextPosition));
        float hidden = HULL == LINE_HULL ? hiddenShare(clip, next) : 0.0;
        vec4 previous = toClip(toView(HAS_JOINTS ? jointOrFace.xyz : previousPositionOrNextColor.xyz));
        vec2 pixels = hullOffset(clip, next, previous, notEqual(uvec2(jointOrFace.ww) & uvec2(1, 2), uvec2(0)));
        if (hidden > 0.0) {
            inView = mix(inView, toView(nextPosition), hidden);
            ownColor = mix(ownColor, clamp(previousPositionOrNextColor, 0.0, 1.0), hidden);
            ownUvs = mix(ownUvs, tangent, hidden);
            ownNormal = mix(ownNormal, nextNormal, hidden);
            clip = visibleEnd(clip, next);
        }
        clip.xy += pixels / frame.viewport.zw * clip.w;
    }
    if (HAS_SCREEN_OFFSET) clip.xy += surface.screenOffset / frame.viewport.zw * clip.w;
    vec4 plane = vec4(0.0, 0.0, sortDepthAt(inView, clip.w), 0.0);
    if (HAS_FACES) {
        uint place = faceTable[instanceNumbers.y + uint(jointOrFace.x)];
        if (place != 0) {
            plane = vec4(faceValue(place), faceValue(place + 1), faceValue(place + 2), 1.0);
            clip.z += faceValue(place + 3) * clip.w + faceValue(place + 4);
        }
    }
    gl_Position = clip;

    if (HAS_FACES || SORTS_BY_POSITION) facePlane = plane;
    if (!DRAW_COLOR_IN_VERTEX_COLOR) drawColor = instanceColor;
    // By primitive, meshes are laid out so that each triangle's first vertex rises with its number.
    if (NUMBERING != UNNUMBERED) submissionOrder = instanceNumbers.x + (NUMBERING == BY_PRIMITIVE ? gl_VertexIndex : 0);
    if (HAS_COLORS) vertexColor = DRAW_COLOR_IN_VERTEX_COLOR ? ownColor * instanceColor : ownColor;
    if (TEXTURES != 0 || SHADING == CUSTOM) {
        uvs = vec4(HAS_UV0 ? ownUvs.xy : vec2(0.0), HAS_UV1 ? ownUvs.zw : vec2(0.0));
    }
    if (USES_NORMALS || WORLD_TEXTURES != 0 || CLIP_PLANES != 0 || FOG != NO_FOG || SORTS_BY_POSITION) {
        viewPositionAndFog = vec4(inView, FOG_PER_VERTEX ? fogFactor(inView) : 1.0);
    }
    if (CLIP_PLANES > 0) clipAgainst(0, inView, firstClipDistances, keptByFirstPlanes);
    if (CLIP_PLANES > 4) clipAgainst(4, inView, lastClipDistances, keptByLastPlanes);
    if (USES_NORMALS && HAS_NORMALS) {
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
