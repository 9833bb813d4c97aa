//! The checked-in SPIR-V, and the Rust that is generated from it.

use crate::common::files::files_under;
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::path::Path;

#[test]
fn the_spirv_and_the_generated_interface_are_not_stale() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut files =
        [files_under("shaders"), files_under("examples/shaders"), files_under("include")].concat();
    files.retain(|name| [".glsl", ".hlsl", ".spv"].iter().any(|ending| name.ends_with(ending)));
    files.push("src/shaders/generated.rs".into());
    let line =
        |name: &String| format!("{:x}  {name}", Sha256::digest(std::fs::read(root.join(name)).unwrap()));
    let found: BTreeSet<_> = files.iter().map(line).collect();
    let listed = std::fs::read_to_string(root.join("shaders/spv/SHA256SUMS")).unwrap();
    let listed = listed.lines().map(String::from).collect();
    let changed: BTreeSet<_> = found.symmetric_difference(&listed).map(|line| &line[66..]).collect();
    assert!(changed.is_empty(), "run tools/compile-shaders; these have changed: {changed:?}");
}
