// What the vertex shader and the shading function share.
#ifndef SURFACE_GLSL
#define SURFACE_GLSL
#include "common.glsl"

#pragma export
const uint UNLIT = 0, LIT = 1, DIFFUSE = 2, SPECULAR = 3, LIT_BEFORE_TEXTURING = 4, CUSTOM = 5;
#pragma export
const uint AS_WRITTEN = 0, ALPHA = 1, PREMULTIPLIED = 2, ADDITIVE = 3, MULTIPLY = 4, GLASS_FILTER = 5, GLASS_LIGHT = 6;
#pragma export
const uint NO_FOG = 0, LINEAR_FOG = 1, EXP_FOG = 2, EXP2_FOG = 3, HEIGHT_FOG = 4;
#pragma export
const uint NO_STIPPLE = 0, STIPPLE_BITS = 1, STIPPLE_DITHER = 2;
#pragma export
const uint NO_HULL = 0, POINT_HULL = 1, LINE_HULL = 2, TRIANGLE_HULL = 3;
#pragma export
const uint UNNUMBERED = 0, BY_DRAW = 1, BY_PRIMITIVE = 2;
#pragma export
const uint DEPTH_FROM_Z = 0, DEPTH_FROM_W = 1, DEPTH_FROM_POSITION = 2, DEPTH_FROM_SNAPPED_POSITION = 3;
// Values of VkCompareOp.
const uint GREATER = 4, GREATER_OR_EQUAL = 6, ALWAYS = 7;
// The locations of the vertex inputs that a mesh may lack.
const uint NORMAL_INPUT = 1, TANGENT_INPUT = 2, UV0_INPUT = 3, UV1_INPUT = 4, COLOR_INPUT = 5, JOINT_INPUT = 9;

layout(constant_id = 6) const uint SHADING = UNLIT;
layout(constant_id = 7) const uint TEXTURES = 0;  // a bit for each slot in use
layout(constant_id = 8) const uint WORLD_TEXTURES = 0;  // the slots whose coordinates are positions
layout(constant_id = 9) const uint SECOND_UV_TEXTURES = 0;
layout(constant_id = 10) const uint COMBINES = 0;  // how each texture layer is combined: see texturing.glsl
layout(constant_id = 11) const uint ALPHA_COMPARE = ALWAYS;  // VkCompareOp: bits for <, = and >
layout(constant_id = 12) const uint STIPPLE = NO_STIPPLE;
layout(constant_id = 13) const uint CLIP_PLANES = 0;
layout(constant_id = 14) const uint FOG = NO_FOG;
layout(constant_id = 15) const bool FOG_PER_VERTEX = false;
layout(constant_id = 16) const bool SCREEN_SPACE = false;
layout(constant_id = 17) const bool SMOOTH = false;
layout(constant_id = 18) const bool ALPHA_TO_COVERAGE = false;
layout(constant_id = 19) const uint BLEND = AS_WRITTEN;
layout(constant_id = 20) const uint ATTRIBUTES = 0;  // a bit for the location of each input that the mesh has
layout(constant_id = 21) const uint HULL = NO_HULL;
layout(constant_id = 22) const uint NUMBERING = UNNUMBERED;
layout(constant_id = 23) const bool IGNORES_ALPHA = false;
layout(constant_id = 24) const bool HAS_OPACITY = false;  // if not, drawColor has it
layout(constant_id = 26) const uint SORT_DEPTH_SOURCE = DEPTH_FROM_Z;
layout(constant_id = 27) const bool ADJUSTS_DEPTH = false;  // by polygon offset or by depth clamp
layout(constant_id = 28) const bool HAS_RIM = false;
layout(constant_id = 29) const bool HAS_SCREEN_OFFSET = false;

const bool IS_FILTER = BLEND == MULTIPLY || BLEND == GLASS_FILTER;
const bool IS_GLASS = BLEND == GLASS_FILTER || BLEND == GLASS_LIGHT;
const bool HAS_NORMALS = (ATTRIBUTES >> NORMAL_INPUT & 1u) != 0u;
const bool HAS_TANGENTS = (ATTRIBUTES >> TANGENT_INPUT & 1u) != 0u && HULL != LINE_HULL;
const bool HAS_UV0 = (ATTRIBUTES >> UV0_INPUT & 1u) != 0u;
const bool HAS_UV1 = (ATTRIBUTES >> UV1_INPUT & 1u) != 0u;
const bool HAS_COLORS = (ATTRIBUTES >> COLOR_INPUT & 1u) != 0u;
// One input has a wide line's joint, or the number of a triangle's face.
const bool HAS_JOINTS = (ATTRIBUTES >> JOINT_INPUT & 1u) != 0u && HULL == LINE_HULL;
const bool HAS_FACES = (ATTRIBUTES >> JOINT_INPUT & 1u) != 0u && HULL != LINE_HULL;
const bool USES_NORMALS = SHADING != UNLIT || HAS_RIM;

// Vertex colours need clamping only where they are extrapolated: with multisampling or smooth edges.
// Otherwise the vertex shader multiplies the draw's colour in, which saves a varying.
const bool DRAW_COLOR_IN_VERTEX_COLOR = HAS_COLORS && SAMPLES == 1 && !SMOOTH;

struct Light {
    vec3 direction;
    float softness;
    vec3 color;
    float inverseRangeSquared;
    vec3 position;
    bool hasPosition;
    vec2 cone;  // the scale and offset that take the cosine from the axis to 0..1
};

layout(set = 1, binding = 0) uniform Frame {
    mat4 projection;
    mat4 screenProjection;
    mat4 viewToWorld;
    vec4 viewport;  // its middle, and half its size
    vec3 sky;
    uint lightCount;
    vec3 horizon;
    bool orthographic;
    vec3 ground;
    bool fogIsRadial;
    vec2 fogParameters;  // linear: (end, 1 / (end - start)); exp and exp2: (density)
    uint fogKnotCount;
    float handedness;  // -1 where the picture is mirrored
    vec2 depthToSortDepth;  // a scale and an offset
    float sortOrigin;  // the distance at which an orthographic sort depth is 0
    Light lights[16];
} frame;

vec2 onScreen(vec4 clip) {
    return clip.xy / clip.w * frame.viewport.zw + frame.viewport.xy;
}

// The sort depth of a point in view space, whose clip coordinate is `w`: see sort_depth.glsl.
float sortDepthAt(vec3 position, float w) {
    precise float depth = frame.orthographic ? -position.z - frame.sortOrigin : -1.0 / w;
    return depth;
}

// A compute shader has no rasteriser. With COMPUTE it brings its own varyings, and its own form of each
// macro below: see shaders/oit/binned/binned_shading.glsl.
#ifndef COMPUTE
#ifdef VERTEX
#define VARYING out
#else
#define VARYING in
#endif

// mesh.glsl writes a varying only if the draw reads it, so that the others can be removed.
// The colour is flat, so that a constant alpha meets the alpha test and the blender without rounding.
layout(location = 0) flat VARYING vec4 drawColor;
#pragma export
const uint SUBMISSION_ORDER_LOCATION = 1;
layout(location = SUBMISSION_ORDER_LOCATION) flat VARYING uint submissionOrder;
layout(location = 2) VARYING vec4 vertexColor;
layout(location = 3) VARYING vec4 viewPositionAndFog;
layout(location = 4) VARYING vec3 viewNormal;
layout(location = 5) VARYING vec4 viewTangent;
layout(location = 6) VARYING vec4 uvs;
// The corners of a smooth primitive, in pixels. z of the last is 0 where it has no outline.
layout(location = 7) flat VARYING vec4 outlineStart;
layout(location = 8) flat VARYING vec3 outlineEnd;

// 1 at a vertex that a clip plane keeps, so 0 all over a primitive that it drops. Snapping can make a sliver
// cover a sample far outside its true shape, where its distance may be on the side that is kept.
layout(location = 9) VARYING vec4 keptByFirstPlanes;
layout(location = 10) VARYING vec4 keptByLastPlanes;
layout(location = 11) VARYING vec4 firstClipDistances;
layout(location = 12) VARYING vec4 lastClipDistances;
// If w is 1, the sort depth of the plane that this face shares with others: its change across and down
// a pixel, and its value in the middle of the viewport. Otherwise z is that of the first vertex.
layout(location = 13) flat VARYING vec4 facePlane;

// Shading is at the pixel's centre, however often the shader runs for it.
#ifdef PER_SAMPLE
#define CENTERED(varying) interpolateAtOffset(varying, vec2(0.0))
#else
#define CENTERED(varying) varying
#endif
#define FRAGMENT_PIXEL uvec2(gl_FragCoord.xy)
#define FRAGMENT_IS_FRONT gl_FrontFacing
#define DISCARD discard
// The change of a value across and down a pixel.
#define POSITION_SLOPES mat2x3(dFdx(viewPosition()), dFdy(viewPosition()))
#define COORDINATE_SLOPES(slot, uv) mat2(dFdxFine(uv), dFdyFine(uv))
#define SLOT_IMAGE(slot, image) image
#define FOR_EACH_LIGHT(index) for (uint index = 0; index < frame.lightCount; index++)
#define MAY_HAVE_POSITION(index) true
#endif

#endif
