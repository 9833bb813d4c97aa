//! The checked-in SPIR-V.

use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::path::Path;

#[test]
fn the_spirv_is_not_stale() {
    let (root, mut found) = (Path::new(env!("CARGO_MANIFEST_DIR")), BTreeSet::new());
    for folder in ["shaders", "shaders/include", "shaders/spv", "examples/shaders", "examples/shaders/spv"] {
        for entry in std::fs::read_dir(root.join(folder)).unwrap() {
            let name = format!("{folder}/{}", entry.unwrap().file_name().display());
            if name.ends_with(".glsl") || name.ends_with(".spv") {
                found.insert(format!(
                    "{:x}  {name}",
                    Sha256::digest(std::fs::read(root.join(&name)).unwrap())
                ));
            }
        }
    }
    let listed = std::fs::read_to_string(root.join("shaders/spv/SHA256SUMS"))
        .unwrap()
        .lines()
        .map(String::from)
        .collect();
    let changed: BTreeSet<_> = found.symmetric_difference(&listed).map(|line| &line[66..]).collect();
    assert!(changed.is_empty(), "run tools/compile-shaders; these have changed: {changed:?}");
}
