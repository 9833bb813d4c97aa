//! Values that are one of a few names.

use super::reader::Node;
use super::spelling::{canonical, list, suggestion};
use crate::error::Result;

/// The one of `choices` that the string at `node` names, in any letter case and in OpenGL's spelling too.
pub(super) fn choose<T: Copy>(node: Node, choices: &[(&str, T)]) -> Result<T> {
    let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
    let written = node.as_str().ok_or_else(|| node.expected(format!("one of {}", list(&names))))?;
    let name = canonical(written);
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let key = node.key;
        let hint = suggestion(written, &names);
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
