// Panes that fill the view, and slant so that they cut through each other.
#define PELLUCID_SET 0
#include "pellucid.hlsl"

struct Pane {
    float4 color;
    float distance;  // in the middle of the view
    float slant;     // the change of 1 / distance from there to the right edge
    uint order;
    uint isGlass;
};
[[vk::push_constant]] ConstantBuffer<Pane> pane;

static const float NEAR = 0.5;

// Left-handed, with reversed depth and no far plane.
float4 vertex_main(uint corner : SV_VertexID) : SV_Position {
    float2 place = float2(corner & 1, corner >> 1) * 2.0 - 1.0;
    float distance = 1.0 / (1.0 / pane.distance + pane.slant * place.x);
    return float4(place * distance, NEAR, distance);
}

PELLUCID_ENTRY
PellucidOutput fragment_main(float4 position : SV_Position, PellucidSample coverage) {
    if (pane.isGlass != 0) return pellucid_store_glass(position, coverage, float4(0.1, 0.1, 0.1, 1.0), pane.color.rgb, pane.order);
    return pellucid_store(position, coverage, pane.color, pane.order);
}
