//! A user's own shading function, built into each method's fragment shaders.

use crate::error::{Error, Result};
use crate::gpu::{Pipelines, Shader};
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

macro_rules! sources {
    ($folder:literal: $($name:literal)+) => {
        &[$((concat!($name, ".glsl"), include_str!(concat!(env!("CARGO_MANIFEST_DIR"), $folder, $name, ".glsl")))),+]
    };
}

/// The shaders that call the shading function, and all that they include.
const SHADERS: &[(&str, &str)] = sources!("/shaders/": "a_buffer" "blend_layer" "census" "direct" "dual_peel" "k_buffer" "moments" "peel" "screen_door" "stochastic" "weighted");
const INCLUDES: &[(&str, &str)] = sources!("/shaders/include/": "average" "common" "fog" "fragment_lists" "layer" "lighting" "nearest_fragments" "outline" "packing" "shading" "surface" "texturing");

/// One of the fragment shaders that call the shading function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ShaderVariant {
    name: &'static str,
    macros: &'static str,
    file: &'static (&'static str, &'static str),
}

impl ShaderVariant {
    /// Every one. A frame needs only those of its method, and an error names any that is missing.
    pub fn all() -> impl Iterator<Item = Self> {
        SHADERS.iter().flat_map(|file| {
            let entries = file.1.lines().filter_map(|line| line.strip_prefix("#pragma entry surface "));
            entries
                .map(|entry| entry.split_once(' ').unwrap_or((entry, "")))
                .map(move |(name, macros)| Self { name, macros, file })
        })
    }

    /// Such as `a_buffer_store`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The whole shader with `glsl` in it, for any GLSL compiler: a fragment shader for Vulkan 1.2.
    /// Errors in `glsl` are reported at its own lines, in `file_name`.
    pub fn source(&self, file_name: &str, glsl: &str) -> String {
        let mut text =
            String::from("#version 450\n#extension GL_GOOGLE_cpp_style_line_directive : require\n");
        for definition in self.macros.split_whitespace().chain(["CUSTOM_SHADING"]) {
            let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
            text += &format!("#define {name} {value}\n");
        }
        let file_name = file_name.replace('\\', "/").replace(['"', '\n', '\r'], "_");
        expand(*self.file, (&file_name, glsl.trim_start_matches('\u{feff}')), &mut text);
        text
    }
}

fn expand((name, source): (&str, &str), user: (&str, &str), text: &mut String) {
    *text += &format!("#line 1 \"{name}\"\n");
    for (next, line) in (2..).zip(source.lines()) {
        let Some(included) = line.strip_prefix("#include ").map(|quoted| quoted.trim_matches('"')) else {
            *text += if line.starts_with("#version") { "" } else { line };
            *text += "\n";
            continue;
        };
        match INCLUDES.iter().find(|file| file.0 == included) {
            Some(&file) => expand(file, user, text),
            None => *text += &format!("#line 1 \"{}\"\n{}\n", user.0, user.1),
        }
        *text += &format!("#line {next} \"{name}\"\n");
    }
}

enum Source {
    Spirv(HashMap<String, Vec<u32>>),
    #[cfg(feature = "shaderc")]
    Glsl {
        file_name: String,
        glsl: String,
    },
}

/// One GLSL function that takes the place of the built-in lighting, under every method:
///
/// ```glsl
/// layout(set = 3, binding = 0) uniform sampler2D mine;
/// layout(push_constant) uniform Mine { vec4 tint; };
///
/// vec4 shadeFragment(Fragment fragment) {
///     return fragment.color * tint * texture(mine, fragment.uv0);
/// }
/// ```
///
/// `Fragment` has `color`, `position`, `normal`, `toEye`, `uv0`, `uv1` and `frontFacing`. The result
/// goes on to the alpha test, clip planes, stipple and fog. The function may run several times for
/// a fragment, and must give the same result each time. Clones share their compiled shaders.
#[derive(Clone)]
pub struct CustomShading {
    id: u64,
    source: Arc<Source>,
}

impl CustomShading {
    fn new(source: Source) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Self { id: NEXT.fetch_add(1, Ordering::Relaxed), source: Arc::new(source) }
    }

    /// From SPIR-V that was compiled from [`ShaderVariant::source`] of this release, each with its variant's name.
    pub fn from_spirv<'a>(modules: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Result<Self> {
        let module = |(name, bytes): (&str, &[u8])| {
            if !ShaderVariant::all().any(|variant| variant.name == name) {
                return Err(Error::Shader(format!("{name:?} is not the name of a shader variant")));
            }
            let words = ash::util::read_spv(&mut std::io::Cursor::new(bytes));
            Ok((
                name.to_owned(),
                words.map_err(|error| Error::Shader(format!("{name} is not SPIR-V: {error}")))?,
            ))
        };
        Ok(Self::new(Source::Spirv(modules.into_iter().map(module).collect::<Result<_>>()?)))
    }

    /// From GLSL. It is checked now, and compiled for each method when that first draws with it.
    #[cfg(feature = "shaderc")]
    pub fn from_glsl(file_name: &str, glsl: &str) -> Result<Self> {
        let shading = Self::new(Source::Glsl { file_name: file_name.into(), glsl: glsl.into() });
        shading.code("direct_1").map(|_| shading)
    }

    fn code(&self, name: &str) -> Result<Vec<u32>> {
        match &*self.source {
            Source::Spirv(modules) => modules.get(name).cloned().ok_or_else(|| {
                Error::Shader(format!("this frame needs the variant {name}, which was not supplied"))
            }),
            #[cfg(feature = "shaderc")]
            Source::Glsl { file_name, glsl } => {
                let variant = ShaderVariant::all()
                    .find(|variant| variant.name == name)
                    .expect("a surface is drawn by a variant");
                compile(&variant.source(file_name, glsl), name).map_err(|error| match error {
                    shaderc::Error::CompilationError(_, messages) => Error::Shader(messages.trim().into()),
                    other => Error::Shader(other.to_string()),
                })
            }
        }
    }

    pub(super) fn shader(&self, pipelines: &Pipelines, original: Shader) -> Result<Shader> {
        pipelines.replaced(original, self.id, || self.code(original.name))
    }
}

#[cfg(feature = "shaderc")]
fn compile(source: &str, name: &str) -> shaderc::Result<Vec<u32>> {
    let mut options = shaderc::CompileOptions::new()?;
    options.set_target_env(shaderc::TargetEnv::Vulkan, shaderc::EnvVersion::Vulkan1_2 as u32);
    let module = shaderc::Compiler::new()?.compile_into_spirv(
        source,
        shaderc::ShaderKind::Fragment,
        name,
        "main",
        Some(&options),
    )?;
    Ok(module.as_binary().to_vec())
}

impl std::fmt::Debug for CustomShading {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "CustomShading({})", self.id)
    }
}
