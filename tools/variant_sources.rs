//! What a user's build script does: wraps the example's GLSL in each shader variant.
//! tools/check-released adds this to the released examples. Its argument is the folder to write to.

use pellucid::embed::ShaderVariant;

fn main() -> std::io::Result<()> {
    let folder = std::path::PathBuf::from(std::env::args_os().nth(1).expect("a folder is named"));
    let glsl = include_str!("shaders/custom_shading.glsl");
    ShaderVariant::all().try_for_each(|variant| {
        std::fs::write(folder.join(variant.name()), variant.source("custom_shading.glsl", glsl))
    })
}
