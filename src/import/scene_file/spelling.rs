//! Names as people write them.

use super::reader::Node;
use crate::error::Result;

/// OpenGL's spellings, where they are not Vulkan's.
const ALIASES: &[(&str, &str)] = &[
    ("lequal", "less_or_equal"),
    ("gequal", "greater_or_equal"),
    ("notequal", "not_equal"),
    ("incr", "increment_and_clamp"),
    ("decr", "decrement_and_clamp"),
    ("incr_wrap", "increment_and_wrap"),
    ("decr_wrap", "decrement_and_wrap"),
    ("func_add", "add"),
    ("func_subtract", "subtract"),
    ("func_reverse_subtract", "reverse_subtract"),
];

fn plain(name: &str) -> String {
    let name = name.trim().to_lowercase().replace(['-', ' '], "_");
    name.strip_prefix("gl_").unwrap_or(&name).into()
}

pub(super) fn list(names: &[&str]) -> String {
    names.join(", ")
}

/// A sentence that offers the nearest of `names`, after a space. Empty if none is near.
pub(super) fn suggestion(written: &str, names: &[&str]) -> String {
    let written = plain(written);
    let aliases = ALIASES.iter().copied().filter(|(_, name)| names.contains(name));
    let likeness = |spelling: &str| {
        (strsim::normalized_damerau_levenshtein(&written, spelling)
            + strsim::jaro_winkler(&written, spelling))
            / 2.0
    };
    let scored = names
        .iter()
        .map(|&name| (name, name))
        .chain(aliases)
        .map(|(spelling, name)| (likeness(spelling), name));
    match scored.rev().max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((0.55.., name)) => format!(" Did you mean `{name}`?"),
        _ => String::new(),
    }
}

/// The one of `choices` that the string at `node` names, in any letter case and in OpenGL's spelling too.
pub(super) fn choose<T: Copy>(node: Node, choices: &[(&str, T)]) -> Result<T> {
    let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
    let written = node.as_str().ok_or_else(|| node.expected(format!("one of {}", list(&names))))?;
    let plain = plain(written);
    let name = ALIASES.iter().find(|alias| alias.0 == plain).map_or(plain.as_str(), |alias| alias.1);
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let (key, hint) = (node.key, suggestion(written, &names));
        node.error(format!("unknown `{key}` {written:?}.{hint} The values are {}", list(&names)))
    })
}

/// As [`choose`] among `all`, or `"none"`.
pub(super) fn choose_or_none<T: Copy>(
    node: Node,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<Option<T>> {
    let choices: Vec<_> =
        all.iter().map(|&value| (name(value), Some(value))).chain([("none", None)]).collect();
    choose(node, &choices)
}
