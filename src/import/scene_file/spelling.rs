//! Names as people write them.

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

/// `written` in lower case with underscores, and with an OpenGL name replaced by Vulkan's.
pub(super) fn canonical(written: &str) -> String {
    let plain = plain(written);
    ALIASES.iter().find(|alias| alias.0 == plain).map_or(plain, |alias| alias.1.into())
}
