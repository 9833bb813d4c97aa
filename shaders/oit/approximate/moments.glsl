// Moment-based order-independent transparency (Münstermann, Krumpen, Klein and Peters, 2018).
//
// Optical depth adds up in any order. GATHER sums it with the powers of each fragment's depth: four
// or six moments of how it is spread along the pixel's ray. WEIGH then bounds how much of it lies
// in front of each fragment, and weights the fragment by what that lets through.
//
// The bound comes from the one distribution that has these moments, a point at the fragment's depth
// and two or three points more. With H the Hankel matrix of the moments and v(z) = (1, z, z², ...),
// the other points are the roots of v(z)·H⁻¹·v(depth), and a point's mass is 1 / (v(z)·H⁻¹·v(z)).
#version 450
#extension GL_EXT_control_flow_attributes : require
#pragma entry surface moments_gather GATHER
#pragma entry surface moments_gather_ms GATHER PER_SAMPLE
#pragma entry surface moments_weigh WEIGH
#pragma entry surface moments_weigh_ms WEIGH PER_SAMPLE

#include "shading.glsl"
#include "weighted_average.glsl"

layout(constant_id = 0) const bool SIX_MOMENTS = true;

#ifdef GATHER
layout(location = 0) out vec4 firstFour;
layout(location = 1) out vec4 totalAndLastTwo;

void main() {
    float amount = opticalDepth(shadeLayer().blocked).a, z = 2.0 * warpedDepth() - 1.0, square = z * z;
    vec4 powers = vec4(z, square, square * z, square * square);
    firstFour = powers * amount;
    totalAndLastTwo = vec4(1.0, powers.zw * square, 0.0) * amount;
}
#endif

#ifdef WEIGH
layout(set = 0, binding = 1) uniform FrameImage firstFour;
layout(set = 0, binding = 2) uniform FrameImage totalAndLastTwo;

layout(location = 0) out vec4 weightedSum;
layout(location = 1) out vec4 depthSum;

// The paper's figures for 32-bit sums: the share of a fragment's own point that counts as in front,
// and the pull toward well-behaved moments that makes up for rounding.
const float OVERESTIMATION = 0.25;
const float PULL_OF_FOUR = 5e-7, PULL_OF_SIX = 5e-6;

// The coefficients of the polynomials that are orthonormal under the moments, so H⁻¹ = basis·basisᵀ.
mat4 basis = mat4(0.0);

void orthonormalize(float b[7]) {
    mat4 hankel = mat4(1.0, b[1], b[2], b[3], b[1], b[2], b[3], b[4], b[2], b[3], b[4], b[5], b[3], b[4], b[5], b[6]);
    [[unroll]] for (int degree = 0; degree < 4; degree++) {
        if (degree == 3 && !SIX_MOMENTS) break;
        vec4 polynomial = mat4(1.0)[degree];
        [[unroll]] for (int lower = 0; lower < degree; lower++) {
            polynomial -= basis[lower] * dot(basis[lower], hankel * polynomial);
        }
        basis[degree] = polynomial * inversesqrt(max(dot(polynomial, hankel * polynomial), 1e-9));
    }
}

vec4 inBasis(float z) {
    return vec4(1.0, z, z * z, z * z * z) * basis;
}

float massAt(float z) {
    vec4 values = inBasis(clamp(z, -1e3, 1e3));
    return 1.0 / dot(values, values);
}

float awayFromZero(float value, float least) {
    return value < 0.0 ? min(value, -least) : max(value, least);
}

// Of c.x + c.y·z + c.z·z², in the form that survives a tiny c.z.
vec2 quadraticRoots(vec3 c) {
    float root = sqrt(max(c.y * c.y - 4.0 * c.z * c.x, 0.0));
    float large = awayFromZero(-0.5 * (c.y + (c.y < 0.0 ? -root : root)), 1e-20);
    return vec2(large / awayFromZero(c.z, 1e-20), c.x / large);
}

// All three are real. The outermost comes from the cosine formula, and is divided out for the rest.
vec3 cubicRoots(vec4 c) {
    vec3 monic = c.xyz / awayFromZero(c.w, 1e-5 * length(c));
    float middle = -monic.z / 3.0, radius = sqrt(max(middle * middle - monic.y / 3.0, 1e-12));
    float atMiddle = monic.x + middle * (monic.y + middle * (monic.z + middle));
    float side = middle < 0.0 ? -1.0 : 1.0;
    float cosine = clamp(-side * atMiddle / (2.0 * radius * radius * radius), -1.0, 1.0);
    float outer = middle + side * 2.0 * radius * cos(acos(cosine) / 3.0);
    float product = -monic.x / outer;
    return vec3(outer, quadraticRoots(vec3(product, (product - monic.y) / outer, 1.0)));
}

float shareInFront(float z, vec4 low, vec2 high) {
    low = SIX_MOMENTS ? mix(low, vec4(0.0, 0.48, 0.0, 0.451), PULL_OF_SIX) : mix(low, vec4(0.0, 0.375, 0.0, 0.375), PULL_OF_FOUR);
    high = mix(high, vec2(0.0, 0.45), PULL_OF_SIX);
    orthonormalize(float[](1.0, low.x, low.y, low.z, low.w, high.x, high.y));
    vec4 kernel = normalize(basis * inBasis(z));
    vec3 points = SIX_MOMENTS ? cubicRoots(kernel) : vec3(quadraticRoots(kernel.xyz), 2.0);
    float share = OVERESTIMATION * massAt(z);
    [[unroll]] for (int at = 0; at < 3; at++) share += points[at] < z ? massAt(points[at]) : 0.0;
    return share >= 0.0 ? min(share, 1.0) : 0.0;
}

void main() {
    Layer layer = shadeLayer();
    vec4 low = FETCH(firstFour), rest = FETCH(totalAndLastTwo);
    float total = max(rest.x, 1e-20);
    float inFront = total * shareInFront(2.0 * warpedDepth() - 1.0, low / total, rest.yz / total);
    addToAverage(layer, exp(-min(inFront, 40.0)), weightedSum, depthSum);
}
#endif
