//! A user's own shading function, built into each method's fragment shaders.

use super::generated::entry;
use super::interface::check_surface_shader;
use super::source::ShaderVariant;
use crate::error::{Error, Result};
use crate::gpu::Shader;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

struct Variants {
    /// By the variant's name.
    shaders: Mutex<HashMap<&'static str, Shader>>,
    /// The file's name and its text, from which the missing variants are compiled.
    #[cfg(feature = "shaderc")]
    glsl: Option<(String, String)>,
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
/// `Fragment` has `color`, `position`, `normal`, `tangent`, `bitangent`, `toEye`, `uv0`, `uv1` and
/// `frontFacing`. All names but `Fragment`, `shadeFragment` and `main` are free for your use. The result
/// goes on to the alpha test, clip planes, stipple and fog. The function may run several times for
/// a fragment, and must give the same result each time. Clones share their compiled shaders.
#[derive(Clone)]
pub struct CustomShading(Arc<Variants>);

impl CustomShading {
    /// From SPIR-V that was compiled from [`ShaderVariant::source`] of this release, each with its
    /// variant's name. Its framing, its entry point and its interface with the renderer are checked.
    ///
    /// # Safety
    /// Each module meets the conditions of [`Shader::from_spirv`]: drivers trust what they are given.
    #[allow(unsafe_code, reason = "the caller vouches for the code")]
    pub unsafe fn from_trusted_spirv<'a>(
        modules: impl IntoIterator<Item = (&'a str, &'a [u8])>,
    ) -> Result<Self> {
        Self::from_modules(modules)
    }

    /// As [`Self::from_trusted_spirv`], whose conditions the caller must meet all the same.
    #[deprecated(note = "SPIR-V cannot be checked in full, so use the unsafe `from_trusted_spirv`")]
    pub fn from_spirv<'a>(modules: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Result<Self> {
        Self::from_modules(modules)
    }

    /// From GLSL. It is checked now, and compiled for each method when that first draws with it.
    #[cfg(feature = "shaderc")]
    pub fn from_glsl(file_name: &str, glsl: &str) -> Result<Self> {
        let glsl = Some((file_name.into(), glsl.into()));
        let shading = Self(Arc::new(Variants { shaders: Mutex::default(), glsl }));
        shading.variant_of(&entry::DIRECT_1).map(|_| shading)
    }

    fn from_modules<'a>(modules: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Result<Self> {
        let module = |(name, spirv): (&str, &[u8])| {
            let variant = ShaderVariant::all().find(|variant| variant.name() == name);
            let name = variant
                .ok_or_else(|| Error::Shader(format!("{name:?} is not the name of a shader variant")))?
                .name();
            Ok((name, checked_variant(name, spirv)?))
        };
        Ok(Self(Arc::new(Variants {
            shaders: Mutex::new(modules.into_iter().map(module).collect::<Result<_>>()?),
            #[cfg(feature = "shaderc")]
            glsl: None,
        })))
    }

    /// The shader that takes the place of `original`.
    pub(crate) fn variant_of(&self, original: &Shader) -> Result<Shader> {
        let Some(name) =
            entry::ALL.iter().find(|built_in| built_in.is(original)).map(|built_in| built_in.name)
        else {
            return Err(Error::Shader(format!(
                "it cannot be built into {}, the shader of a custom method",
                original.name()
            )));
        };
        if let Some(known) = self.shaders().get(name) {
            return Ok(known.clone());
        }
        // Not under the lock, so that a thread that builds pipelines never holds up one that draws.
        let compiled = self.compile_variant(name)?;
        Ok(self.shaders().entry(name).or_insert(compiled).clone())
    }

    /// Those that have been supplied or compiled.
    pub(crate) fn known_variants(&self) -> Vec<Shader> {
        self.shaders().values().cloned().collect()
    }

    fn shaders(&self) -> MutexGuard<'_, HashMap<&'static str, Shader>> {
        self.0.shaders.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn compile_variant(&self, name: &str) -> Result<Shader> {
        #[cfg(feature = "shaderc")]
        if let Some((file_name, glsl)) = &self.0.glsl
            && let Some(variant) = ShaderVariant::all().find(|variant| variant.name() == name)
        {
            let code = compile(&variant.source(file_name, glsl), name).map_err(|error| match error {
                shaderc::Error::CompilationError(_, messages) => Error::Shader(messages.trim().into()),
                other => Error::Shader(other.to_string()),
            })?;
            return checked_variant(name, bytemuck::cast_slice(&code));
        }
        Err(Error::Shader(format!("this frame needs the variant {name}, which was not supplied")))
    }
}

/// Refuses SPIR-V that is damaged, or that cannot stand in for the built-in shader of this name.
fn checked_variant(name: &str, spirv: &[u8]) -> Result<Shader> {
    let shader = Shader::trusted(name, spirv)
        .and_then(|shader| check_surface_shader(&shader).map(|()| shader))
        .map_err(|error| Error::Shader(error.to_string()))?;
    let outputs = |shader: &Shader| shader.interface().outputs.len();
    if !entry::ALL.iter().any(|built_in| built_in.name == name && outputs(built_in) == outputs(&shader)) {
        return Err(Error::Shader(format!("the SPIR-V for {name} has the outputs of another variant")));
    }
    Ok(shader)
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
        write!(formatter, "CustomShading({:p})", Arc::as_ptr(&self.0))
    }
}

#[cfg(all(test, feature = "shaderc"))]
mod tests {
    use super::*;

    #[test]
    fn the_shortest_function_compiles_in_every_variant() {
        let glsl = "vec4 shadeFragment(Fragment f) { return f.color; }";
        let shading = CustomShading::from_glsl("short.glsl", glsl).unwrap();
        for variant in ShaderVariant::all() {
            assert_eq!(shading.compile_variant(variant.name()).unwrap().name(), variant.name());
        }
    }
}
