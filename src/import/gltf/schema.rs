//! The parts of glTF's JSON that are used. Nothing here is checked yet.

use crate::scene::MaterialMap;
use glam::{DMat4, DQuat, DVec3};
use serde::Deserialize;
use std::collections::BTreeMap;

/// The extensions that are read.
pub(super) const EXTENSIONS: &[&str] = &[
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
];

/// JSON objects, each field with its name in the file where that is not its own in camel case, and
/// with its default where that is not the type's.
macro_rules! objects {
    ($($name:ident { $($($key:literal)? $field:ident: $type:ty $(= $default:expr)?,)+ })+) => {$(
        #[derive(Deserialize)]
        #[serde(default, rename_all = "camelCase", expecting = "an object")]
        pub(super) struct $name { $($(#[serde(rename = $key)])? pub $field: $type,)+ }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: objects!(@default $($default)?),)+ }
            }
        }
    )+};
    (@default) => { Default::default() };
    (@default $default:expr) => { $default };
}

/// The default of an index that must be given, so that its absence is reported as a bad index.
pub(super) const MISSING: usize = usize::MAX;

/// Accessors by the name of the attribute.
pub(super) type Attributes = BTreeMap<String, usize>;

objects! {
    Document {
        asset: Asset,
        extensions_used: Vec<String>,
        extensions_required: Vec<String>,
        scene: Option<usize>,
        scenes: Vec<Scene>,
        nodes: Vec<Node>,
        meshes: Vec<Mesh>,
        skins: Vec<Skin>,
        cameras: Vec<Camera>,
        animations: Vec<Animation>,
        materials: Vec<Material>,
        textures: Vec<Texture>,
        samplers: Vec<Sampler>,
        images: Vec<Image>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<View>,
        buffers: Vec<Buffer>,
        extensions: DocumentExtensions,
    }
    Asset { version: String, }
    DocumentExtensions { "KHR_lights_punctual" punctual: Lights, }
    Scene { name: String, nodes: Vec<usize>, }

    Node {
        name: String,
        children: Vec<usize>,
        matrix: Option<Box<[f64; 16]>>,
        translation: [f64; 3],
        rotation: [f64; 4] = [0.0, 0.0, 0.0, 1.0],
        scale: [f64; 3] = [1.0; 3],
        mesh: Option<usize>,
        skin: Option<usize>,
        camera: Option<usize>,
        weights: Vec<f32>,
        extensions: NodeExtensions,
    }
    NodeExtensions {
        "KHR_lights_punctual" punctual: NodeLight,
        "EXT_mesh_gpu_instancing" instancing: Instancing,
        "KHR_node_visibility" visibility: Visibility,
    }
    NodeLight { light: Option<usize>, }
    Instancing { attributes: Attributes, }
    Visibility { visible: bool = true, }

    Mesh { name: String, primitives: Vec<Primitive>, weights: Vec<f32>, }
    Primitive {
        attributes: Attributes,
        indices: Option<usize>,
        material: Option<usize>,
        mode: u32 = 4,
        targets: Vec<Attributes>,
        extensions: PrimitiveExtensions,
    }
    PrimitiveExtensions { "KHR_draco_mesh_compression" draco: Option<Draco>, }
    Draco { buffer_view: usize = MISSING, attributes: Attributes, }
    Skin { inverse_bind_matrices: Option<usize>, joints: Vec<usize>, }

    Camera { name: String, perspective: Option<Perspective>, orthographic: Option<Orthographic>, }
    Perspective { yfov: f32, znear: f32, zfar: Option<f32>, }
    Orthographic { ymag: f32, znear: f32, zfar: Option<f32>, }
    Lights { lights: Vec<Light>, }
    Light {
        "type" kind: String,
        color: [f32; 3] = [1.0; 3],
        intensity: f32 = 1.0,
        range: Option<f32>,
        spot: Spot,
    }
    Spot { inner_cone_angle: f32, outer_cone_angle: f32 = std::f32::consts::FRAC_PI_4, }

    Animation { name: String, channels: Vec<Channel>, samplers: Vec<Keys>, }
    Channel { sampler: usize = MISSING, target: Target, }
    Target { node: Option<usize>, path: String, }
    Keys { input: usize = MISSING, output: usize = MISSING, interpolation: String = "LINEAR".into(), }

    Material {
        name: String,
        "pbrMetallicRoughness" pbr: MetallicRoughness,
        normal_texture: Option<TextureUse>,
        occlusion_texture: Option<TextureUse>,
        emissive_texture: Option<TextureUse>,
        emissive_factor: [f32; 3],
        alpha_mode: String,
        alpha_cutoff: f32 = 0.5,
        double_sided: bool,
        extensions: MaterialExtensions,
    }
    MetallicRoughness {
        base_color_factor: [f32; 4] = [1.0; 4],
        base_color_texture: Option<TextureUse>,
        metallic_factor: f32 = 1.0,
        roughness_factor: f32 = 1.0,
        metallic_roughness_texture: Option<TextureUse>,
    }
    MaterialExtensions {
        "KHR_materials_unlit" unlit: Option<serde::de::IgnoredAny>,
        "KHR_materials_emissive_strength" emission: Emission,
        "KHR_materials_pbrSpecularGlossiness" specular_glossiness: Option<Box<SpecularGlossiness>>,
        "KHR_materials_transmission" transmission: Transmission,
        "KHR_materials_volume" volume: Volume,
    }
    Emission { emissive_strength: f32 = 1.0, }
    SpecularGlossiness {
        diffuse_factor: [f32; 4] = [1.0; 4],
        diffuse_texture: Option<TextureUse>,
        specular_factor: [f32; 3] = [1.0; 3],
        glossiness_factor: f32 = 1.0,
        specular_glossiness_texture: Option<TextureUse>,
    }
    Transmission { transmission_factor: f32, transmission_texture: Option<TextureUse>, }
    Volume {
        thickness_factor: f32,
        thickness_texture: Option<TextureUse>,
        attenuation_distance: f32 = f32::INFINITY,
        attenuation_color: [f32; 3] = [1.0; 3],
    }
    TextureUse {
        index: usize = MISSING,
        tex_coord: u32,
        scale: f32 = 1.0,
        strength: f32 = 1.0,
        extensions: TextureUseExtensions,
    }
    TextureUseExtensions { "KHR_texture_transform" transform: TextureTransform, }
    TextureTransform { offset: [f32; 2], rotation: f32, scale: [f32; 2] = [1.0; 2], tex_coord: Option<u32>, }
    Texture { source: Option<usize>, sampler: Option<usize>, extensions: TextureExtensions, }
    TextureExtensions { "EXT_texture_webp" webp: TextureSource, "KHR_texture_basisu" basis: TextureSource, }
    TextureSource { source: Option<usize>, }
    Sampler { mag_filter: u32, min_filter: u32, wrap_s: u32, wrap_t: u32, }
    Image { uri: Option<String>, buffer_view: Option<usize>, }

    Accessor {
        buffer_view: Option<usize>,
        byte_offset: usize,
        component_type: u32,
        normalized: bool,
        count: usize,
        "type" kind: String,
        sparse: Option<Box<Sparse>>,
    }
    Sparse { count: usize, indices: SparsePart, values: SparsePart, }
    SparsePart { buffer_view: usize = MISSING, byte_offset: usize, component_type: u32, }
    View {
        buffer: usize = MISSING,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: usize,
        extensions: ViewExtensions,
    }
    ViewExtensions {
        "EXT_meshopt_compression" meshopt: Option<Box<Meshopt>>,
        "KHR_meshopt_compression" ratified_meshopt: Option<Box<Meshopt>>,
    }
    Meshopt {
        buffer: usize = MISSING,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: usize,
        count: usize,
        mode: String,
        filter: String = "NONE".into(),
    }
    Buffer { uri: Option<String>, byte_length: usize, }
}

/// Entry `index` of `list`, whose entries are called `kind`.
pub(super) fn entry<'a, T>(list: &'a [T], index: usize, kind: &str) -> Result<&'a T, String> {
    ensure!(index != MISSING, "it names no {kind}");
    list.get(index).ok_or_else(|| format!("{kind} {index} does not exist: the file has {}", list.len()))
}

/// Prefixes a problem with the part of the file that has it, such as `accessor 3`.
pub(super) fn within(kind: &str, index: usize) -> impl Fn(String) -> String {
    move |problem| format!("{kind} {index}: {problem}")
}

/// The transform that scales, then turns by a quaternion of any length, then moves.
pub(super) fn compose(translation: [f64; 3], rotation: [f64; 4], scale: [f64; 3]) -> DMat4 {
    let turn = glam::DVec4::from(rotation).try_normalize().map_or(DQuat::IDENTITY, DQuat::from_vec4);
    DMat4::from_scale_rotation_translation(DVec3::from(scale), turn, DVec3::from(translation))
}

/// `columns` with the last row that every transform here must have.
pub(super) fn affine(mut columns: [f64; 16]) -> DMat4 {
    [columns[3], columns[7], columns[11], columns[15]] = [0.0, 0.0, 0.0, 1.0];
    DMat4::from_cols_array(&columns)
}

impl View {
    pub fn meshopt(&self) -> Option<&Meshopt> {
        self.extensions.meshopt.as_deref().or(self.extensions.ratified_meshopt.as_deref())
    }
}

impl Material {
    /// Where each of our maps is in the file, most important first.
    pub fn maps(&self) -> [(MaterialMap, &Option<TextureUse>); MaterialMap::ALL.len()] {
        let is_legacy = self.extensions.specular_glossiness.is_some();
        let metallic_roughness = if is_legacy { &None } else { &self.pbr.metallic_roughness_texture };
        [
            (MaterialMap::MetallicRoughness, metallic_roughness),
            (MaterialMap::Normal, &self.normal_texture),
            (MaterialMap::Emissive, &self.emissive_texture),
            (MaterialMap::Transmission, &self.extensions.transmission.transmission_texture),
            (MaterialMap::Occlusion, &self.occlusion_texture),
        ]
    }
}

impl TextureUse {
    pub fn uv_set(&self) -> u32 {
        self.extensions.transform.tex_coord.unwrap_or(self.tex_coord)
    }
}
