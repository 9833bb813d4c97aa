//! An opened glTF file, and the choice among its scenes, cameras and animations.

use super::schema::{Document, entry};
use crate::import::{Choice, Parsed, Source};
use std::borrow::Cow;

/// The document with its data.
pub(super) struct File<'a> {
    pub document: &'a Document,
    pub views: Vec<Cow<'a, [u8]>>,
    /// The size of all buffers together.
    pub stored_bytes: usize,
    pub source: &'a Source<'a>,
}

impl File<'_> {
    pub fn view(&self, index: usize) -> Parsed<&[u8]> {
        Ok(entry(&self.views, index, "bufferView")?)
    }
}

/// The index in `names` that `choice` gives by number or by name. `None` if it names nothing.
pub(super) fn choose(choice: &Choice, names: &[&str], kind: &str) -> Parsed<Option<usize>> {
    let (found, wanted) = match choice {
        Choice::Auto | Choice::None => return Ok(None),
        Choice::Index(index) => (Some(*index).filter(|&index| index < names.len()), index.to_string()),
        Choice::Name(name) => (names.iter().position(|other| other == name), format!("{name:?}")),
    };
    ensure!(!names.is_empty(), "it has no {kind} {wanted}, nor any other");
    let offered =
        || names.iter().enumerate().take(50).map(|(at, name)| format!("{at} {name:?}")).collect::<Vec<_>>();
    found.map(Some).ok_or_else(|| format!("it has no {kind} {wanted}; it has {}", offered().join(", ")))
}
