//! What gives a surface its colour.

use super::Texture;
use glam::{Vec3, Vec4};

/// The most texture layers that one material can have.
pub const MAX_LAYERS: usize = 4;
/// The textures that one material can have: its texture layers, then its maps.
pub(crate) const TEXTURE_SLOTS: usize = MAX_LAYERS + MaterialMap::ALL.len();

/// The name of each slot of [`Material::texture_slots`].
pub(crate) const TEXTURE_SLOT_NAMES: [&str; TEXTURE_SLOTS] = {
    let layers: [&str; MAX_LAYERS] = ["layer0", "layer1", "layer2", "layer3"];
    let mut names = [""; TEXTURE_SLOTS];
    let (layer_names, map_names) = names.split_at_mut(MAX_LAYERS);
    layer_names.copy_from_slice(&layers);
    map_names.copy_from_slice(MaterialMap::NAMES);
    names
};

/// What a draw must use for a map to change its picture.
#[derive(Clone, Copy, PartialEq)]
#[cfg(feature = "files")]
pub(crate) enum MapNeeds {
    Lighting,
    Glass,
}

macro_rules! material_maps {
    ($($variant:ident: $field:ident, $color_space:ident, $needs:ident;)+) => {
        /// A texture that [`Material`] holds in a field of its own.
        #[derive(Clone, Copy)]
        pub(crate) enum MaterialMap { $($variant,)+ }

        impl MaterialMap {
            pub const ALL: &[Self] = &[$(Self::$variant),+];
            /// The names of the fields, which scene files and shaders use too.
            pub const NAMES: &[&str] = &[$(stringify!($field)),+];

            /// The colour space of its image, unless a file states another.
            #[cfg(feature = "files")]
            pub fn color_space(self) -> super::ColorSpace {
                match self { $(Self::$variant => super::ColorSpace::$color_space,)+ }
            }

            #[cfg(feature = "files")]
            pub fn needs(self) -> MapNeeds {
                match self { $(Self::$variant => MapNeeds::$needs,)+ }
            }
        }

        impl Material {
            pub(crate) fn map(&self, map: MaterialMap) -> Option<&Texture> {
                match map { $(MaterialMap::$variant => self.$field.as_ref(),)+ }
            }

            #[cfg(feature = "files")]
            pub(crate) fn map_mut(&mut self, map: MaterialMap) -> &mut Option<Texture> {
                match map { $(MaterialMap::$variant => &mut self.$field,)+ }
            }

            /// Every texture that the material has, in the order of its slots.
            pub(crate) fn textures_mut(&mut self) -> impl Iterator<Item = &mut Texture> {
                let layers = self.layers.iter_mut().map(|layer| &mut layer.texture);
                layers$(.chain(&mut self.$field))+
            }
        }
    };
}

// Texture slots, shader bindings, the keys of scene files and the glTF importer all follow from this table.
// The columns are the field of `Material`, the default colour space, and what the map needs.
material_maps! {
    MetallicRoughness: metallic_roughness_map, Linear, Lighting;
    Normal: normal_map, Linear, Lighting;
    Occlusion: occlusion_map, Linear, Lighting;
    Emissive: emissive_map, Srgb, Lighting;
    Transmission: transmission_map, Linear, Glass;
}

impl MaterialMap {
    /// Its index in [`Material::texture_slots`].
    pub const fn slot(self) -> usize {
        MAX_LAYERS + self as usize
    }
}

named_enum! {
    /// How a material meets the scene's lighting.
    pub enum Shading {
        /// The base colour as it is.
        Unlit = "unlit",
        /// Metallic-roughness: the layers tint diffuse light, and highlights are added after them.
        Lit = "lit",
        /// `Lit` without its specular part: the first of two passes.
        Diffuse = "diffuse",
        /// The specular part of `Lit` alone: the second of two passes.
        Specular = "specular",
        /// Lit first and textured after, highlights included, as OpenGL's single colour model does.
        LitBeforeTexturing = "lit_before_texturing",
    }
}

named_enum! {
    /// How a texel `(Ct, At)` changes the colour so far `(C, A)`: OpenGL's texture functions.
    pub enum Combine {
        /// `(Ct, At)`
        Replace = "replace",
        /// `(C·Ct, A·At)`
        Modulate = "modulate",
        /// `(C·(1 − At) + Ct·At, A)`
        Decal = "decal",
        /// `(C·(1 − Ct) + blend_color·Ct, A·At)`
        Blend = "blend",
        /// `(C + Ct, A·At)`
        Add = "add",
    }
}

/// Makes texels near one colour transparent.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChromaKey {
    /// The linear colour to remove.
    pub color: Vec3,
    /// Texels within this distance of it, in linear RGB, get alpha 0.
    pub tolerance: f32,
    /// Beyond the tolerance, alpha returns in a straight line over this distance.
    pub softness: f32,
}

impl ChromaKey {
    /// A key from its three parts.
    pub fn new(color: impl Into<Vec3>, tolerance: f32, softness: f32) -> Self {
        Self { color: color.into(), tolerance, softness }
    }
}

/// A texture that changes the base colour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TextureLayer {
    /// The image and its coordinates.
    pub texture: Texture,
    /// Default: modulate.
    pub combine: Combine,
    /// The colour of [`Combine::Blend`]. Default: black.
    pub blend_color: Vec3,
    /// Lowers the texel's alpha before it is combined.
    pub chroma_key: Option<ChromaKey>,
}

impl TextureLayer {
    /// A layer that combines `texture` by `combine`.
    pub fn new(texture: Texture, combine: Combine) -> Self {
        Self { texture, combine, blend_color: Vec3::ZERO, chroma_key: None }
    }

    setters! {
        with_blend_color => blend_color: Vec3,
        with_chroma_key => chroma_key: Option<ChromaKey>,
    }
}

impl From<Texture> for TextureLayer {
    fn from(texture: Texture) -> Self {
        Self::new(texture, Combine::Modulate)
    }
}

/// glTF's metallic-roughness material, with OpenGL's texture layers for its base colour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The linear base colour. The mesh's vertex colours multiply it.
    pub color: Vec4,
    /// Applied to the base colour in order, at most [`MAX_LAYERS`].
    pub layers: Vec<TextureLayer>,
    /// Sets alpha to 1 after the alpha test, as glTF's `OPAQUE` and `MASK` do. Default: off.
    pub opaque: bool,
    /// How lighting applies.
    pub shading: Shading,
    /// 0 for a dielectric, 1 for a metal. Default: 0.
    pub metallic: f32,
    /// 0 for a mirror, 1 for chalk. Default: 0.5.
    pub roughness: f32,
    /// Multiplies roughness by its green and metallic by its blue.
    pub metallic_roughness_map: Option<Texture>,
    /// Tangent-space normals.
    pub normal_map: Option<Texture>,
    /// Scales the normal map's tilt. Default: 1.
    pub normal_scale: f32,
    /// Its red darkens ambient light.
    pub occlusion_map: Option<Texture>,
    /// How much of the occlusion map applies. Default: 1.
    pub occlusion_strength: f32,
    /// Light that a lit surface gives off. Default: none.
    pub emissive: Vec3,
    /// Multiplies `emissive`.
    pub emissive_map: Option<Texture>,
    /// Under [`Blend::Glass`](crate::state::Blend::Glass), the share of the base colour that is let
    /// through instead of scattered. Default: 1.
    pub transmission: f32,
    /// Its red multiplies `transmission`.
    pub transmission_map: Option<Texture>,
    /// Tints what glass lets through, on top of the base colour. Default: white.
    pub attenuation: Vec3,
    /// What the `Src1*` blend factors read. Default: zero.
    pub second_color: Vec4,
    /// Makes a surface denser where it is seen at an angle, as in an X-ray: what it lets through is raised to
    /// the power of `cos(angle)^−rim`. 1 is a thin shell. Default: 0, which changes nothing.
    pub rim: f32,
}

impl Default for Material {
    fn default() -> Self {
        Self::lit(Vec4::ONE)
    }
}

impl Material {
    /// A half-rough dielectric.
    pub fn lit(color: impl Into<Vec4>) -> Self {
        Self {
            color: color.into(),
            layers: Vec::new(),
            opaque: false,
            shading: Shading::Lit,
            metallic: 0.0,
            roughness: 0.5,
            metallic_roughness_map: None,
            normal_map: None,
            normal_scale: 1.0,
            occlusion_map: None,
            occlusion_strength: 1.0,
            emissive: Vec3::ZERO,
            emissive_map: None,
            transmission: 1.0,
            transmission_map: None,
            attenuation: Vec3::ONE,
            second_color: Vec4::ZERO,
            rim: 0.0,
        }
    }

    /// A colour that lighting does not change.
    pub fn unlit(color: impl Into<Vec4>) -> Self {
        Self::lit(color).with_shading(Shading::Unlit)
    }

    setters! {
        with_color => color: Vec4,
        with_opaque => opaque: bool,
        with_shading => shading: Shading,
        with_metallic_roughness_map => metallic_roughness_map: Option<Texture>,
        with_normal_map => normal_map: Option<Texture>,
        with_occlusion_map => occlusion_map: Option<Texture>,
        with_emissive => emissive: Vec3,
        with_emissive_map => emissive_map: Option<Texture>,
        with_transmission_map => transmission_map: Option<Texture>,
        with_attenuation => attenuation: Vec3,
        with_second_color => second_color: Vec4,
    }

    setters! { exactly
        with_metallic => metallic: f32,
        with_roughness => roughness: f32,
        with_transmission => transmission: f32,
        with_rim => rim: f32,
    }

    /// The material with one more layer on top.
    #[must_use]
    pub fn with_layer(mut self, layer: impl Into<TextureLayer>) -> Self {
        self.layers.push(layer.into());
        self
    }

    /// The texture layers, then the maps in the order of [`MaterialMap::ALL`].
    pub(crate) fn texture_slots(&self) -> [Option<&Texture>; TEXTURE_SLOTS] {
        std::array::from_fn(|slot| match slot.checked_sub(MAX_LAYERS) {
            None => self.layers.get(slot).map(|layer| &layer.texture),
            Some(map) => self.map(MaterialMap::ALL[map]),
        })
    }

    /// Whether the two differ in `color` at most.
    pub(crate) fn matches_but_for_color(&self, other: &Self) -> bool {
        // A struct pattern, so that a new field cannot be forgotten here.
        macro_rules! same {
            ($($field:ident)+) => {{
                let Self { color: _, $($field),+ } = self;
                $(*$field == other.$field)&&+
            }};
        }
        same!(layers opaque shading metallic roughness metallic_roughness_map normal_map normal_scale
            occlusion_map occlusion_strength emissive emissive_map transmission transmission_map attenuation
            second_color rim)
    }
}
