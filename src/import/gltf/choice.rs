//! Finding the scene, camera or animation that the user chose.

use crate::import::{Choice, Parsed};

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
