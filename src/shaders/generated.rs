//! Generated from `shaders/` by `tools/compile-shaders`. Do not edit.
#![allow(dead_code, reason = "it lists the whole interface, of which the CPU needs a part")]

/// Every compiled shader.
pub mod entry {
    use crate::shaders::built_in::{BuiltIn, built_in};
    pub static DIRECT_1: BuiltIn = built_in!("direct_1");
    pub static DIRECT_2: BuiltIn = built_in!("direct_2");
    pub static DIRECT_3: BuiltIn = built_in!("direct_3");
    pub static DIRECT_4: BuiltIn = built_in!("direct_4");
    pub static DIRECT_DUAL_SOURCE: BuiltIn = built_in!("direct_dual_source");
    pub static DIRECT_1_COVERAGE: BuiltIn = built_in!("direct_1_coverage");
    pub static DIRECT_2_COVERAGE: BuiltIn = built_in!("direct_2_coverage");
    pub static DIRECT_3_COVERAGE: BuiltIn = built_in!("direct_3_coverage");
    pub static DIRECT_4_COVERAGE: BuiltIn = built_in!("direct_4_coverage");
    pub static DIRECT_DUAL_SOURCE_COVERAGE: BuiltIn = built_in!("direct_dual_source_coverage");
    pub static MESH: BuiltIn = built_in!("mesh");
    pub static ACCUMULATE: BuiltIn = built_in!("accumulate");
    pub static CLEAR: BuiltIn = built_in!("clear");
    pub static CENSUS: BuiltIn = built_in!("census");
    pub static FULLSCREEN: BuiltIn = built_in!("fullscreen");
    pub static GATE_DRAWS: BuiltIn = built_in!("gate_draws");
    pub static RESOLVE: BuiltIn = built_in!("resolve");
    pub static AVERAGE: BuiltIn = built_in!("average", AVERAGE_MS);
    pub static AVERAGE_MS: BuiltIn = built_in!("average_ms");
    pub static K_BUFFER_FIND: BuiltIn = built_in!("k_buffer_find", K_BUFFER_FIND_MS);
    pub static K_BUFFER_FIND_MS: BuiltIn = built_in!("k_buffer_find_ms");
    pub static K_BUFFER_STORE: BuiltIn = built_in!("k_buffer_store", K_BUFFER_STORE_MS);
    pub static K_BUFFER_STORE_MS: BuiltIn = built_in!("k_buffer_store_ms");
    pub static K_BUFFER_COMPOSITE: BuiltIn = built_in!("k_buffer_composite", K_BUFFER_COMPOSITE_MS);
    pub static K_BUFFER_COMPOSITE_MS: BuiltIn = built_in!("k_buffer_composite_ms");
    pub static MOMENTS_GATHER: BuiltIn = built_in!("moments_gather", MOMENTS_GATHER_MS);
    pub static MOMENTS_GATHER_MS: BuiltIn = built_in!("moments_gather_ms");
    pub static MOMENTS_WEIGH: BuiltIn = built_in!("moments_weigh", MOMENTS_WEIGH_MS);
    pub static MOMENTS_WEIGH_MS: BuiltIn = built_in!("moments_weigh_ms");
    pub static SCREEN_DOOR_NEAREST: BuiltIn = built_in!("screen_door_nearest", SCREEN_DOOR_NEAREST_MS);
    pub static SCREEN_DOOR_NEAREST_MS: BuiltIn = built_in!("screen_door_nearest_ms");
    pub static SCREEN_DOOR_PAINT: BuiltIn = built_in!("screen_door_paint", SCREEN_DOOR_PAINT_MS);
    pub static SCREEN_DOOR_PAINT_MS: BuiltIn = built_in!("screen_door_paint_ms");
    pub static STOCHASTIC_SCATTER: BuiltIn = built_in!("stochastic_scatter", STOCHASTIC_SCATTER_MS);
    pub static STOCHASTIC_SCATTER_MS: BuiltIn = built_in!("stochastic_scatter_ms");
    pub static STOCHASTIC_WEIGH: BuiltIn = built_in!("stochastic_weigh", STOCHASTIC_WEIGH_MS);
    pub static STOCHASTIC_WEIGH_MS: BuiltIn = built_in!("stochastic_weigh_ms");
    pub static WEIGHTED: BuiltIn = built_in!("weighted");
    pub static BINNED_BIN: BuiltIn = built_in!("binned_bin");
    pub static BINNED_BLEND: BuiltIn = built_in!("binned_blend");
    pub static BINNED_BLEND_MERGED: BuiltIn = built_in!("binned_blend_merged");
    pub static BINNED_BLEND_TEXTURED: BuiltIn = built_in!("binned_blend_textured");
    pub static BINNED_COMPOSITE: BuiltIn = built_in!("binned_composite", BINNED_COMPOSITE_MS);
    pub static BINNED_COMPOSITE_MS: BuiltIn = built_in!("binned_composite_ms");
    pub static BINNED_RESOLVE: BuiltIn = built_in!("binned_resolve");
    pub static BINNED_COVER: BuiltIn = built_in!("binned_cover");
    pub static BINNED_DEPTH: BuiltIn = built_in!("binned_depth", BINNED_DEPTH_MS);
    pub static BINNED_DEPTH_MS: BuiltIn = built_in!("binned_depth_ms");
    pub static BINNED_DEPTH_STENCIL: BuiltIn = built_in!("binned_depth_stencil", BINNED_DEPTH_STENCIL_MS);
    pub static BINNED_DEPTH_STENCIL_MS: BuiltIn = built_in!("binned_depth_stencil_ms");
    pub static BINNED_PLAN: BuiltIn = built_in!("binned_plan");
    pub static BINNED_SCAN: BuiltIn = built_in!("binned_scan");
    pub static BINNED_SELECT: BuiltIn = built_in!("binned_select");
    pub static BINNED_SETUP: BuiltIn = built_in!("binned_setup");
    pub static BINNED_CLIP: BuiltIn = built_in!("binned_clip");
    pub static BINNED_SORT: BuiltIn = built_in!("binned_sort");
    pub static BINNED_SORT_LONG: BuiltIn = built_in!("binned_sort_long");
    pub static A_BUFFER_STORE: BuiltIn = built_in!("a_buffer_store", A_BUFFER_STORE_MS);
    pub static A_BUFFER_STORE_MS: BuiltIn = built_in!("a_buffer_store_ms");
    pub static A_BUFFER_STORE_SHARED: BuiltIn = built_in!("a_buffer_store_shared");
    pub static A_BUFFER_COMPOSITE: BuiltIn = built_in!("a_buffer_composite", A_BUFFER_COMPOSITE_MS);
    pub static A_BUFFER_COMPOSITE_MS: BuiltIn = built_in!("a_buffer_composite_ms");
    pub static A_BUFFER_COMPOSITE_TEXELS: BuiltIn = built_in!("a_buffer_composite_texels", A_BUFFER_COMPOSITE_TEXELS_MS);
    pub static A_BUFFER_COMPOSITE_TEXELS_MS: BuiltIn = built_in!("a_buffer_composite_texels_ms");
    pub static A_BUFFER_FIND_DEEP: BuiltIn = built_in!("a_buffer_find_deep");
    pub static A_BUFFER_SORT_DEEP: BuiltIn = built_in!("a_buffer_sort_deep");
    pub static A_BUFFER_COMPOSITE_DEEP: BuiltIn = built_in!("a_buffer_composite_deep", A_BUFFER_COMPOSITE_DEEP_MS);
    pub static A_BUFFER_COMPOSITE_DEEP_MS: BuiltIn = built_in!("a_buffer_composite_deep_ms");
    pub static A_BUFFER_PIXEL: BuiltIn = built_in!("a_buffer_pixel");
    pub static A_BUFFER_DECIDE: BuiltIn = built_in!("a_buffer_decide");
    pub static A_BUFFER_COUNT: BuiltIn = built_in!("a_buffer_count");
    pub static A_BUFFER_PLAN: BuiltIn = built_in!("a_buffer_plan");
    pub static A_BUFFER_BEGIN: BuiltIn = built_in!("a_buffer_begin");
    pub static A_BUFFER_AVERAGE: BuiltIn = built_in!("a_buffer_average");
    pub static BLEND_LAYER_TINTED: BuiltIn = built_in!("blend_layer_tinted");
    pub static DUAL_PEEL: BuiltIn = built_in!("dual_peel", DUAL_PEEL_MS);
    pub static DUAL_PEEL_MS: BuiltIn = built_in!("dual_peel_ms");
    pub static DUAL_PEEL_TINTED: BuiltIn = built_in!("dual_peel_tinted", DUAL_PEEL_TINTED_MS);
    pub static DUAL_PEEL_TINTED_MS: BuiltIn = built_in!("dual_peel_tinted_ms");
    pub static LAYER_IMAGE: BuiltIn = built_in!("layer_image", LAYER_IMAGE_MS);
    pub static LAYER_IMAGE_MS: BuiltIn = built_in!("layer_image_ms");
    pub static LAYER_RESOLVE: BuiltIn = built_in!("layer_resolve");
    pub static PEEL: BuiltIn = built_in!("peel", PEEL_MS);
    pub static PEEL_MS: BuiltIn = built_in!("peel_ms");
    pub static PEEL_TINTED: BuiltIn = built_in!("peel_tinted", PEEL_TINTED_MS);
    pub static PEEL_TINTED_MS: BuiltIn = built_in!("peel_tinted_ms");
    pub static WINDOW_COPY: BuiltIn = built_in!("window_copy");
    pub static WINDOW_PICTURE: BuiltIn = built_in!("window_picture");
    pub static WINDOW_VERTICES: BuiltIn = built_in!("window_vertices");
    pub static WINDOW_TRIANGLES: BuiltIn = built_in!("window_triangles");
    pub static ALL: &[&BuiltIn] = &[
        &DIRECT_1,
        &DIRECT_2,
        &DIRECT_3,
        &DIRECT_4,
        &DIRECT_DUAL_SOURCE,
        &DIRECT_1_COVERAGE,
        &DIRECT_2_COVERAGE,
        &DIRECT_3_COVERAGE,
        &DIRECT_4_COVERAGE,
        &DIRECT_DUAL_SOURCE_COVERAGE,
        &MESH,
        &ACCUMULATE,
        &CLEAR,
        &CENSUS,
        &FULLSCREEN,
        &GATE_DRAWS,
        &RESOLVE,
        &AVERAGE,
        &AVERAGE_MS,
        &K_BUFFER_FIND,
        &K_BUFFER_FIND_MS,
        &K_BUFFER_STORE,
        &K_BUFFER_STORE_MS,
        &K_BUFFER_COMPOSITE,
        &K_BUFFER_COMPOSITE_MS,
        &MOMENTS_GATHER,
        &MOMENTS_GATHER_MS,
        &MOMENTS_WEIGH,
        &MOMENTS_WEIGH_MS,
        &SCREEN_DOOR_NEAREST,
        &SCREEN_DOOR_NEAREST_MS,
        &SCREEN_DOOR_PAINT,
        &SCREEN_DOOR_PAINT_MS,
        &STOCHASTIC_SCATTER,
        &STOCHASTIC_SCATTER_MS,
        &STOCHASTIC_WEIGH,
        &STOCHASTIC_WEIGH_MS,
        &WEIGHTED,
        &BINNED_BIN,
        &BINNED_BLEND,
        &BINNED_BLEND_MERGED,
        &BINNED_BLEND_TEXTURED,
        &BINNED_COMPOSITE,
        &BINNED_COMPOSITE_MS,
        &BINNED_RESOLVE,
        &BINNED_COVER,
        &BINNED_DEPTH,
        &BINNED_DEPTH_MS,
        &BINNED_DEPTH_STENCIL,
        &BINNED_DEPTH_STENCIL_MS,
        &BINNED_PLAN,
        &BINNED_SCAN,
        &BINNED_SELECT,
        &BINNED_SETUP,
        &BINNED_CLIP,
        &BINNED_SORT,
        &BINNED_SORT_LONG,
        &A_BUFFER_STORE,
        &A_BUFFER_STORE_MS,
        &A_BUFFER_STORE_SHARED,
        &A_BUFFER_COMPOSITE,
        &A_BUFFER_COMPOSITE_MS,
        &A_BUFFER_COMPOSITE_TEXELS,
        &A_BUFFER_COMPOSITE_TEXELS_MS,
        &A_BUFFER_FIND_DEEP,
        &A_BUFFER_SORT_DEEP,
        &A_BUFFER_COMPOSITE_DEEP,
        &A_BUFFER_COMPOSITE_DEEP_MS,
        &A_BUFFER_PIXEL,
        &A_BUFFER_DECIDE,
        &A_BUFFER_COUNT,
        &A_BUFFER_PLAN,
        &A_BUFFER_BEGIN,
        &A_BUFFER_AVERAGE,
        &BLEND_LAYER_TINTED,
        &DUAL_PEEL,
        &DUAL_PEEL_MS,
        &DUAL_PEEL_TINTED,
        &DUAL_PEEL_TINTED_MS,
        &LAYER_IMAGE,
        &LAYER_IMAGE_MS,
        &LAYER_RESOLVE,
        &PEEL,
        &PEEL_MS,
        &PEEL_TINTED,
        &PEEL_TINTED_MS,
        &WINDOW_COPY,
        &WINDOW_PICTURE,
        &WINDOW_VERTICES,
        &WINDOW_TRIANGLES,
    ];
}

/// The files that users' GLSL is built into, by name.
pub mod glsl {
    pub static SURFACE_SHADERS: &[(&str, &str)] = &[
        ("a_buffer.glsl", include_str!("../../shaders/oit/exact/a_buffer.glsl")),
        ("blend_layer.glsl", include_str!("../../shaders/oit/exact/blend_layer.glsl")),
        ("count_layers.glsl", include_str!("../../shaders/frame/count_layers.glsl")),
        ("direct.glsl", include_str!("../../shaders/draw/direct.glsl")),
        ("dual_peel.glsl", include_str!("../../shaders/oit/exact/dual_peel.glsl")),
        ("k_buffer.glsl", include_str!("../../shaders/oit/approximate/k_buffer.glsl")),
        ("moments.glsl", include_str!("../../shaders/oit/approximate/moments.glsl")),
        ("peel.glsl", include_str!("../../shaders/oit/exact/peel.glsl")),
        ("screen_door.glsl", include_str!("../../shaders/oit/approximate/screen_door.glsl")),
        ("stochastic.glsl", include_str!("../../shaders/oit/approximate/stochastic.glsl")),
        ("weighted.glsl", include_str!("../../shaders/oit/approximate/weighted.glsl")),
    ];
    pub static INCLUDES: &[(&str, &str)] = &[
        ("averaged_layer.glsl", include_str!("../../shaders/include/averaged_layer.glsl")),
        ("clipping.glsl", include_str!("../../shaders/include/clipping.glsl")),
        ("common.glsl", include_str!("../../shaders/include/common.glsl")),
        ("composite.glsl", include_str!("../../shaders/include/composite.glsl")),
        ("fog.glsl", include_str!("../../shaders/include/fog.glsl")),
        ("fragment_lists.glsl", include_str!("../../shaders/include/fragment_lists.glsl")),
        ("hull.glsl", include_str!("../../shaders/include/hull.glsl")),
        ("layer.glsl", include_str!("../../shaders/include/layer.glsl")),
        ("lighting.glsl", include_str!("../../shaders/include/lighting.glsl")),
        ("list_layout.glsl", include_str!("../../shaders/include/list_layout.glsl")),
        ("list_store.glsl", include_str!("../../shaders/include/list_store.glsl")),
        ("material.glsl", include_str!("../../shaders/include/material.glsl")),
        ("material_uniforms.glsl", include_str!("../../shaders/include/material_uniforms.glsl")),
        ("nearest_fragments.glsl", include_str!("../../shaders/include/nearest_fragments.glsl")),
        ("outline.glsl", include_str!("../../shaders/include/outline.glsl")),
        ("packing.glsl", include_str!("../../shaders/include/packing.glsl")),
        ("shading.glsl", include_str!("../../shaders/include/shading.glsl")),
        ("sort_depth.glsl", include_str!("../../shaders/include/sort_depth.glsl")),
        ("sort_key.glsl", include_str!("../../shaders/include/sort_key.glsl")),
        ("surface.glsl", include_str!("../../shaders/include/surface.glsl")),
        ("texturing.glsl", include_str!("../../shaders/include/texturing.glsl")),
        ("vertex.glsl", include_str!("../../shaders/include/vertex.glsl")),
        ("weighted_average.glsl", include_str!("../../shaders/include/weighted_average.glsl")),
        ("weights.glsl", include_str!("../../shaders/include/weights.glsl")),
        ("window.glsl", include_str!("../../shaders/include/window.glsl")),
    ];
}

/// `shaders/draw/mesh.glsl`
pub mod mesh {
    pub const COLOR_INPUT: u32 = 5; // location
    pub const FACE_TABLE: u32 = 2; // binding in set 1
    pub const FACE_TABLE_STRIDE: u64 = 4; // bytes
    pub const INSTANCE_COLOR_INPUT: u32 = 13; // location
    pub const INSTANCE_NUMBERS_INPUT: u32 = 14; // location
    pub const JOINT_OR_FACE_INPUT: u32 = 9; // location
    pub const MODEL_VIEW_ROWS_INPUT: u32 = 10; // location
    pub const NEXT_NORMAL_INPUT: u32 = 8; // location
    pub const NEXT_POSITION_INPUT: u32 = 6; // location
    pub const NORMAL_INPUT: u32 = 1; // location
    pub const POSITION_INPUT: u32 = 0; // location
    pub const PREVIOUS_POSITION_OR_NEXT_COLOR_INPUT: u32 = 7; // location
    pub const TANGENT_INPUT: u32 = 2; // location
    pub const UV0_INPUT: u32 = 3; // location
    pub const UV1_INPUT: u32 = 4; // location
}

/// `shaders/frame/accumulate.glsl`
pub mod accumulate {
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Operation {
        pub bias: glam::Vec4,
        pub scale: f32,
        pub weight: f32,
        pub padding_24: [u32; 2],
    }
    pub const PICTURE: u32 = 1; // binding in set 0
    pub const SUM: u32 = 0; // binding in set 0
}

/// `shaders/frame/clear.glsl`
pub mod clear {
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct ClearValue {
        pub value: glam::Vec4,
    }
}

/// `shaders/frame/gate_draws.glsl`
pub mod gate_draws {
    pub const CONDITIONS: u32 = 0; // binding in set 0
    pub const CONDITIONS_STRIDE: u64 = 4; // bytes
    pub const DRAWS: u32 = 1; // binding in set 0
    pub const DRAWS_STRIDE: u64 = 24; // bytes
    pub const GATE_DRAWS_WORKGROUP: [u32; 3] = [64, 1, 1];
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Gate {
        pub condition: u32,
        pub draw_count: u32,
    }
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct GatedDraw {
        pub arguments: [u32; 5],
        pub instances: u32,
    }
}

/// `shaders/frame/resolve.glsl`
pub mod resolve {
    pub const COUNT: u32 = 0; // constant_id
    pub const SOURCE: u32 = 0; // binding in set 0
}

/// `shaders/include/common.glsl`
pub mod common {
    pub const CLAMPS_SAMPLES: u32 = 30; // constant_id
    pub const DRAWS_PAST_SCISSOR: u32 = 25; // constant_id
    pub const NO_DEPTH: f32 = 1e+37;
    pub const ONE_DEPTH_PER_PIXEL: u32 = 3; // constant_id
    pub const REVERSED_DEPTH: u32 = 5; // constant_id
    pub const SAMPLES: u32 = 4; // constant_id
}

/// `shaders/include/composite.glsl`
pub mod composite {
    pub const PART: u32 = 0; // constant_id
}

/// `shaders/include/fog.glsl`
pub mod fog {
    pub const FOG_PROFILE: u32 = 1; // binding in set 1
    pub const FOG_PROFILE_STRIDE: u64 = 16; // bytes
}

/// `shaders/include/fragment_lists.glsl`
pub mod fragment_lists {
    pub const COLORED_TRANSMISSION: u32 = 1; // constant_id
    pub const DEEP_FLAGS: u32 = 6; // binding in set 0
    pub const DEEP_FLAGS_STRIDE: u64 = 4; // bytes
    pub const HEADS: u32 = 2; // binding in set 0
    pub const HEADS_STRIDE: u64 = 4; // bytes
    pub const LINKS: u32 = 3; // binding in set 0
    pub const LINKS_STRIDE: u64 = 8; // bytes
    pub const LIST_STATES: u32 = 8; // binding in set 0
    pub const LIST_STATES_STRIDE: u64 = 4; // bytes
    pub const MAX_SHORT_LIST: i32 = 192;
    pub const PAYLOADS: u32 = 4; // binding in set 0
    pub const PAYLOADS_STRIDE: u64 = 16; // bytes
    pub const SHARED: u32 = 2; // constant_id
    pub const SHARED_LINKS: u32 = 3; // binding in set 0
    pub const SHARED_LINKS_STRIDE: u64 = 16; // bytes
    pub const STATUS: u32 = 1; // binding in set 0
    pub const STATUS_STRIDE: u64 = 4; // bytes
}

/// `shaders/include/layer.glsl`
pub mod layer {
    pub const FILTER_PART: u32 = 1;
    pub const LIGHT_PART: u32 = 2;
    pub const WHOLE_LAYER: u32 = 0;
}

/// `shaders/include/list_layout.glsl`
pub mod list_layout {
    pub const ARENA_COUNTS: u32 = 96;
    pub const ARENA_SPACING: u32 = 32;
    pub const AVERAGED_LISTS: u32 = 9;
    pub const AVERAGE_NODES: u32 = 4;
    pub const COUNTS_OVERFLOW: u32 = 128;
    pub const DEEP_LISTS: u32 = 3;
    pub const HAS_ARENAS: u32 = 64;
    pub const HAS_CENTERED_W: u32 = 4096;
    pub const HAS_DEEP_LISTS: u32 = 2;
    pub const HAS_FILTERS: u32 = 1;
    pub const HAS_HALF_SUMS: u32 = 1024;
    pub const HAS_ONE_DEPTH: u32 = 2048;
    pub const HAS_UNSORTED_LISTS: u32 = 6;
    pub const HAS_UNSORTED_PIXELS: u32 = 5;
    pub const IS_ORTHOGRAPHIC: u32 = 256;
    pub const IS_REVERSED: u32 = 512;
    pub const MAX_ARENAS: u32 = 8;
    pub const MAX_ROUNDS: u32 = 63;
    pub const PLANNED_NODES: u32 = 7;
    pub const PLANNED_ROUNDS: u32 = 8;
    pub const REGION: u32 = 0; // binding in set 0
    pub const ROUND_COUNTS: u32 = 32;
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Region {
        pub signature: u32,
        pub packed_origin: u32,
        pub packed_size: u32,
        pub options: u32,
        pub arena_nodes: u32,
        pub nearest_key: i32,
        pub slabs_per_key: f32,
        pub deep_sample: u32,
        pub depth_range: glam::Vec3,
        pub first_state: u32,
        pub states_per_row: u32,
    }
    pub const SAMPLES_SHIFT: u32 = 16;
    pub const SIGNATURE: u32 = 0xb5db_d810;
    pub const SLABS: u32 = 16;
    pub const SORTED_LISTS: u32 = 4;
    pub const WRONG_SIGNATURE: u32 = 0;
}

/// `shaders/include/material.glsl`
pub mod material {
    pub const EMISSIVE_MAP: u32 = 8; // binding in set 2
    pub const METALLIC_ROUGHNESS_MAP: u32 = 5; // binding in set 2
    pub const NORMAL_MAP: u32 = 6; // binding in set 2
    pub const OCCLUSION_MAP: u32 = 7; // binding in set 2
    pub const TEXTURE_SLOTS: [&str; 9] = [
        "layer0",
        "layer1",
        "layer2",
        "layer3",
        "metallic_roughness_map",
        "normal_map",
        "occlusion_map",
        "emissive_map",
        "transmission_map",
    ];
    pub const TRANSMISSION_MAP: u32 = 9; // binding in set 2
}

/// `shaders/include/material_uniforms.glsl`
pub mod material_uniforms {
    pub const FIRST_TEXTURE_BINDING: u32 = 1;
    pub const SURFACE: u32 = 0; // binding in set 2
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Surface {
        pub second_color: glam::Vec4,
        pub emissive: glam::Vec3,
        pub opacity: f32,
        pub fog_color: glam::Vec4,
        pub attenuation: glam::Vec3,
        pub transmission: f32,
        pub metallic: f32,
        pub roughness: f32,
        pub normal_scale: f32,
        pub occlusion_strength: f32,
        pub stipple_offset: [u32; 2],
        pub alpha_reference: f32,
        pub radius: f32,
        pub screen_offset: glam::Vec2,
        pub depth_offset: glam::Vec2,
        pub rim: f32,
        pub planes_dropping_own_faces: u32,
        pub padding_120: [u32; 2],
        pub lighting_frame: glam::Mat4,
        pub texture_matrices: [glam::Mat4; 9],
        pub blend_colors: [glam::Vec4; 4],
        pub chroma_keys: [glam::Vec4; 4],
        pub clip_planes: [glam::Vec4; 8],
        pub stipple: [[u32; 4]; 8],
    }
}

/// `shaders/include/sort_key.glsl`
pub mod sort_key {
    pub const FARTHEST_SORT_KEY: u32 = 2130706432;
}

/// `shaders/include/surface.glsl`
pub mod surface {
    pub const ADDITIVE: u32 = 3;
    pub const ADJUSTS_DEPTH: u32 = 27; // constant_id
    pub const ALPHA: u32 = 1;
    pub const ALPHA_COMPARE: u32 = 11; // constant_id
    pub const ALPHA_TO_COVERAGE: u32 = 18; // constant_id
    pub const AS_WRITTEN: u32 = 0;
    pub const ATTRIBUTES: u32 = 20; // constant_id
    pub const BLEND: u32 = 19; // constant_id
    pub const BY_DRAW: u32 = 1;
    pub const BY_PRIMITIVE: u32 = 2;
    pub const CLIP_PLANES: u32 = 13; // constant_id
    pub const COMBINES: u32 = 10; // constant_id
    pub const CUSTOM: u32 = 5;
    pub const DEPTH_FROM_POSITION: u32 = 2;
    pub const DEPTH_FROM_SNAPPED_POSITION: u32 = 3;
    pub const DEPTH_FROM_W: u32 = 1;
    pub const DEPTH_FROM_Z: u32 = 0;
    pub const DIFFUSE: u32 = 2;
    pub const EXP2_FOG: u32 = 3;
    pub const EXP_FOG: u32 = 2;
    pub const FOG: u32 = 14; // constant_id
    pub const FOG_PER_VERTEX: u32 = 15; // constant_id
    pub const FRAME: u32 = 0; // binding in set 1
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Frame {
        pub projection: glam::Mat4,
        pub screen_projection: glam::Mat4,
        pub view_to_world: glam::Mat4,
        pub viewport: glam::Vec4,
        pub sky: glam::Vec3,
        pub light_count: u32,
        pub horizon: glam::Vec3,
        pub orthographic: u32,
        pub ground: glam::Vec3,
        pub fog_is_radial: u32,
        pub fog_parameters: glam::Vec2,
        pub fog_knot_count: u32,
        pub handedness: f32,
        pub depth_to_sort_depth: glam::Vec2,
        pub sort_origin: f32,
        pub padding_284: [u32; 1],
        pub lights: [Light; 16],
    }
    pub const GLASS_FILTER: u32 = 5;
    pub const GLASS_LIGHT: u32 = 6;
    pub const HAS_OPACITY: u32 = 24; // constant_id
    pub const HAS_RIM: u32 = 28; // constant_id
    pub const HAS_SCREEN_OFFSET: u32 = 29; // constant_id
    pub const HEIGHT_FOG: u32 = 4;
    pub const HULL: u32 = 21; // constant_id
    pub const IGNORES_ALPHA: u32 = 23; // constant_id
    pub const LINEAR_FOG: u32 = 1;
    pub const LINE_HULL: u32 = 2;
    pub const LIT: u32 = 1;
    pub const LIT_BEFORE_TEXTURING: u32 = 4;
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Light {
        pub direction: glam::Vec3,
        pub softness: f32,
        pub color: glam::Vec3,
        pub inverse_range_squared: f32,
        pub position: glam::Vec3,
        pub has_position: u32,
        pub cone: glam::Vec2,
        pub padding_56: [u32; 2],
    }
    pub const MULTIPLY: u32 = 4;
    pub const NO_FOG: u32 = 0;
    pub const NO_HULL: u32 = 0;
    pub const NO_STIPPLE: u32 = 0;
    pub const NUMBERING: u32 = 22; // constant_id
    pub const POINT_HULL: u32 = 1;
    pub const PREMULTIPLIED: u32 = 2;
    pub const SCREEN_SPACE: u32 = 16; // constant_id
    pub const SECOND_UV_TEXTURES: u32 = 9; // constant_id
    pub const SHADING: u32 = 6; // constant_id
    pub const SMOOTH: u32 = 17; // constant_id
    pub const SORT_DEPTH_SOURCE: u32 = 26; // constant_id
    pub const SPECULAR: u32 = 3;
    pub const STIPPLE: u32 = 12; // constant_id
    pub const STIPPLE_BITS: u32 = 1;
    pub const STIPPLE_DITHER: u32 = 2;
    pub const SUBMISSION_ORDER_LOCATION: u32 = 1;
    pub const TEXTURES: u32 = 7; // constant_id
    pub const TRIANGLE_HULL: u32 = 3;
    pub const UNLIT: u32 = 0;
    pub const UNNUMBERED: u32 = 0;
    pub const WORLD_TEXTURES: u32 = 8; // constant_id
}

/// `shaders/include/texturing.glsl`
pub mod texturing {
    pub const ADD: u32 = 4;
    pub const BLEND_WITH_COLOR: u32 = 3;
    pub const CHROMA_KEY: u32 = 8;
    pub const COMBINE_BITS: u32 = 8;
    pub const CUT_OUT: u32 = 32;
    pub const DECAL: u32 = 2;
    pub const LAYER0: u32 = 1; // binding in set 2
    pub const LAYER1: u32 = 2; // binding in set 2
    pub const LAYER2: u32 = 3; // binding in set 2
    pub const LAYER3: u32 = 4; // binding in set 2
    pub const MODULATE: u32 = 1;
    pub const PREMULTIPLIED_TEXELS: u32 = 16;
    pub const REPLACE: u32 = 0;
}

/// `shaders/include/weighted_average.glsl`
pub mod weighted_average {
    pub const AVERAGE_PARAMETERS: u32 = 0; // binding in set 0
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct AverageParameters {
        pub depth_range: glam::Vec3,
        pub seed: u32,
        pub origin: [u32; 2],
        pub size: [u32; 2],
    }
    pub const HALF_SUMS: u32 = 2; // constant_id
}

/// `shaders/include/window.glsl`
pub mod window {
    pub const WINDOW_ENCODES: u32 = 0; // constant_id
}

/// `shaders/oit/approximate/average.glsl`
pub mod average {
    pub const DEPTH_SUM: u32 = 2; // binding in set 0
    pub const UNBIASED: u32 = 1; // constant_id
    pub const WEIGHTED_SUM: u32 = 1; // binding in set 0
}

/// `shaders/oit/approximate/k_buffer.glsl`
pub mod k_buffer {
    pub const DEPTH_SUM: u32 = 4; // binding in set 0
    pub const K: u32 = 1; // constant_id
    pub const KEYS: u32 = 1; // binding in set 0
    pub const KEYS_STRIDE: u64 = 4; // bytes
    pub const LAYERS: u32 = 2; // binding in set 0
    pub const LAYERS_STRIDE: u64 = 8; // bytes
    pub const WEIGHTED_SUM: u32 = 3; // binding in set 0
}

/// `shaders/oit/approximate/moments.glsl`
pub mod moments {
    pub const FIRST_FOUR: u32 = 1; // binding in set 0
    pub const SIX_MOMENTS: u32 = 0; // constant_id
    pub const TOTAL_AND_LAST_TWO: u32 = 2; // binding in set 0
}

/// `shaders/oit/approximate/screen_door.glsl`
pub mod screen_door {
    pub const NEAREST: u32 = 1; // binding in set 0
    pub const PATTERN: u32 = 0; // binding in set 0
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Pattern {
        pub origin: [u32; 2],
        pub seed: u32,
    }
    pub const SOLIDS: u32 = 0; // constant_id
}

/// `shaders/oit/approximate/stochastic.glsl`
pub mod stochastic {
    pub const FIRST_SLOTS: u32 = 1; // binding in set 0
    pub const LAST_SLOTS: u32 = 2; // binding in set 0
}

/// `shaders/oit/binned/binned_bin.glsl`
pub mod binned_bin {
    pub const BINNED_BIN_WORKGROUP: [u32; 3] = [8, 1, 1];
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Task {
        pub lists: u32,
    }
}

/// `shaders/oit/binned/binned_blend.glsl`
pub mod binned_blend {
    pub const DEPTH_COMPARE: u32 = 39; // constant_id
    pub const MIRRORS_SAMPLE_DEPTHS: u32 = 48; // constant_id
    pub const PREFETCHES: u32 = 44; // constant_id
    pub const REPAIRS: u32 = 37; // constant_id
    pub const TESTS_STENCIL: u32 = 38; // constant_id
    pub const VARYING_DEPTH_COMPARE: u32 = 42; // constant_id
}

/// `shaders/oit/binned/binned_composite.glsl`
pub mod binned_composite {
    pub const BLENDED_LAYERS: u32 = 3; // binding in set 0
    pub const BLENDED_LAYERS_STRIDE: u64 = 8; // bytes
    pub const FRAME: u32 = 4; // binding in set 0
}

/// `shaders/oit/binned/binned_depth.glsl`
pub mod binned_depth {
    pub const DEPTH_IMAGE: u32 = 0; // binding in set 1
    pub const STENCIL_IMAGE: u32 = 1; // binding in set 1
}

/// `shaders/oit/binned/binned_footprint.glsl`
pub mod binned_footprint {
    pub const FOOTPRINT_WORDS: u32 = 3;
}

/// `shaders/oit/binned/binned_layout.glsl`
pub mod binned_layout {
    pub const BINS: u32 = 0; // binding in set 0
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Bins {
        pub origin: [u32; 2],
        pub tiles: [u32; 2],
        pub end: [u32; 2],
        pub center: glam::Vec2,
        pub sort_depth_range: glam::Vec2,
        pub subpixel_steps: f32,
        pub depth_step: f32,
        pub materials_at: u32,
        pub instances_at: u32,
        pub instance_count: u32,
        pub group_count: u32,
        pub faces_at: u32,
        pub cursors_at: u32,
        pub late_pixels_at: u32,
        pub clip_flags_at: u32,
        pub starts_at: u32,
        pub large_at: u32,
        pub footprints_at: u32,
        pub records_at: u32,
        pub record_capacity: u32,
        pub record_vectors: u32,
        pub entry_capacity: u32,
        pub selections_at: u32,
    }
    pub const CLAMPS_SORT_DEPTH: u32 = 2; // constant_id
    pub const COLORED_TRANSMISSION: u32 = 1; // constant_id
    pub const COLOR_VARYING: u32 = 1;
    pub const END_TILE: u32 = 6;
    pub const ENTRIES: u32 = 2; // binding in set 0
    pub const ENTRIES_STRIDE: u64 = 4; // bytes
    pub const ENTRY_COUNT: u32 = 2;
    pub const ENTRY_COVERAGE: u32 = 5;
    pub const ENTRY_KEY: u32 = 1;
    pub const ENTRY_ORDER: u32 = 3;
    pub const ENTRY_RANK: u32 = 2;
    pub const ENTRY_RECORD: u32 = 0;
    pub const ENTRY_ROUGH_ORDER: u32 = 4;
    pub const FIRST_CLIP_VARYING: u32 = 32;
    pub const FIRST_ENTRY: u32 = 7;
    pub const FIRST_TILE: u32 = 5;
    pub const FIXED_VECTORS: u32 = 3;
    pub const FLOAT_LAYERS: u32 = 47; // constant_id
    pub const GAVE_UP: u32 = 9;
    pub const GEOMETRY: u32 = 1; // binding in set 0
    pub const GEOMETRY_STRIDE: u64 = 4; // bytes
    pub const GROUP_TRIANGLES: u32 = 32;
    pub const HAS_DEPTH_PLANE: u32 = 43; // constant_id
    pub const LANES: u32 = 40; // constant_id
    pub const LARGE_COUNT: u32 = 1;
    pub const LAST_CLIP_VARYING: u32 = 64;
    pub const LATE_PIXEL_COUNT: u32 = 8;
    pub const LAYERS: u32 = 3; // binding in set 0
    pub const LAYERS_STRIDE: u64 = 8; // bytes
    pub const LONGEST_LIST: u32 = 3;
    pub const MAX_BLOCKS: u32 = 8;
    pub const MAX_TRIANGLES: u32 = 67108864;
    pub const NORMAL_VARYING: u32 = 4;
    pub const POSITION_VARYING: u32 = 2;
    pub const RECORDS: u32 = 1; // binding in set 0
    pub const RECORDS_STRIDE: u64 = 16; // bytes
    pub const RECORD_COUNT: u32 = 0;
    pub const ROUND_COUNT: u32 = 4;
    pub const ROW_SLICES: u32 = 8;
    pub const STATUS_WORDS: u32 = 16;
    pub const TANGENT_VARYING: u32 = 8;
    pub const TILE_SIDE: u32 = 8;
    pub const UV_VARYING: u32 = 16;
    pub const VARYINGS: u32 = 34; // constant_id
    pub const WORKGROUP_SIZE_ID: u32 = 31;
    pub const WRITTEN_ENTRIES: u32 = 2; // binding in set 0
    pub const WRITTEN_ENTRIES_STRIDE: u64 = 4; // bytes
    pub const WRITTEN_GEOMETRY: u32 = 1; // binding in set 0
    pub const WRITTEN_GEOMETRY_STRIDE: u64 = 4; // bytes
}

/// `shaders/oit/binned/binned_loops.glsl`
pub mod binned_loops {
    pub const LIMITS_LOOPS: u32 = 32; // constant_id
}

/// `shaders/oit/binned/binned_plan.glsl`
pub mod binned_plan {
    pub const BINNED_PLAN_WORKGROUP: [u32; 3] = [1, 1, 1];
    pub const BIN_WORKGROUPS: u32 = 1024;
    pub const DISPATCHES: u32 = 4; // binding in set 0
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Dispatches {
        pub bin: [u32; 4],
        pub each_tile: [u32; 4],
        pub each_tile_if_long: [u32; 4],
    }
}

/// `shaders/oit/binned/binned_scan.glsl`
pub mod binned_scan {
    pub const BINNED_SCAN_WORKGROUP: [u32; 3] = [128, 1, 1];
}

/// `shaders/oit/binned/binned_scene.glsl`
pub mod binned_scene {
    pub const CULLS_BACK: u32 = 4;
    pub const CULLS_FRONT: u32 = 2;
    pub const INSTANCES: u32 = 1; // binding in set 1
    pub const INSTANCES_STRIDE: u64 = 96; // bytes
    pub const IS_MIRRORED: u32 = 1;
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Instance {
        pub model_view_rows: [glam::Vec4; 3],
        pub color: glam::Vec4,
        pub material: u32,
        pub mesh: u32,
        pub first_triangle: u32,
        pub first_group: u32,
        pub first_face: u32,
        pub flags: u32,
        pub padding_88: [u32; 2],
    }
    pub const MATERIALS: u32 = 1; // binding in set 1
    pub const MATERIALS_STRIDE: u64 = 1344; // bytes
    pub const MATERIAL_CONSTANTS: u32 = 32;
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Material {
        pub uniforms: Surface,
        pub constants: [u32; 32],
        pub textures: [u32; 9],
        pub depth_compare: u32,
        pub stencil_tests: [u32; 2],
        pub clamps_depth: u32,
        pub light_delay: u32,
        pub padding_1336: [u32; 2],
    }
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Surface {
        pub second_color: glam::Vec4,
        pub emissive: glam::Vec3,
        pub opacity: f32,
        pub fog_color: glam::Vec4,
        pub attenuation: glam::Vec3,
        pub transmission: f32,
        pub metallic: f32,
        pub roughness: f32,
        pub normal_scale: f32,
        pub occlusion_strength: f32,
        pub stipple_offset: [u32; 2],
        pub alpha_reference: f32,
        pub radius: f32,
        pub screen_offset: glam::Vec2,
        pub depth_offset: glam::Vec2,
        pub rim: f32,
        pub planes_dropping_own_faces: u32,
        pub padding_120: [u32; 2],
        pub lighting_frame: glam::Mat4,
        pub texture_matrices: [glam::Mat4; 9],
        pub blend_colors: [glam::Vec4; 4],
        pub chroma_keys: [glam::Vec4; 4],
        pub clip_planes: [glam::Vec4; 8],
        pub stipple: [[u32; 4]; 8],
    }
    pub const TWIN_OFFSET: u32 = 64;
    pub const VARYING_ADJUSTS_DEPTH: u32 = 91; // constant_id
    pub const VARYING_ALPHA_COMPARE: u32 = 75; // constant_id
    pub const VARYING_ALPHA_TO_COVERAGE: u32 = 82; // constant_id
    pub const VARYING_ATTRIBUTES: u32 = 84; // constant_id
    pub const VARYING_BLEND: u32 = 83; // constant_id
    pub const VARYING_CLIP_PLANES: u32 = 77; // constant_id
    pub const VARYING_COMBINES: u32 = 74; // constant_id
    pub const VARYING_FOG: u32 = 78; // constant_id
    pub const VARYING_FOG_PER_VERTEX: u32 = 79; // constant_id
    pub const VARYING_HAS_OPACITY: u32 = 88; // constant_id
    pub const VARYING_HAS_RIM: u32 = 92; // constant_id
    pub const VARYING_HAS_SCREEN_OFFSET: u32 = 93; // constant_id
    pub const VARYING_IGNORES_ALPHA: u32 = 87; // constant_id
    pub const VARYING_SCREEN_SPACE: u32 = 80; // constant_id
    pub const VARYING_SECOND_UV_TEXTURES: u32 = 73; // constant_id
    pub const VARYING_SHADING: u32 = 70; // constant_id
    pub const VARYING_STIPPLE: u32 = 76; // constant_id
    pub const VARYING_TEXTURES: u32 = 71; // constant_id
    pub const VARYING_WORLD_TEXTURES: u32 = 72; // constant_id
}

/// `shaders/oit/binned/binned_setup.glsl`
pub mod binned_setup {
    pub const BINNED_CLIP_WORKGROUP: [u32; 3] = [8, 1, 1];
    pub const BINNED_SETUP_WORKGROUP: [u32; 3] = [8, 1, 1];
    pub const FACES: u32 = 1; // binding in set 1
    pub const FACES_STRIDE: u64 = 4; // bytes
    pub const MESHES: u32 = 4; // binding in set 0
    pub const MESHES_STRIDE: u64 = 4; // bytes
    pub const MESH_HEADER_WORDS: u32 = 12;
    pub const MESH_INDICES: u32 = 10;
    pub const MESH_TRIANGLES: u32 = 11;
    pub const SNAPS_DEPTH: u32 = 33; // constant_id
    pub const WRITTEN_RECORDS: u32 = 1; // binding in set 0
    pub const WRITTEN_RECORDS_STRIDE: u64 = 16; // bytes
}

/// `shaders/oit/binned/binned_shading.glsl`
pub mod binned_shading {
    pub const ANY_LIGHTS: u32 = 4294967295;
    pub const IMAGES: u32 = 0; // binding in set 2
    pub const IMAGE_COUNT: u32 = 35; // constant_id
    pub const LIGHTS_WITH_POSITIONS: u32 = 46; // constant_id
    pub const LIGHT_COUNT: u32 = 45; // constant_id
}

/// `shaders/oit/binned/binned_sort.glsl`
pub mod binned_sort {
    pub const ROUGH_ENTRIES: u32 = 2; // binding in set 0
    pub const ROUGH_ENTRIES_STRIDE: u64 = 4; // bytes
}

/// `shaders/oit/binned/binned_tile.glsl`
pub mod binned_tile {
    pub const BINNED_BLEND_MERGED_WORKGROUP: [u32; 3] = [8, 1, 1];
    pub const BINNED_BLEND_TEXTURED_WORKGROUP: [u32; 3] = [8, 1, 1];
    pub const BINNED_BLEND_WORKGROUP: [u32; 3] = [8, 1, 1];
    pub const BINNED_COVER_WORKGROUP: [u32; 3] = [8, 1, 1];
    pub const BINNED_DEPTH_MS_WORKGROUP: [u32; 3] = [8, 1, 1];
    pub const BINNED_DEPTH_STENCIL_MS_WORKGROUP: [u32; 3] = [8, 1, 1];
    pub const BINNED_DEPTH_STENCIL_WORKGROUP: [u32; 3] = [8, 1, 1];
    pub const BINNED_DEPTH_WORKGROUP: [u32; 3] = [8, 1, 1];
    pub const BINNED_SELECT_WORKGROUP: [u32; 3] = [8, 1, 1];
    pub const BINNED_SORT_LONG_WORKGROUP: [u32; 3] = [8, 1, 1];
    pub const BINNED_SORT_WORKGROUP: [u32; 3] = [8, 1, 1];
}

/// `shaders/oit/binned/binned_window.glsl`
pub mod binned_window {
    pub const ORDERS_TIES: u32 = 41; // constant_id
    pub const WINDOW: u32 = 36; // constant_id
}

/// `shaders/oit/exact/a_buffer.glsl`
pub mod a_buffer {
    pub const LATER_ROUND: u32 = 4;
    pub const STORE_FEATURES: u32 = 0; // constant_id
    pub const WITH_COUNTING: u32 = 2;
    pub const WITH_SLABS: u32 = 1;
}

/// `shaders/oit/exact/a_buffer_deep.glsl`
pub mod a_buffer_deep {
    pub const A_BUFFER_FIND_DEEP_WORKGROUP: [u32; 3] = [8, 8, 1];
    pub const A_BUFFER_SORT_DEEP_WORKGROUP: [u32; 3] = [64, 1, 1];
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Layer {
        pub light: glam::Vec3,
        pub padding_12: [u32; 1],
        pub blocked: glam::Vec4,
    }
    pub const SORTS: u32 = 5; // binding in set 0
    pub const SORTS_STRIDE: u64 = 80; // bytes
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Sort {
        pub sum: Layer,
        pub inputs: [u32; 2],
        pub current: [u32; 2],
        pub spare: [u32; 2],
        pub last_key: [u32; 2],
        pub sample_number: u32,
        pub phase: u32,
        pub next_head: u32,
        pub padding_76: [u32; 1],
    }
}

/// `shaders/oit/exact/a_buffer_pixel.glsl`
pub mod a_buffer_pixel {
    pub const FRAME: u32 = 7; // binding in set 0
}

/// `shaders/oit/exact/a_buffer_rounds.glsl`
pub mod a_buffer_rounds {
    pub const A_BUFFER_AVERAGE_WORKGROUP: [u32; 3] = [8, 8, 1];
    pub const A_BUFFER_BEGIN_WORKGROUP: [u32; 3] = [8, 8, 1];
    pub const A_BUFFER_COUNT_WORKGROUP: [u32; 3] = [8, 8, 1];
    pub const A_BUFFER_DECIDE_WORKGROUP: [u32; 3] = [1, 1, 1];
    pub const A_BUFFER_PLAN_WORKGROUP: [u32; 3] = [1, 1, 1];
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Commands {
        pub prepare: [u32; 4],
        pub average: [u32; 4],
        pub composite: [u32; 4],
        pub composite_filters: [u32; 4],
        pub find_deep: [u32; 4],
        pub sort_deep: [u32; 4],
        pub composite_deep: [u32; 4],
        pub has_work: u32,
        pub padding_116: [u32; 3],
    }
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Limits {
        pub later_rounds: u32,
        pub sort_groups: u32,
    }
    pub const PLAN: u32 = 9; // binding in set 0
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Plan {
        pub deepest: u32,
        pub max_layers: u32,
        pub nodes_per_round: u32,
        pub assigned_nodes: u32,
        pub lists_in: [u32; 256],
        pub nodes_in: [u32; 256],
    }
    pub const ROUND_COMMANDS: u32 = 10; // binding in set 0
    pub const ROUND_COMMANDS_STRIDE: u64 = 128; // bytes
}

/// `shaders/oit/exact/dual_peel.glsl`
pub mod dual_peel {
    pub const LAYER_DEPTHS: u32 = 0; // binding in set 0
}

/// `shaders/oit/exact/layer_image.glsl`
pub mod layer_image {
    pub const BLOCKED: u32 = 1; // binding in set 0
    pub const COLORS: u32 = 0; // binding in set 0
    pub const DEPTHS: u32 = 2; // binding in set 0
    pub const LIGHT_BEHIND: u32 = 3;
    pub const MASKED: u32 = 1; // constant_id
    pub const NO_PART: u32 = 4;
}

/// `shaders/oit/exact/layer_resolve.glsl`
pub mod layer_resolve {
    pub const BLOCKED: u32 = 1; // binding in set 0
    pub const COLORED_TRANSMISSION: u32 = 1; // constant_id
    pub const COLORS: u32 = 0; // binding in set 0
    pub const COUNT: u32 = 0; // constant_id
    pub const FRAME: u32 = 2; // binding in set 0
}

/// `shaders/oit/exact/peel.glsl`
pub mod peel {
    pub const LAYER_DEPTH: u32 = 0; // binding in set 0
}

/// `shaders/window/window_copy.glsl`
pub mod window_copy {
    pub const PICTURE: u32 = 0; // binding in set 0
}

/// `shaders/window/window_picture.glsl`
pub mod window_picture {
    pub const IS_FLOAT: u32 = 1; // constant_id
    pub const IS_HALF: u32 = 2; // constant_id
    pub const PICTURE: u32 = 0; // binding in set 0
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Placement {
        pub origin: [i32; 2],
        pub backdrop: [u32; 2],
        pub square: i32,
    }
    pub const THRESHOLDS: u32 = 1; // binding in set 0
}

/// `shaders/window/window_triangles.glsl`
pub mod window_triangles {
    pub const IMAGE: u32 = 0; // binding in set 0
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Placement {
        pub origin: glam::Vec2,
        pub window_size: glam::Vec2,
    }
    pub const VERTICES: u32 = 1; // binding in set 0
    pub const VERTICES_STRIDE: u64 = 20; // bytes
    #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Vertex {
        pub x: f32,
        pub y: f32,
        pub u: f32,
        pub v: f32,
        pub color: u32,
    }
}
