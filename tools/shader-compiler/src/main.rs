//! Compiles each `#pragma entry STAGE NAME [MACRO[=VALUE]...]` line of `DIR/*.glsl` to
//! `DIR/spv/NAME.spv`, and lists the checksums of sources and results in `DIR/spv/SHA256SUMS`.

use sha2::{Digest, Sha256};
use shaderc::{CompileOptions, Compiler, EnvVersion, OptimizationLevel, ResolvedInclude, ShaderKind, TargetEnv};
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    let Some(folder) = std::env::args_os().nth(1) else {
        eprintln!("usage: pellucid-shader-compiler SHADER_FOLDER");
        return ExitCode::from(2);
    };
    match compile_folder(Path::new(&folder)) {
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

fn compile_folder(folder: &Path) -> Result<()> {
    let compiler = Compiler::new()?;
    let (includes, output) = (folder.join("include"), folder.join("spv"));
    // Everything compiles before anything is replaced, so an error leaves a consistent set behind.
    let mut modules = Vec::new();
    for path in files(folder, "glsl")? {
        let source = fs::read_to_string(&path)?;
        for entry in source.lines().filter_map(|line| line.strip_prefix("#pragma entry ")) {
            modules.push(compile_entry(&compiler, &path, &source, entry, &includes)?);
        }
    }
    for stale in files(&output, "spv")? {
        fs::remove_file(stale)?;
    }
    for (name, code) in &modules {
        fs::write(output.join(format!("{name}.spv")), code)?;
    }
    let mut sums = String::new();
    for path in [files(folder, "glsl")?, files(&includes, "glsl")?, files(&output, "spv")?].concat() {
        let name = path.strip_prefix(folder)?.to_string_lossy().replace('\\', "/");
        sums += &format!("{:x}  {name}\n", Sha256::digest(fs::read(&path)?));
    }
    fs::write(output.join("SHA256SUMS"), sums)?;
    println!("compiled {} shaders", modules.len());
    Ok(())
}

fn compile_entry(
    compiler: &Compiler,
    path: &Path,
    source: &str,
    entry: &str,
    includes: &Path,
) -> Result<(String, Vec<u8>)> {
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
        let path = includes.join(name);
        let content = fs::read_to_string(&path).map_err(|error| error.to_string())?;
        Ok(ResolvedInclude { resolved_name: path.display().to_string(), content })
    });
    for definition in macros {
        let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
        options.add_macro_definition(name, Some(value));
    }
    let module = compiler.compile_into_spirv(source, kind, &path.to_string_lossy(), "main", Some(&options))?;
    Ok((name.to_string(), module.as_binary_u8().to_vec()))
}
