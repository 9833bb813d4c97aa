//! Keeps the modules in one-way layers, by reading the paths in their source.
//!
//! It does not see a method call on a value whose type the file never names.

#[path = "../common/files.rs"]
mod files;

mod cases;
mod rules;
mod source;
mod tree;

// Compiled here, outside the library, `measure` can reach the public API alone. So can `bin`, as a crate
// of its own.
#[cfg(feature = "measure")]
#[macro_use]
#[path = "../../src/macros.rs"]
#[allow(unused_macros, reason = "`measure` needs only some")]
mod macros;
#[cfg(feature = "measure")]
#[path = "../../src/measure/mod.rs"]
#[allow(dead_code, unused_imports, reason = "it only has to compile")]
mod measure;
#[cfg(feature = "measure")]
use pellucid::*;

/// The one exception: only the library can make the errors that name a file.
#[cfg(feature = "measure")]
mod import {
    pub fn format_error<Cause>(_: &std::path::Path, _: Cause) -> pellucid::Error {
        unreachable!("only compiled")
    }
    pub use format_error as read_error;
}

use files::files_under;
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use tree::Tree;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn package() -> Tree {
    let mut files = files_under("src");
    files.retain(|file| file.ends_with(".rs"));
    let read = |file| fs::read_to_string(Path::new(ROOT).join(file)).unwrap();
    let texts: Vec<_> = files.iter().map(read).collect();
    let tree = Tree::new(files.iter().zip(&texts).map(|(file, text)| (file.as_str(), text.as_str())));
    assert!(!tree.dependencies().is_empty(), "no dependency was read, so no rule could fail");
    tree
}

#[track_caller]
fn assert_none(breaches: BTreeSet<String>) {
    assert!(breaches.is_empty(), "\n{}\n", Vec::from_iter(breaches).join("\n"));
}

#[test]
fn each_layer_uses_only_earlier_ones() {
    assert_none(rules::uses_of_later_layers(&package()));
}

#[test]
fn the_reference_uses_plain_values_only() {
    assert_none(rules::forbidden_uses_in_reference(&package()));
}

#[test]
fn render_only_reexports() {
    assert_none(rules::definitions_in_render(&package()));
}

#[test]
fn no_folder_has_a_circle() {
    assert_none(rules::circles(&package()));
}

#[test]
fn no_folder_is_crowded() {
    let files = [files_under("src"), files_under("tests")].concat();
    assert_none(rules::crowded_folders(files.iter().map(String::as_str)));
}
