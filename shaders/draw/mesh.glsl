// The vertex shader of every draw.
#version 450
#pragma entry vertex mesh VERTEX

#include "material.glsl"
#include "fog.glsl"
#include "hull.glsl"
#include "vertex.glsl"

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

const bool USES_TANGENTS = HAS_TANGENTS && (SHADING == CUSTOM || (TEXTURES >> NORMAL_MAP & 1u) != 0u);
const bool SORTS_BY_POSITION = SORT_DEPTH_SOURCE == DEPTH_FROM_POSITION || SORT_DEPTH_SOURCE == DEPTH_FROM_SNAPPED_POSITION;

// Peeling compares depths from different pipelines bit for bit.
invariant gl_Position, viewPositionAndFog;

vec3 toView(vec3 point) {
    return vec4(point, 1.0) * modelViewRows;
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
    if (CLIP_PLANES > 0) clipAgainst(0, modelViewRows, position, inView, firstClipDistances, keptByFirstPlanes);
    if (CLIP_PLANES > 4) clipAgainst(4, modelViewRows, position, inView, lastClipDistances, keptByLastPlanes);
    if (USES_NORMALS && HAS_NORMALS) {
        Directions directions = directionsOf(modelViewRows);
        viewNormal = transformNormal(directions, ownNormal);
        if (USES_TANGENTS) viewTangent = transformTangent(directions, tangent);
    }
}
