//! Reads what one Rust file defines, imports and names. It works on tokens, so it needs no parser.

use std::collections::BTreeSet;

/// A path such as `crate::scene::Draw`, split at each `::`. A glob ends in `*`.
pub type Path = Vec<String>;

/// One name that a `use` line brings into its file.
pub struct Import {
    /// `*` for a glob.
    pub name: String,
    pub path: Path,
    /// Whether the line starts with `pub`, of any scope.
    pub is_reexport: bool,
}

/// One file, without its comments, literals and `#[cfg(test)]` items.
#[derive(Default)]
pub struct Source {
    /// The names of its top-level items, other than modules.
    pub items: Vec<String>,
    pub imports: Vec<Import>,
    /// The paths outside its `use` lines. A bare name counts as a path of one segment.
    pub paths: BTreeSet<Path>,
}

const ITEM_KEYWORDS: &[&str] = &["struct", "enum", "union", "trait", "type", "fn", "const", "static"];

impl Source {
    pub fn parse(text: &str) -> Self {
        let tokens = without_tests(&tokenize(text));
        let token = |index: usize| tokens.get(index).copied().unwrap_or("");
        let mut source = Self::default();
        // For each open brace, whether it hides the items in it. Those of a macro call do not.
        let mut braces = Vec::new();
        let mut at = 0;
        while at < tokens.len() {
            let previous = token(at.wrapping_sub(1));
            let next = token(at + 1);
            match token(at) {
                "{" => braces.push(previous != "!"),
                "}" => drop(braces.pop()),
                "use" if next != "<" => {
                    at += 1;
                    source.read_use_tree(&tokens, &mut at, Vec::new(), matches!(previous, "pub" | ")"));
                }
                "mod" => at += 1,
                // The path in `pub(in crate::x)` is a scope and not a dependency.
                "pub" if next == "(" => at += tokens[at..].iter().position(|&it| it == ")").unwrap_or(0),
                word if ITEM_KEYWORDS.contains(&word) && is_name(next) && !ITEM_KEYWORDS.contains(&next) => {
                    if !braces.contains(&true) {
                        source.items.push(next.into());
                    }
                    at += 1;
                }
                word if is_name(word) && !matches!(previous, "." | "::") && next != ":" => {
                    let mut path = vec![word.to_owned()];
                    while token(at + 1) == "::" && is_name(token(at + 2)) {
                        at += 2;
                        path.push(token(at).into());
                    }
                    source.paths.insert(path);
                }
                _ => {}
            }
            at += 1;
        }
        source
    }

    /// Reads a tree such as `a::{self, b as c, d::*}`, and leaves `at` on the token after it.
    fn read_use_tree(&mut self, tokens: &[&str], at: &mut usize, mut path: Path, is_reexport: bool) {
        let mut alias = None;
        loop {
            match tokens[*at] {
                "," | "}" | ";" => break,
                "{" => {
                    while tokens[*at] != "}" {
                        *at += 1;
                        if tokens[*at] != "}" {
                            self.read_use_tree(tokens, at, path.clone(), is_reexport);
                        }
                    }
                    *at += 1;
                    return;
                }
                "as" => {
                    *at += 1;
                    alias = Some(tokens[*at].to_owned());
                }
                "::" | "$" => {}
                "self" if !path.is_empty() => {}
                segment => path.push(segment.into()),
            }
            *at += 1;
        }
        if let Some(name) = alias.or(path.last().cloned()) {
            self.imports.push(Import { name, path, is_reexport });
        }
    }
}

fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

/// Drops each item that follows `#[cfg(test)]` or `#[cfg(all(test, ...))]`.
fn without_tests<'a>(tokens: &[&'a str]) -> Vec<&'a str> {
    let mut kept = Vec::new();
    let mut rest = tokens;
    while let [first, others @ ..] = rest {
        let condition = rest.strip_prefix(&["#", "[", "cfg", "("]);
        if !matches!(condition, Some(["test", ..] | ["all", "(", "test", ..])) {
            kept.push(*first);
            rest = others;
            continue;
        }
        let mut depth = 0;
        let end = rest.iter().position(|&token| {
            depth +=
                i32::from(matches!(token, "{" | "[" | "(")) - i32::from(matches!(token, "}" | "]" | ")"));
            depth == 0 && matches!(token, "}" | ";")
        });
        rest = end.map_or(&[], |end| &rest[end + 1..]);
    }
    kept
}

/// Splits `text` into words and punctuation. Comments, literals and lifetimes give no token.
fn tokenize(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let length = ignored_length(rest).unwrap_or_else(|| {
            let is_pair = rest.starts_with("::") || rest.starts_with("..");
            let length = word_length(rest).max(if is_pair { 2 } else { first.len_utf8() });
            tokens.push(&rest[..length]);
            length
        });
        rest = rest[length..].trim_start();
    }
    tokens
}

fn word_length(text: &str) -> usize {
    text.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(text.len())
}

/// The length of the comment, string, character or lifetime that `text` starts with, if any.
fn ignored_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    if text.starts_with("/*") {
        let mut length = 2;
        while !text[length..].starts_with("*/") {
            let rest = &text[length..];
            length +=
                if rest.starts_with("/*") { ignored_length(rest)? } else { rest.chars().next()?.len_utf8() };
        }
        return Some(length + 2);
    }
    if let Some(raw) = ["r", "br", "cr"].iter().find_map(|prefix| text.strip_prefix(prefix)) {
        let hashes = &raw[..raw.len() - raw.trim_start_matches('#').len()];
        let body = raw[hashes.len()..].strip_prefix('"')?;
        return Some(text.len() - body.len() + body.find(&format!("\"{hashes}"))? + 1 + hashes.len());
    }
    let quote = text.chars().next().filter(|first| matches!(first, '"' | '\''))?;
    let lifetime = 1 + word_length(&text[1..]);
    if quote == '\'' && lifetime > 1 && !text[lifetime..].starts_with('\'') {
        return Some(lifetime);
    }
    let mut is_escaped = false;
    let end = text[1..].find(|letter| {
        let closes = letter == quote && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        closes
    })?;
    Some(end + 2)
}
