// What is done to a vertex, by the vertex shader and by the compute rasteriser. It needs material.glsl.

// A vertex is on a clip plane if it is nearer to it than this share of the numbers that place it.
const float CLIP_TOLERANCE = 1.0 / 524288.0;

vec4 toClip(vec3 inView) {
    return SCREEN_SPACE ? frame.screenProjection * vec4(inView, 1.0) : frame.projection * vec4(inView, 1.0);
}

// The distances from four clip planes. A plane that is not in use is all zeros, and keeps everything.
void clipAgainst(uint first, mat3x4 modelView, vec3 inMesh, vec3 inView, out vec4 distances, out vec4 kept) {
    mat4 planes = mat4(surface.clipPlanes[first], surface.clipPlanes[first + 1], surface.clipPlanes[first + 2],
                       surface.clipPlanes[first + 3]);
    mat3x4 sizes = mat3x4(abs(modelView[0]), abs(modelView[1]), abs(modelView[2]));
    vec3 terms = vec4(abs(inMesh), 1.0) * sizes;
    distances = vec4(inView, 1.0) * planes;
    bvec4 isOnPlane = lessThanEqual(abs(distances), vec4(CLIP_TOLERANCE * max(terms.x, max(terms.y, terms.z))));
    vec4 keepsOwnFaces = vec4(uvec4(~surface.planesDroppingOwnFaces >> first) >> uvec4(0, 1, 2, 3) & 1u);
    kept = mix(step(0.0, distances), keepsOwnFaces, isOnPlane);
    distances = mix(distances, vec4(0.0), isOnPlane);
}

// How a mesh's directions turn on their way to view space.
struct Directions {
    mat3 axes;
    // They turn normals as the inverse transpose does, and exist for a flattened mesh too.
    mat3 cofactors;
    float handedness;
};

Directions directionsOf(mat3x4 modelView) {
    mat3 axes = transpose(mat3(modelView));
    vec3 extent = abs(axes[0]) + abs(axes[1]) + abs(axes[2]);
    axes /= max(extent.x + extent.y + extent.z, 1e-36);
    mat3 cofactors = mat3(cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1]));
    bool isMirrored = dot(axes[0], cofactors[0]) < -1e-6 * length(axes[0]) * length(cofactors[0]);
    return Directions(axes, cofactors, isMirrored ? -1.0 : 1.0);
}

vec3 transformDirection(mat3 matrix, vec3 direction) {
    vec3 turned = matrix * direction;
    return turned * inversesqrt(max(dot(turned, turned), 1e-36));
}

vec3 transformNormal(Directions directions, vec3 inMesh) {
    return transformDirection(directions.cofactors, inMesh) * directions.handedness;
}

vec4 transformTangent(Directions directions, vec4 inMesh) {
    return vec4(transformDirection(directions.axes, inMesh.xyz), inMesh.w * directions.handedness);
}
