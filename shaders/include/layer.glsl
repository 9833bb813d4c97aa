// The rule for translucency, C' = S + T·C, with alpha as a fourth channel whose S is 1 - T.
#ifndef LAYER_GLSL
#define LAYER_GLSL

// One fragment, or several in a row. It holds 1 - T, which keeps its precision in faint layers.
struct Layer {
    vec3 light;
    vec4 blocked;
};

const Layer NOTHING = Layer(vec3(0.0), vec4(0.0));

Layer over(Layer front, Layer back) {
    vec4 through = 1.0 - front.blocked;
    return Layer(front.light + through.rgb * back.light, front.blocked + through * back.blocked);
}

vec4 over(Layer layer, vec4 color) {
    return vec4(layer.light, layer.blocked.a) + (1.0 - layer.blocked) * color;
}

// What the blend state of a filter, or of any other fragment, expects from the shader.
vec4 blenderInput(Layer layer, bool isFilter) {
    return vec4(isFilter ? 1.0 - layer.blocked.rgb : layer.light, layer.blocked.a);
}

// A blender has one factor for what is behind, so a layer with a coloured T takes two draws:
// the first multiplies by T, and the second adds S.
#pragma export
const uint WHOLE_LAYER = 0, FILTER_PART = 1, LIGHT_PART = 2;

vec4 layerPart(Layer layer, uint part) {
    return part == LIGHT_PART ? vec4(layer.light, 0.0) : blenderInput(layer, part == FILTER_PART);
}

#endif
