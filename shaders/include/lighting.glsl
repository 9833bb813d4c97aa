// glTF's metallic-roughness model under the scene's lights and a three-colour environment.
#include "surface.glsl"

struct Reflection {
    vec3 diffuse;
    vec3 specular;
    vec3 entering;  // what would pass through, if the surface were glass
};

// The surroundings at this elevation (-1 to 1), with the horizon blurred over `blur`.
vec3 environment(float elevation, float blur) {
    vec3 above = mix(frame.horizon, frame.sky, clamp(mix(elevation, 0.5 + 0.2 * elevation, blur), 0.0, 1.0));
    return mix(frame.ground, above, smoothstep(-blur, blur, elevation));
}

float fifthPower(float value) {
    float square = value * value;
    return square * square * value;
}

// The light as a distant one, seen from `position`.
Light arriving(Light light, vec3 position) {
    if (!light.hasPosition) return light;
    vec3 toLight = light.position - position;
    float squared = max(dot(toLight, toLight), 1e-30), reach = squared * light.inverseRangeSquared;
    toLight *= inversesqrt(squared);
    float inCone = clamp(dot(toLight, light.direction) * light.cone.x + light.cone.y, 0.0, 1.0);
    light.color *= clamp(1.0 - reach * reach, 0.0, 1.0) * inCone * inCone / squared;
    light.direction = toLight;
    return light;
}

// `position`, and the unit vectors `normal` and `toEye`, are in the lighting's space.
Reflection reflectLight(vec3 color, float metallic, float roughness, float occlusion,
                        vec3 position, vec3 normal, vec3 toEye) {
    vec3 headOn = mix(vec3(0.04), color, metallic), matte = color * (1.0 - metallic);
    float facing = clamp(dot(normal, toEye), 1e-4, 1.0), slope = roughness * roughness;

    // A rough surface gains less at grazing angles, as its facets hide each other.
    vec3 mirrored = headOn + (max(vec3(1.0 - roughness), headOn) - headOn) * fifthPower(1.0 - facing);
    float elevation = mix(reflect(-toEye, normal).y, normal.y, slope);
    Reflection result;
    result.entering = matte * (1.0 - mirrored);
    result.diffuse = result.entering * environment(normal.y, 1.0) * occlusion;
    result.specular = mirrored * environment(elevation, mix(0.04, 1.0, roughness)) * occlusion;

    FOR_EACH_LIGHT(index) {
        Light light = frame.lights[index];
        if (MAY_HAVE_POSITION(index)) light = arriving(light, position);
        float lit = clamp(dot(normal, light.direction), 0.0, 1.0);
        vec3 halfway = light.direction + toEye;
        halfway *= inversesqrt(max(dot(halfway, halfway), 1e-12));
        float aligned = clamp(dot(normal, halfway), 0.0, 1.0);
        float width = clamp(slope * slope + light.softness * light.softness, 1e-4, 1.0);
        float spread = aligned * aligned * (width - 1.0) + 1.0;
        float facets = width / (spread * spread);  // GGX, times pi
        float visible = 0.5 / (lit * sqrt(facing * facing * (1.0 - width) + width)
                               + facing * sqrt(lit * lit * (1.0 - width) + width));
        vec3 fresnel = mix(headOn, vec3(1.0), fifthPower(1.0 - clamp(dot(toEye, halfway), 0.0, 1.0)));
        result.diffuse += matte * (1.0 - fresnel) * light.color * lit;
        result.specular += fresnel * light.color * (facets * visible * lit);
    }
    return result;
}
