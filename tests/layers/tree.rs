//! The modules of the package, and the file that each path in them leads to.

use crate::source::{Path, Source};
use std::collections::{BTreeMap, BTreeSet};

/// A module's path from `src`, such as `["scene", "draw"]`. A program's modules start with
/// `["bin", NAME]`.
pub type Module = Vec<String>;

/// One file's use of an item or a module from another file.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Dependency {
    pub from: Module,
    /// The module that defines the item, after all re-exports.
    pub to: Module,
    /// `None` where the module itself is named.
    pub item: Option<String>,
    /// The path as it is written.
    pub path: Path,
    /// Whether the file only passes the item on, and does not use it.
    pub is_reexport: bool,
}

/// A module, or an item and the module that defines it.
type Definition = (Module, Option<String>);

/// The look-ups that are under way. Globs may import each other, so a look-up must not start twice.
type Pending = Vec<(Module, String)>;

pub struct Tree {
    modules: BTreeMap<Module, (String, Source)>,
}

impl Tree {
    /// Takes each file's path from the package's root, and its text.
    pub fn new<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let modules = files.into_iter().filter_map(|(file, text)| {
            let stem = file.strip_prefix("src/")?.strip_suffix(".rs")?;
            let mut module: Module = stem.split('/').map(String::from).collect();
            module.pop_if(|last| matches!(last.as_str(), "mod" | "lib" | "main"));
            Some((module, (file.to_owned(), Source::parse(text))))
        });
        Self { modules: modules.collect() }
    }

    pub fn modules(&self) -> impl Iterator<Item = &Module> {
        self.modules.keys()
    }

    pub fn file(&self, module: &[String]) -> &str {
        &self.modules[module].0
    }

    pub fn source(&self, module: &[String]) -> &Source {
        &self.modules[module].1
    }

    pub fn dependencies(&self) -> BTreeSet<Dependency> {
        let mut found = BTreeSet::new();
        for (from, (_, source)) in &self.modules {
            let imports = source.imports.iter().map(|import| (&import.path, import.is_reexport));
            for (path, is_reexport) in imports.chain(source.paths.iter().map(|path| (path, false))) {
                let Some((to, item)) = self.resolve(from, path, &mut Vec::new()) else { continue };
                // A bare name is never a module, so this one is a variable that shares a module's name.
                let is_variable = path.len() == 1 && item.is_none() && !is_reexport;
                if to != *from && !is_variable {
                    found.insert(Dependency {
                        from: from.clone(),
                        to,
                        item,
                        path: path.clone(),
                        is_reexport,
                    });
                }
            }
        }
        found
    }

    /// What `path` means in the module `from`. `None` for anything outside the package.
    fn resolve(&self, from: &[String], path: &[String], pending: &mut Pending) -> Option<Definition> {
        let mut module = from.to_vec();
        for (index, segment) in path.iter().enumerate() {
            match segment.as_str() {
                "crate" => module.truncate(if from.first().is_some_and(|top| top == "bin") { 2 } else { 0 }),
                "pellucid" if index == 0 => module.clear(),
                "super" => drop(module.pop()),
                "self" | "*" => {}
                name => match self.look_up(&module, name, index + 1 < path.len(), pending) {
                    Some((inner, None)) => module = inner,
                    Some(item) => return Some(item),
                    None if index == 0 || self.is_imported(&module, name) => return None,
                    // A macro may have made the item, so it is taken to be where the path says.
                    None => return Some((module, Some(name.into()))),
                },
            }
        }
        self.modules.contains_key(&module).then_some((module, None))
    }

    fn is_imported(&self, module: &[String], name: &str) -> bool {
        self.modules.get(module).is_none_or(|(_, source)| source.imports.iter().any(|it| it.name == name))
    }

    /// What `name` means in `module`. A function and a module may share a name: `is_prefix` says that
    /// more segments follow, so that the module is meant.
    fn look_up(
        &self,
        module: &[String],
        name: &str,
        is_prefix: bool,
        pending: &mut Pending,
    ) -> Option<Definition> {
        let (_, source) = self.modules.get(module)?;
        let child = [module, &[name.to_owned()]].concat();
        let child = self.modules.contains_key(&child).then_some((child, None));
        let key = (module.to_vec(), name.to_owned());
        if (is_prefix && child.is_some()) || pending.contains(&key) {
            return child;
        }
        if source.items.iter().any(|item| item == name) {
            return Some((module.to_vec(), Some(name.into())));
        }
        pending.push(key);
        let found = match source.imports.iter().find(|import| import.name == name) {
            Some(import) => self.resolve(module, &import.path, pending),
            None if child.is_some() => child,
            None => source.imports.iter().filter(|import| import.name == "*").find_map(|glob| {
                let (inner, None) = self.resolve(module, &glob.path, pending)? else { return None };
                self.look_up(&inner, name, is_prefix, pending)
            }),
        };
        pending.pop();
        found
    }
}
