//! The rules of the architecture. Each function returns a line for every breach.

use crate::tree::{Dependency, Module, Tree};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// The top-level modules. Each may use only those before it.
#[rustfmt::skip]
const ORDER: &[&str] = &[
    "macros", "state", "scene", "error", "settings", "picture", "effects", "import", "reference", "gpu",
    "shaders", "draw", "oit", "frame", "renderer", "embed", "c_api", "window", "render", "measure", "bin",
];
const PLAIN_VALUES: &[&str] = &["state", "scene", "error", "settings", "picture"];
const MAX_FILES_IN_FOLDER: usize = 20;

/// The top-level module that holds `module`, or an empty name for `lib.rs`.
fn top(module: &[String]) -> &str {
    module.first().map_or("", String::as_str)
}

fn describe(tree: &Tree, Dependency { from, to, item, path, .. }: &Dependency) -> String {
    let name = item.clone().unwrap_or_else(|| path.join("::"));
    format!("{} uses `{name}` from {}", tree.file(from), tree.file(to))
}

pub fn uses_of_later_layers(tree: &Tree) -> BTreeSet<String> {
    let rank = |module: &[String]| ORDER.iter().position(|&name| name == top(module));
    let unlisted = tree.modules().filter(|module| !module.is_empty() && rank(module).is_none());
    let mut breaches: BTreeSet<_> =
        unlisted.map(|module| format!("{} is in no listed layer", tree.file(module))).collect();
    for dependency in tree.dependencies() {
        let Some(own) = rank(&dependency.from) else { continue };
        // Naming a later layer's re-export is a breach too, even if the item itself is from an earlier one.
        let named = named_top(&dependency).and_then(|name| ORDER.iter().position(|&it| it == name));
        if rank(&dependency.to) > Some(own) {
            breaches.insert(describe(tree, &dependency));
        } else if let Some(later) = named.filter(|&named| named > own) {
            breaches.insert(format!("{} through `{}`", describe(tree, &dependency), ORDER[later]));
        }
    }
    breaches
}

/// The name at the library's root that the written path goes through, if it goes through the root.
fn named_top(Dependency { from, path, .. }: &Dependency) -> Option<&str> {
    let supers = path.iter().take_while(|&segment| segment == "super").count();
    let index = match path[0].as_str() {
        "pellucid" => 1,
        "crate" if top(from) != "bin" => 1,
        _ if supers == from.len() => supers,
        _ => return None,
    };
    path.get(index).map(String::as_str)
}

/// The reference must not share a fault with the code that it checks.
pub fn forbidden_uses_in_reference(tree: &Tree) -> BTreeSet<String> {
    let is_forbidden = |Dependency { from, to, .. }: &&Dependency| {
        top(from) == "reference" && top(to) != "reference" && !PLAIN_VALUES.contains(&top(to))
    };
    tree.dependencies().iter().filter(is_forbidden).map(|it| describe(tree, it)).collect()
}

/// `render` only keeps released paths alive.
pub fn definitions_in_render(tree: &Tree) -> BTreeSet<String> {
    let describe = |module: &Module| {
        let item = tree.source(module).items.first()?;
        Some(format!("{} defines `{item}`, but may only re-export", tree.file(module)))
    };
    tree.modules().filter(|module| top(module) == "render").filter_map(describe).collect()
}

/// For each file or subfolder, the siblings that it uses, with the uses that make it so.
type Graph = BTreeMap<Module, BTreeMap<Module, BTreeSet<String>>>;

/// Circles among the files and subfolders of one folder. The folder's `mod.rs` is one of those files.
pub fn circles(tree: &Tree) -> BTreeSet<String> {
    let mut graphs = BTreeMap::<Module, Graph>::new();
    for dependency in tree.dependencies() {
        let Dependency { from, to, .. } = &dependency;
        let depth = from.iter().zip(to).take_while(|(a, b)| a == b).count();
        // Importing a module uses none of its items yet, and a `mod.rs` may pass on those of its folder.
        if dependency.item.is_none() || (dependency.is_reexport && depth == from.len()) {
            continue;
        }
        let sibling = |module: &Module| module[..module.len().min(depth + 1)].to_vec();
        let graph = graphs.entry(from[..depth].to_vec()).or_default();
        let uses = graph.entry(sibling(from)).or_default().entry(sibling(to)).or_default();
        uses.insert(describe(tree, &dependency));
    }
    graphs.values().flat_map(|graph| graph.keys().filter_map(|start| shortest_circle(graph, start))).collect()
}

fn shortest_circle(graph: &Graph, start: &Module) -> Option<String> {
    let mut queue = VecDeque::from([(start, Vec::new())]);
    let mut seen = BTreeSet::new();
    while let Some((sibling, steps)) = queue.pop_front() {
        for (next, uses) in graph.get(sibling).into_iter().flatten() {
            let mut steps = steps.clone();
            steps.push(uses.first()?.as_str());
            if next == start {
                // Sorting makes one circle read the same from each of its members.
                steps.sort_unstable();
                return Some(steps.join(", and\n    "));
            }
            if seen.insert(next) {
                queue.push_back((next, steps));
            }
        }
    }
    None
}

pub fn crowded_folders<'a>(files: impl IntoIterator<Item = &'a str>) -> BTreeSet<String> {
    let mut counts = BTreeMap::<&str, usize>::new();
    for (folder, _) in files.into_iter().filter_map(|file| file.rsplit_once('/')) {
        *counts.entry(folder).or_default() += 1;
    }
    let crowded = counts.into_iter().filter(|&(_, count)| count > MAX_FILES_IN_FOLDER);
    crowded.map(|(folder, count)| format!("{folder} holds {count} files")).collect()
}
