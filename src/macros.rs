//! The patterns that value types and their checks share.

/// An enum whose variants have lower-case names, as scene files and reports spell them.
macro_rules! named_enum {
    (
        $(#[$meta:meta])*
        pub enum $type:ident { $($(#[$variant_meta:meta])* $variant:ident = $name:literal,)+ }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type { $($(#[$variant_meta])* $variant,)+ }

        impl $type {
            /// Every value, in the order of declaration.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The name in scene files, reports and on the command line.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ }
            }

            /// The value whose name is exactly `name`.
            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|value| value.name() == name)
            }
        }

        shown_by_name!($type);
    };
}

/// `Display` and `Serialize` for a type that has a `name` method.
macro_rules! shown_by_name {
    ($type:ident) => {
        #[cfg(feature = "files")]
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                serializer.serialize_str(self.name())
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }
    };
}

/// Chainable `with_*` methods. Public structs are non-exhaustive, so these replace struct literals.
/// Those after `exactly` take their type without conversion, so that number literals infer.
macro_rules! setters {
    (exactly $($setter:ident => $($field:ident).+: $value:ty,)+) => {
        $(
            #[doc = concat!("Sets `", stringify!($($field).+), "`.")]
            #[must_use]
            pub fn $setter(mut self, value: $value) -> Self {
                self.$($field).+ = value;
                self
            }
        )+
    };
    ($($setter:ident => $($field:ident).+: $value:ty,)+) => {
        $(
            #[doc = concat!("Sets `", stringify!($($field).+), "`.")]
            #[must_use]
            pub fn $setter(mut self, value: impl Into<$value>) -> Self {
                self.$($field).+ = value.into();
                self
            }
        )+
    };
}

/// Returns this message as the error unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)+));
        }
    };
}

/// The hidden first lines of the examples of custom methods. They give a `scene` of a red pane behind a
/// blue one, listed near to far, and `frame_of(&scene, method)`, which draws it at 9x9.
macro_rules! method_example {
    () => {
        r#"# use pellucid::{gpu::*, oit::*, scene::*, state::*, *};
# let pane = |color, z| Draw::new(Mesh::quad(), Material::unlit(color)).with_blend(Blend::Alpha).translated([0.0, 0.0, z]);
# let scene = Scene::new()
#     .with_camera(Camera::new([0.0, 0.0, 3.0], [0.0; 3]))
#     .with_steps([pane([0.0, 0.0, 1.0, 0.5], 0.5), pane([1.0, 0.0, 0.0, 0.5], 0.0)]);
# fn frame_of(scene: &Scene, method: impl TransparencyMethod) -> Result<Frame> {
#     let mut renderer = Renderer::new()?;
#     renderer.add_method("mine", MethodKind::Approximate, method)?;
#     renderer.render(scene, &Settings::new(9, 9).with_custom_method("mine"))
# }"#
    };
}

/// The hidden first lines of the low-level API's examples. They give `device`, `queue`, a 4x4 `image`,
/// a `pipeline` that fills triangles with a pushed colour, and a `triangle` that covers the image.
macro_rules! gpu_example {
    () => {
        r#"# use pellucid::{ash::vk::Format, gpu::*, state::*};
# macro_rules! spirv {
#     ($name:literal) => { include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/shaders/spv/", $name, ".spv")) };
# }
# let device = Device::open(&DeviceOptions::new())?;
# let mut queue = Queue::new(&device)?;
# let image = Image::new(&device, "picture", ImageDesc::new([4, 4], Format::R8G8B8A8_UNORM))?;
# let vertex = unsafe { Shader::from_spirv("vertex", spirv!("flat_vertex")) }?;
# let fragment = unsafe { Shader::from_spirv("fragment", spirv!("flat_fragment")) }?;
# let pipeline = GraphicsPipeline::new(&vertex, &fragment)
#     .with_vertex_layouts([VertexLayout::per_vertex(8).with_attribute(0, Format::R32G32_SFLOAT, 0)]);
# let corners = [[-1.0_f32, -1.0], [3.0, -1.0], [-1.0, 3.0]];
# let triangle = queue.run(|recorder| recorder.upload_vertices("triangle", &corners))?;"#
    };
}
