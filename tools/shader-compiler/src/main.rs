//! Compiles each `#pragma entry STAGE NAME [MACRO[=VALUE]...]` line of `shaders/*.glsl` and
//! `examples/shaders/*.glsl` to `spv/NAME.spv` beside it, and lists the checksums of all sources and
//! results in `shaders/spv/SHA256SUMS`. The stage `surface` is a fragment shader that calls the
//! shading function. `#pragma variants NAME...` in `custom_shading.glsl` builds those around it.

use sha2::{Digest, Sha256};
use shaderc::{
    CompileOptions, Compiler, EnvVersion, OptimizationLevel, ResolvedInclude, ShaderKind, TargetEnv,
};
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    match compile_all() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn files(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    Ok(paths)
}

const INCLUDES: &str = "shaders/include";
const EXAMPLES: &str = "examples/shaders";

fn compile_all() -> Result<()> {
    let (compiler, folders) = (Compiler::new()?, ["shaders", EXAMPLES].map(Path::new));
    let custom = fs::read_to_string(Path::new(EXAMPLES).join("custom_shading.glsl"))?;
    let variants: Vec<_> = custom
        .lines()
        .filter_map(|line| line.strip_prefix("#pragma variants "))
        .flat_map(str::split_whitespace)
        .collect();
    // Everything compiles before anything is replaced, so an error leaves a consistent set behind.
    let mut modules = Vec::new();
    for folder in folders {
        for path in files(folder, "glsl")? {
            let source = fs::read_to_string(&path)?;
            for entry in source.lines().filter_map(|line| line.strip_prefix("#pragma entry ")) {
                let (name, code) = compile_entry(&compiler, &path, &source, entry)?;
                if variants.contains(&name.as_str()) {
                    let (_, code) =
                        compile_entry(&compiler, &path, &source, &format!("{entry} CUSTOM_SHADING"))?;
                    modules.push((folders[1].join(format!("spv/{name}.spv")), code));
                }
                modules.push((folder.join(format!("spv/{name}.spv")), code));
            }
        }
    }
    for (path, code) in &modules {
        // An unchanged file keeps its date, so that cargo rebuilds nothing for it.
        if fs::read(path).ok().as_ref() != Some(code) {
            fs::write(path, code)?;
        }
    }
    let mut listed = files(Path::new(INCLUDES), "glsl")?;
    for folder in folders {
        let (current, stale): (Vec<_>, Vec<_>) = files(&folder.join("spv"), "spv")?
            .into_iter()
            .partition(|path| modules.iter().any(|module| module.0 == *path));
        stale.iter().try_for_each(fs::remove_file)?;
        listed.extend([files(folder, "glsl")?, current].concat());
    }
    let mut sums = String::new();
    for path in listed {
        sums += &format!(
            "{:x}  {}\n",
            Sha256::digest(fs::read(&path)?),
            path.to_string_lossy().replace('\\', "/")
        );
    }
    fs::write("shaders/spv/SHA256SUMS", sums)?;
    println!("compiled {} shaders", modules.len());
    Ok(())
}

fn compile_entry(compiler: &Compiler, path: &Path, source: &str, entry: &str) -> Result<(String, Vec<u8>)> {
    let words: Vec<&str> = entry.split_whitespace().collect();
    let (kind, name, macros) = match words.as_slice() {
        ["vertex", name, macros @ ..] => (ShaderKind::Vertex, name, macros),
        ["fragment" | "surface", name, macros @ ..] => (ShaderKind::Fragment, name, macros),
        ["compute", name, macros @ ..] => (ShaderKind::Compute, name, macros),
        _ => return Err(format!("{}: expected a stage and a name in `{entry}`", path.display()).into()),
    };
    let mut options = CompileOptions::new()?;
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_2 as u32);
    options.set_optimization_level(OptimizationLevel::Performance);
    options.set_warnings_as_errors();
    options.set_include_callback(|name, _, _, _| {
        let path = Path::new(if name == "custom_shading.glsl" { EXAMPLES } else { INCLUDES }).join(name);
        let content = fs::read_to_string(&path).map_err(|error| error.to_string())?;
        Ok(ResolvedInclude { resolved_name: path.display().to_string(), content })
    });
    for definition in macros {
        let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
        options.add_macro_definition(name, Some(value));
    }
    let module =
        compiler.compile_into_spirv(source, kind, &path.to_string_lossy(), "main", Some(&options))?;
    Ok((name.to_string(), module.as_binary_u8().to_vec()))
}
