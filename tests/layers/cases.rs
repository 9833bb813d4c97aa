//! Tiny packages that show what each rule refuses and what it allows.

use crate::rules::{
    circles, crowded_folders, definitions_in_render, forbidden_uses_in_reference, uses_of_later_layers,
};
use crate::tree::Tree;
use std::collections::BTreeSet;

/// A package that breaks no rule.
const PACKAGE: &[(&str, &str)] = &[
    (
        "src/lib.rs",
        "mod error; pub mod gpu; pub mod render; pub mod scene; pub use {error::Error, gpu::Device};",
    ),
    ("src/error.rs", "pub enum Error {}"),
    ("src/scene/mod.rs", "mod draw; mod mesh; pub use draw::Draw; pub use mesh::*;"),
    ("src/scene/draw.rs", "use super::Mesh; pub struct Draw(Mesh);"),
    ("src/scene/mesh.rs", "pub struct Mesh; named_enum! { pub enum Topology {} }"),
    ("src/effects.rs", "pub const fn outline() {}"),
    ("src/gpu/mod.rs", "mod device; pub use self::device::Device;"),
    ("src/gpu/device.rs", "pub struct Device;"),
    ("src/render.rs", "pub use crate::error::Error;"),
];

/// What `rule` finds once each text is appended to its file, which may be a new one.
fn breaches(rule: fn(&Tree) -> BTreeSet<String>, additions: &[(&str, &str)]) -> Vec<String> {
    let mut files = std::collections::BTreeMap::<&str, String>::new();
    for (file, text) in PACKAGE.iter().chain(additions) {
        files.entry(file).or_default().push_str(text);
    }
    Vec::from_iter(rule(&Tree::new(files.iter().map(|(file, text)| (*file, text.as_str())))))
}

#[test]
fn a_later_layer_is_found_however_it_is_named() {
    for text in [
        "use crate::gpu::Device;",
        "use crate::{scene::{self, Draw}, Device as Other,};",
        "fn f<'a>(_: &'a u8) { let _ = ('\"', super::super::Device::new()); }",
        "use crate::*; fn f(_: Device) {}",
        "#[cfg(test)] mod tests { fn f() {} } type Alias = crate::Device;",
    ] {
        let found = breaches(uses_of_later_layers, &[("src/scene/mesh.rs", text)]);
        assert_eq!(found, ["src/scene/mesh.rs uses `Device` from src/gpu/device.rs"], "{text}");
    }
    let found = breaches(uses_of_later_layers, &[("src/effects.rs", "use crate::render::Error;")]);
    assert_eq!(found, ["src/effects.rs uses `Error` from src/error.rs through `render`"]);
}

#[test]
fn comments_strings_and_tests_are_not_uses() {
    let text = r##"
        /// [`Device`](crate::Device)
        /* /* nested */ crate::Device */
        const TEXTS: [&str; 2] = ["\" crate::Device", r#"" crate::Device"#];
        #[cfg(test)]
        mod tests { fn f() {} use crate::Device; }
    "##;
    assert_eq!(breaches(uses_of_later_layers, &[("src/scene/mesh.rs", text)]), [""; 0]);
}

#[test]
fn an_unlisted_module_is_refused() {
    assert_eq!(breaches(uses_of_later_layers, &[("src/misc.rs", "")]), ["src/misc.rs is in no listed layer"]);
}

#[test]
fn the_reference_may_not_use_every_earlier_layer() {
    let found = |text| breaches(forbidden_uses_in_reference, &[("src/reference.rs", text)]);
    assert_eq!(found("use crate::{Error, scene::Draw};"), [""; 0]);
    assert_eq!(
        found("use crate::effects::outline;"),
        ["src/reference.rs uses `outline` from src/effects.rs"]
    );
}

#[test]
fn render_may_define_nothing() {
    assert_eq!(breaches(definitions_in_render, &[]), [""; 0]);
    let found = breaches(definitions_in_render, &[("src/render.rs", "pub struct Report;")]);
    assert_eq!(found, ["src/render.rs defines `Report`, but may only re-export"]);
}

#[test]
fn a_circle_of_siblings_is_found_through_reexports() {
    assert_eq!(breaches(circles, &[]), [""; 0]);
    let expected = "src/scene/draw.rs uses `Mesh` from src/scene/mesh.rs, and\n    \
                    src/scene/mesh.rs uses `Draw` from src/scene/draw.rs";
    for text in
        ["use crate::scene::Draw;", "use super::*; fn f(_: Draw) {}", "use super::draw; type A = draw::Draw;"]
    {
        assert_eq!(breaches(circles, &[("src/scene/mesh.rs", text)]), [expected], "{text}");
    }
}

#[test]
fn the_items_of_a_mod_file_count_as_a_sibling() {
    let child = ("src/scene/mesh.rs", "use super::Scene;");
    assert_eq!(breaches(circles, &[child, ("src/scene/mod.rs", "pub struct Scene { draw: u8 }")]), [""; 0]);
    let found = breaches(circles, &[child, ("src/scene/mod.rs", "pub struct Scene(Draw);")]);
    assert!(matches!(&found[..], [circle] if circle.lines().count() == 3), "{found:?}");
}

#[test]
fn a_subfolder_of_a_program_counts_as_one_sibling() {
    let files = [
        ("src/bin/tool/main.rs", "mod args; mod view;"),
        ("src/bin/tool/args.rs", "use crate::view::pane::Pane; pub struct Args;"),
        ("src/bin/tool/view/mod.rs", "mod app; pub mod pane;"),
        ("src/bin/tool/view/pane.rs", "pub struct Pane(pellucid::Device);"),
        ("src/bin/tool/view/app.rs", "use crate::args::Args;"),
    ];
    assert_eq!(breaches(circles, &files[..4]), [""; 0]);
    assert_eq!(breaches(circles, &files).len(), 1);
}

#[test]
fn a_folder_holds_twenty_files_at_most() {
    let files: Vec<_> = (0..21).map(|index| format!("src/gpu/{index}.rs")).collect();
    let files = || files.iter().map(String::as_str);
    assert!(crowded_folders(files().skip(1).chain(["src/gpu/device/mod.rs"])).is_empty());
    assert_eq!(Vec::from_iter(crowded_folders(files())), ["src/gpu holds 21 files"]);
}
