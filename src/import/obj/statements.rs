//! The lines of OBJ and MTL files.

use crate::import::{Parsed, text};

/// Calls `read` with each statement's keyword in lower case, its other words, and its first line.
/// A backslash at the end of a line joins the next one to it.
pub(super) fn for_each(text: &str, mut read: impl FnMut(&str, &str, &str) -> Parsed<()>) -> Parsed<()> {
    let mut lines = text::lines(text);
    let mut joined = String::new();
    let mut lower = String::new();
    while let Some(first) = lines.next() {
        // Files that were joined end to end have byte-order marks within them.
        let mut statement = first.trim().trim_start_matches('\u{FEFF}');
        if statement.is_empty() || statement.starts_with('#') {
            continue;
        }
        if statement.ends_with('\\') {
            joined.clear();
            while let Some(part) = statement.strip_suffix('\\') {
                joined.extend([part, " "]);
                statement = lines.next().unwrap_or_default().trim();
            }
            joined.push_str(statement);
            statement = &joined;
        }
        let (keyword, rest) = text::split_word(statement);
        lower.clear();
        lower.push_str(keyword);
        lower.make_ascii_lowercase();
        read(&lower, rest, first)
            .map_err(|problem| format!("line {}: {problem}", text::line_of(first, text)))?;
    }
    Ok(())
}

/// The words before any comment. A # after a point is part of a number, as in `1.#INF`.
pub(super) fn words(rest: &str) -> impl Iterator<Item = &str> {
    let comment = rest.match_indices('#').map(|(at, _)| at).find(|&at| !rest[..at].ends_with('.'));
    rest[..comment.unwrap_or(rest.len())].split_whitespace()
}

/// Up to `N` numbers, and how many there are. There must be `least`.
pub(super) fn numbers<const N: usize>(rest: &str, least: usize) -> Parsed<([f64; N], usize)> {
    let mut all = [0.0; N];
    let mut count = 0;
    for (number, word) in all.iter_mut().zip(words(rest)) {
        *number = text::number(word)?;
        count += 1;
    }
    ensure!(count >= least, "it has {count} numbers where {least} are needed; is the file truncated?");
    Ok((all, count))
}

/// A name without the quotes that some exporters put around it.
pub(super) fn unquote(name: &str) -> &str {
    name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(name)
}
