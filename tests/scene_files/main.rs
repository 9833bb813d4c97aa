//! The TOML scene file: its keys, its errors, and the scenes in the docs and examples.

#[path = "../common/mod.rs"]
mod common;
mod documented;
mod drawn;
mod keys;
mod mistakes;
mod surfaces;

use pellucid::import::{self, LoadOptions, Loaded};
use pellucid::scene::{Draw, Scene};
use tempfile::TempDir;

/// A square from 0 to 2 in x and y.
const SQUARE_OBJ: &str = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nf 1 2 3 4\n";

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

/// Loads `scene.toml`. Messages name files without the folder.
fn load_from(folder: &TempDir) -> Result<Loaded, String> {
    let shortened = |message: &str| message.replace(folder.path().join("").to_str().unwrap(), "");
    let mut loaded = import::load(folder.path().join("scene.toml"), &LoadOptions::new())
        .map_err(|error| shortened(&error.to_string()))?;
    loaded.warnings = loaded.warnings.iter().map(|warning| shortened(warning)).collect();
    Ok(loaded)
}

fn load(text: &str) -> Result<Loaded, String> {
    load_from(&folder_with(&[("scene.toml", text), ("square.obj", SQUARE_OBJ)]))
}

/// The scene of a file that deserves no warning.
#[track_caller]
fn scene(text: &str) -> Scene {
    let loaded = load(text).unwrap();
    assert_eq!(loaded.warnings, [""; 0]);
    loaded.scene
}

/// The draws of one entry with these keys.
#[track_caller]
fn draws(keys: &str) -> Vec<Draw> {
    scene(&format!("[[draw]]\n{keys}")).draws().cloned().collect()
}

#[track_caller]
fn quad_with(keys: &str) -> Draw {
    draws(&format!("shape = 'quad'\n{keys}")).remove(0)
}
