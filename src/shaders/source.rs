//! GLSL with our include files expanded, for a user's own compiler.

use super::generated::glsl::{INCLUDES, SURFACE_SHADERS};
use super::names::{macros_in, with_prefixed_names};
use std::fmt::Write;

/// The file that `shading.glsl` includes for a user's shading function.
const SHADING_FUNCTION: &str = "custom_shading.glsl";

/// A file's name, and its text.
type File<'a> = (&'a str, &'a str);

/// One of the fragment shaders that call the shading function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ShaderVariant {
    name: &'static str,
    macros: &'static str,
    file: File<'static>,
}

impl ShaderVariant {
    /// Every one. A frame needs only those of its method, and an error names any that is missing.
    pub fn all() -> impl Iterator<Item = Self> {
        SURFACE_SHADERS.iter().flat_map(|&file| {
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
    /// Errors in `glsl` are reported at its own lines, in `file_name`. Our names get a prefix, so
    /// that none clashes with one in `glsl`.
    pub fn source(&self, file_name: &str, glsl: &str) -> String {
        let mut text = preamble(self.macros.split_whitespace().chain(["CUSTOM_SHADING"]));
        expand(self.file, &mut text);
        let glsl = glsl.trim_start_matches('\u{feff}');
        let mut users = String::new();
        mark_line(&mut users, 1, file_name);
        let _ = writeln!(users, "{glsl}");
        macros_in(glsl).iter().for_each(|name| _ = writeln!(users, "#undef {name}"));
        with_prefixed_names(&text, glsl).replacen(&format!("#include \"{SHADING_FUNCTION}\"\n"), &users, 1)
    }
}

/// A method's own GLSL with our include files expanded in it, for any GLSL compiler. The result is
/// GLSL 4.50, to be compiled for Vulkan 1.2. Errors are reported at the lines of `file_name`.
///
/// Each of `macros` is `NAME` or `NAME=VALUE`. With `PER_SAMPLE`, the shader runs once for each sample
/// of a multisampled pass, and `FrameImage` is a `sampler2DMS`.
///
/// | `#include` | for | gives |
/// |---|---|---|
/// | `"shading.glsl"` | [`Context::draw`](crate::oit::Context::draw) | `Layer shadeLayer()`, and after it `sortDepth` and `submissionRank()` |
/// | `"composite.glsl"` | [`Context::composite`](crate::oit::Context::composite) | `compositeLayer(Layer)` |
/// | either, or `"common.glsl"` | any pass | `FrameImage`, `FETCH(image)`, `SAMPLES`, `awayFromEye(depth)` |
///
/// A `Layer` has the `vec3 light` that it adds, and the `vec4 blocked` share of what is behind it.
/// `over(front, back)` joins two. SPIR-V belongs to one release, so call this from a build script.
///
/// ```
/// let glsl = r#"
///     #include "composite.glsl"
///     void main() { compositeLayer(Layer(vec3(0.0), vec4(0.5))); }
/// "#;
/// let source = pellucid::oit::shader_source("dim.frag", glsl, &["PER_SAMPLE"]);
/// assert!(source.starts_with("#version 450") && source.contains("struct Layer"));
/// ```
pub fn shader_source(file_name: &str, glsl: &str, macros: &[&str]) -> String {
    let mut text = preamble(macros.iter().copied());
    expand((file_name, glsl), &mut text);
    text
}

fn preamble<'a>(macros: impl Iterator<Item = &'a str>) -> String {
    let mut text = String::from("#version 450\n#extension GL_GOOGLE_cpp_style_line_directive : require\n");
    for definition in macros {
        let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
        let _ = writeln!(text, "#define {name} {value}");
    }
    text
}

/// The name in an `#include "NAME"` line.
fn included_name(line: &str) -> Option<&str> {
    let quoted = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?;
    Some(quoted.trim_start().strip_prefix('"')?.split_once('"')?.0)
}

fn mark_line(text: &mut String, line: usize, file_name: &str) {
    let _ =
        writeln!(text, "#line {line} \"{}\"", file_name.replace('\\', "/").replace(['"', '\n', '\r'], "_"));
}

/// Any `#include` that is not one of ours is left to the compiler.
fn expand((name, source): File, text: &mut String) {
    mark_line(text, 1, name);
    for (next_line, line) in (2..).zip(source.trim_start_matches('\u{feff}').lines()) {
        let included = included_name(line);
        if let Some(&file) = INCLUDES.iter().find(|file| Some(file.0) == included) {
            expand(file, text);
            mark_line(text, next_line, name);
        } else if included == Some(SHADING_FUNCTION) {
            let _ = writeln!(text, "{line}");
            mark_line(text, next_line, name);
        } else {
            let _ = writeln!(text, "{}", if line.trim_start().starts_with("#version") { "" } else { line });
        }
    }
}
