// Transforms, clips and culls triangles as the hardware would, and writes a record for each that may cover a sample.
// The first entry only marks the few that leave the view, and the second clips those.
#version 450
#extension GL_EXT_control_flow_attributes : require
#pragma entry compute binned_setup
#pragma entry compute binned_clip CLIPS

#include "binned_scene.glsl"
#include "binned_edges.glsl"
#include "binned_footprint.glsl"
#include "fog.glsl"
#include "vertex.glsl"

layout(local_size_x = 8, local_size_x_id = WORKGROUP_SIZE_ID) in;

// A mesh begins with these words: the place of each input by its location, that of its indices, and its triangles.
#pragma export
const uint MESH_INDICES = 10, MESH_TRIANGLES = 11, MESH_HEADER_WORDS = 12;
const uint POSITION_INPUT = 0;

layout(set = 0, binding = 4) readonly buffer Meshes {
    uint meshes[];
};
layout(set = 0, binding = 1) writeonly buffer WrittenRecords {
    uvec4 writtenRecords[];
};
// As `faceTable` of mesh.glsl, from `bins.facesAt` on.
layout(set = 1, binding = 1) readonly buffer Faces {
    uint faces[];
};

const float DEPTH_UNIT = 1.0 / 16777216.0;
// Values of VkCompareOp.
const uint LESS_OR_EQUAL = 3;

Instance instance;
mat3x4 modelView;

// The triangle at hand.
uint triangle;
uvec3 indices;
mat3 inView;
mat3x4 clipDistances[2];
uint sharedPlane;

// A corner of what is drawn, with its shares of the triangle's second and third vertex.
struct Corner {
    vec4 clip;
    vec2 shares;
};

vec4 vertexInput(uint location, uint floats, uint vertex) {
    uint at = meshes[instance.mesh + location] + floats * indices[vertex];
    vec4 value = vec4(0.0);
    [[unroll]] for (uint part = 0; part < floats; part++) value[part] = uintBitsToFloat(meshes[at + part]);
    return value;
}

mat3x4 vertexInputs(uint location, uint floats, vec4 absent) {
    if (!HAS_INPUT(location)) return mat3x4(absent, absent, absent);
    return mat3x4(vertexInput(location, floats, 0), vertexInput(location, floats, 1), vertexInput(location, floats, 2));
}

float faceValue(uint part) {
    return uintBitsToFloat(faces[bins.facesAt + sharedPlane + part]);
}

// Returns false if a clip plane drops the whole triangle.
bool transformTriangle(out Corner corners[3]) {
    uint at = meshes[instance.mesh + MESH_INDICES] + 3 * triangle;
    indices = uvec3(meshes[at], meshes[at + 1], meshes[at + 2]);
    sharedPlane = 0;
    vec2 bias = vec2(0.0);
    if (HAS_INPUT(JOINT_INPUT)) {
        sharedPlane = faces[bins.facesAt + instance.firstFace + uint(vertexInput(JOINT_INPUT, 1, 0).x)];
        if (sharedPlane != 0) bias = vec2(faceValue(3), faceValue(4));
    }
    mat3 inMesh;
    [[unroll]] for (uint vertex = 0; vertex < 3; vertex++) {
        inMesh[vertex] = vertexInput(POSITION_INPUT, 3, vertex).xyz;
        inView[vertex] = vec4(inMesh[vertex], 1.0) * modelView;
        // Triangles must agree on the vertices that they share, whichever entry and corner they have them in.
        precise vec4 clip = toClip(inView[vertex]);
        if (HAS_SCREEN_OFFSET) clip.xy += surface.screenOffset / frame.viewport.zw * clip.w;
        clip.z += bias.x * clip.w + bias.y;
        corners[vertex] = Corner(clip, vec2(vertex == 1, vertex == 2));
    }
    bool isKept = true;
    [[unroll]] for (uint four = 0; four < 2; four++) {
        clipDistances[four] = mat3x4(0.0);
        if (CLIP_PLANES <= 4 * four) continue;
        mat3x4 kept;
        [[unroll]] for (uint vertex = 0; vertex < 3; vertex++) {
            clipAgainst(4 * four, modelView, inMesh[vertex], inView[vertex], clipDistances[four][vertex], kept[vertex]);
        }
        isKept = isKept && !any(equal(kept[0] + kept[1] + kept[2], vec4(0.0)));
    }
    return isKept;
}

// From the near and the far plane, and from the view's four sides.
float distanceInside(vec4 clip, uint plane) {
    if (plane < 2 && materials[material].clampsDepth) return 1.0;
    if (plane < 2) return (plane == 0) != REVERSED_DEPTH ? clip.z : clip.w - clip.z;
    return clip.w + (plane < 4 ? clip.x : clip.y) * (plane % 2 == 0 ? 1.0 : -1.0);
}

vec4 valueAt(mat3x4 values, Corner corner) {
    return values[0] + (values[1] - values[0]) * corner.shares.x + (values[2] - values[0]) * corner.shares.y;
}

mat3x4 atCorners(mat3x4 values, Corner corners[3]) {
#ifdef CLIPS
    return mat3x4(valueAt(values, corners[0]), valueAt(values, corners[1]), valueAt(values, corners[2]));
#else
    return values;
#endif
}

void writeVarying(inout uint at, mat3x4 values, Corner corners[3]) {
    values = atCorners(values, corners);
    writtenRecords[at++] = floatBitsToUint(values[0]);
    writtenRecords[at++] = floatBitsToUint(values[1] - values[0]);
    writtenRecords[at++] = floatBitsToUint(values[2] - values[0]);
}

void writeVaryings(uint at, Corner corners[3]) {
    if (hasFlatColor()) {
        vec4 color = instance.color;
        // Without the varying, each triangle's vertices have one colour.
        if (!hasVarying(COLOR_VARYING) && HAS_INPUT(COLOR_INPUT)) color *= clamp(vertexInput(COLOR_INPUT, 4, 0), 0.0, 1.0);
        writtenRecords[at++] = floatBitsToUint(color);
    }
    if (hasVarying(COLOR_VARYING)) {
        mat3x4 colors = vertexInputs(COLOR_INPUT, 4, vec4(1.0));
        vec4 tint = SAMPLES == 1 ? instance.color : vec4(1.0);
        [[unroll]] for (uint vertex = 0; vertex < 3; vertex++) colors[vertex] = clamp(colors[vertex], 0.0, 1.0) * tint;
        writeVarying(at, colors, corners);
    }
    if (hasVarying(POSITION_VARYING)) {
        mat3x4 positions = mat3x4(inView);
        if (FOG_PER_VERTEX) {
            for (uint vertex = 0; vertex < 3; vertex++) positions[vertex].w = fogFactor(inView[vertex]);
        }
        writeVarying(at, positions, corners);
    }
    if (hasVarying(NORMAL_VARYING)) {
        Directions directions = directionsOf(modelView);
        mat3x4 normals = vertexInputs(NORMAL_INPUT, 3, vec4(0.0));
        [[unroll]] for (uint vertex = 0; vertex < 3; vertex++) {
            normals[vertex].xyz = transformNormal(directions, normals[vertex].xyz);
        }
        writeVarying(at, normals, corners);
        if (hasVarying(TANGENT_VARYING)) {
            mat3x4 tangents = vertexInputs(TANGENT_INPUT, 4, vec4(0.0));
            [[unroll]] for (uint vertex = 0; vertex < 3; vertex++) {
                tangents[vertex] = transformTangent(directions, tangents[vertex]);
            }
            writeVarying(at, tangents, corners);
        }
    }
    if (hasVarying(UV_VARYING)) {
        mat3x4 both = vertexInputs(UV0_INPUT, 2, vec4(0.0)), second = vertexInputs(UV1_INPUT, 2, vec4(0.0));
        [[unroll]] for (uint vertex = 0; vertex < 3; vertex++) both[vertex].zw = second[vertex].xy;
        writeVarying(at, both, corners);
    }
    if (hasVarying(FIRST_CLIP_VARYING)) writeVarying(at, clipDistances[0], corners);
    if (hasVarying(LAST_CLIP_VARYING)) writeVarying(at, clipDistances[1], corners);
}

// `points` are from `bins.center`. It takes differences, so that equal values give exactly that value everywhere.
vec3 planeThrough(mat3x2 points, vec3 values) {
    precise vec2 u = points[1] - points[0], v = points[2] - points[0], rise = values.yz - values.x;
    precise vec2 slope = vec2(rise.x * v.y - rise.y * u.y, rise.y * u.x - rise.x * v.x) / (u.x * v.y - u.y * v.x);
    slope = mix(vec2(0.0), slope, bvec2(abs(slope.x) + abs(slope.y) < 1e30));
    precise float value = values.x - (slope.x * points[0].x + slope.y * points[0].y);
    return vec3(slope, value);
}

float steepest(vec3 plane) {
    return max(abs(plane.x), abs(plane.y));
}

// That of the true triangle, as in sort_depth.glsl.
vec3 sortPlane(mat3x2 points, vec3 depths, Corner corners[3]) {
    mat3x4 positions = atCorners(mat3x4(inView), corners);
    vec3 values;
    [[unroll]] for (uint corner = 0; corner < 3; corner++) {
        values[corner] = sortDepthAt(positions[corner].xyz, corners[corner].clip.w);
    }
    if (SCREEN_SPACE) values = depths * frame.depthToSortDepth.x + frame.depthToSortDepth.y;
    vec3 plane = planeThrough(points, values);
    if (sharedPlane != 0) plane = vec3(faceValue(0), faceValue(1), faceValue(2));
    if (ADJUSTS_DEPTH) {
        float unit = DEPTH_UNIT * max(abs(frame.depthToSortDepth.x), 2.0 * abs(sharedPlane != 0 ? plane.z : values.x));
        plane.z += surface.depthOffset.x * steepest(plane) + surface.depthOffset.y * unit;
    }
    return plane;
}

// What the depth test compares. It is moved by the rounding error, so that a depth which the hardware would find
// equal passes or fails as an equal one does.
vec3 depthPlane(mat3x2 points, vec3 depths) {
    vec3 plane = planeThrough(points, depths);
    float largest = max(max(abs(depths.x), abs(depths.y)), max(abs(depths.z), 1e-30));
    if (ADJUSTS_DEPTH) {
        float unit = bins.depthStep > 0.0 ? bins.depthStep : exp2(floor(log2(largest)) - 23.0);
        plane.z += (surface.depthOffset.x * steepest(plane) + surface.depthOffset.y * unit) * (REVERSED_DEPTH ? -1.0 : 1.0);
    }
    float tolerance = 0.5 * bins.depthStep + DEPTH_UNIT * largest;
    uint compare = materials[material].depthCompare;
    plane.z += compare == LESS_OR_EQUAL || compare == GREATER ? -tolerance : tolerance;
    return plane;
}

void writeFootprint(uint record, Outline outline, float left, float right) {
    ivec2 rows = rowsOf(outline), box = tilesBetween(left, right, bins.tiles.x);
    uint first = rows.x * bins.tiles.x + box.x;
    uvec2 bits = uvec2(0);
    if (max(rows.y - rows.x, box.y - box.x) >= FOOTPRINT_SIDE) {
        writtenGeometry[bins.largeAt + atomicAdd(writtenGeometry[LARGE_COUNT], 1)] = record;
        rows.y = -1;
    }
    for (int row = rows.x; row <= rows.y; row++) {
        ivec2 columns = columnsIn(outline, row);
        columns = ivec2(max(columns.x, box.x), min(columns.y, box.y)) - box.x;
        uint inRow = mix(0u, (2u << columns.y) - (1u << columns.x), columns.x <= columns.y) << (row - rows.x & 3) * 8;
        bits |= mix(uvec2(0, inRow), uvec2(inRow, 0), bvec2(row - rows.x < 4));
    }
    uint at = bins.footprintsAt + record * FOOTPRINT_WORDS;
    writtenGeometry[at] = first;
    writtenGeometry[at + 1] = bits.x;
    writtenGeometry[at + 2] = bits.y;
    while ((bits.x | bits.y) != 0u) atomicAdd(writtenGeometry[bins.cursorsAt + takeTile(first, bits)], 1);
}

// Whether the rasteriser interpolates depth between the snapped corners.
layout(constant_id = 33) const bool SNAPS_DEPTH = true;

void writeRecord(Corner corners[3], uint piece) {
    mat3x2 points, snapped;
    vec3 depths;
    [[unroll]] for (uint corner = 0; corner < 3; corner++) {
        precise vec3 divided = corners[corner].clip.xyz * (1.0 / corners[corner].clip.w);
        precise vec2 point = divided.xy * frame.viewport.zw;
        precise vec2 onGrid = roundEven((point + bins.center) * bins.subpixelSteps) / bins.subpixelSteps;
        points[corner] = point;
        snapped[corner] = onGrid;
        depths[corner] = divided.z;
    }
    vec2 u = snapped[1] - snapped[0], v = snapped[2] - snapped[0];
    precise float area = u.x * v.y - u.y * v.x;
    bool isFront = (area < 0.0) != ((instance.flags & IS_MIRRORED) != 0u);
    vec2 low = min(snapped[0], min(snapped[1], snapped[2])), high = max(snapped[0], max(snapped[1], snapped[2]));
    vec2 columns = pixelsBetween(low.x, high.x), rows = pixelsBetween(low.y, high.y);
    bool isCulled = (instance.flags & (isFront ? CULLS_FRONT : CULLS_BACK)) != 0u;
    // A corner that is not finite fails the test of the area.
    if (isCulled || !(abs(area) > 0.0 && abs(area) < 1e30) || columns.x > columns.y || rows.x > rows.y) return;

    uint record = atomicAdd(writtenGeometry[RECORD_COUNT], 1);
    if (record >= bins.recordCapacity) return;
    uint at = recordAt(record);
    vec2 ratios = corners[0].clip.w / vec2(corners[1].clip.w, corners[2].clip.w);
    int rank = rankOf(instance.firstTriangle + triangle, piece, (isFront ? 0 : BACK_FLAG) | (IS_FILTER ? FILTER_FLAG : 0));
    mat3x2 depthPoints = points;
    if (SNAPS_DEPTH) depthPoints = snapped - mat3x2(bins.center, bins.center, bins.center);
    writtenRecords[at + FIRST_CORNERS] = floatBitsToUint(vec4(snapped[0], snapped[1]));
    writtenRecords[at + LAST_CORNER] = floatBitsToUint(vec4(snapped[2], ratios));
    writtenRecords[at + SORT_PLANE] = uvec4(floatBitsToUint(sortPlane(points, depths, corners)), rank);
    if (HAS_DEPTH_PLANE) writtenRecords[at + DEPTH_PLANE] = uvec4(floatBitsToUint(depthPlane(depthPoints, depths)), material);
    writeVaryings(at + COLOR_VECTOR, corners);
    vec2 origin = vec2(bins.origin);
    writeFootprint(record, outlineOf(snapped[0] - origin, snapped[1] - origin, snapped[2] - origin), low.x - origin.x, high.x - origin.x);
}

#ifdef CLIPS
// Each of the six planes can add a corner.
const uint MAX_CORNERS = 9;

// It always cuts from the corner that is inside, so that two triangles cut the edge that they share at one point.
Corner cut(Corner inside, Corner outside, float within, float beyond) {
    precise float share = within / (within - beyond);
    precise vec4 clip = inside.clip + (outside.clip - inside.clip) * share;
    return Corner(clip, mix(inside.shares, outside.shares, share));
}

// Sutherland and Hodgman's clipping, and then a fan of triangles.
void drawTriangle(Corner corners[3], uint group) {
    Corner polygon[MAX_CORNERS], kept[MAX_CORNERS];
    [[unroll]] for (uint corner = 0; corner < 3; corner++) polygon[corner] = corners[corner];
    uint count = 3;
    [[dont_unroll]] for (uint plane = 0; plane < 6; plane++) {
        uint keptCount = 0;
        // Each edge has two turns: one for its first corner, and one for its crossing.
        [[dont_unroll]] for (uint turn = 0; turn < 2 * count; turn++) {
            Corner from = polygon[turn / 2], to = polygon[(turn / 2 + 1) % count];
            float here = distanceInside(from.clip, plane), there = distanceInside(to.clip, plane);
            bool isInside = here >= 0.0, isWanted = turn % 2 == 0 ? isInside : isInside != (there >= 0.0);
            if (turn % 2 == 1) from = isInside ? cut(from, to, here, there) : cut(to, from, there, here);
            if (isWanted && keptCount < MAX_CORNERS) kept[keptCount++] = from;
        }
        polygon = kept;
        count = keptCount;
    }
    [[dont_unroll]] for (uint piece = 0; piece + 2 < count; piece++) {
        writeRecord(Corner[](polygon[0], polygon[piece + 1], polygon[piece + 2]), piece);
    }
}
#else
void drawTriangle(Corner corners[3], uint group) {
    bool isInside = true, isOutside = false;
    [[unroll]] for (uint plane = 0; plane < 6; plane++) {
        vec3 distances;
        [[unroll]] for (uint corner = 0; corner < 3; corner++) distances[corner] = distanceInside(corners[corner].clip, plane);
        bvec3 isBeyond = lessThan(distances, vec3(0.0));
        isInside = isInside && !any(isBeyond);
        isOutside = isOutside || all(isBeyond);
    }
    if (isInside) writeRecord(corners, 0);
    else if (!isOutside) atomicOr(writtenGeometry[bins.clipFlagsAt + group], 1u << triangle % GROUP_TRIANGLES);
}
#endif

void findInstance(uint group) {
    uint low = bins.instancesAt, high = low + bins.instanceCount - 1;
    while (low < high) {
        uint middle = (low + high + 1) / 2;
        bool isBefore = instances[middle].firstGroup <= group;
        low = isBefore ? middle : low;
        high = isBefore ? high : middle - 1;
    }
    instance = instances[low];
    material = instance.material;
    modelView = mat3x4(instance.modelViewRows[0], instance.modelViewRows[1], instance.modelViewRows[2]);
}

void main() {
    uint group = gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
    if (group >= bins.groupCount) return;
#ifdef CLIPS
    uint wanted = geometry[bins.clipFlagsAt + group];
    if (wanted == 0u) return;
#else
    const uint wanted = ~0u;
#endif
    findInstance(group);
    uint first = (group - instance.firstGroup) * GROUP_TRIANGLES;
    uint count = min(meshes[instance.mesh + MESH_TRIANGLES] - first, GROUP_TRIANGLES);
    [[dont_unroll]] for (uint start = 0; start < count; start += LANES) {
        uint own = start + gl_LocalInvocationIndex;
        triangle = first + own;
        Corner corners[3];
        if (own < count && (wanted >> own & 1u) != 0u && transformTriangle(corners)) drawTriangle(corners, group);
    }
}
