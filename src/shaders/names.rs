//! Keeps the names in our GLSL apart from those in a user's.

use std::collections::BTreeSet;

const PREFIX: &str = "pellucid_";
/// What a user's function and our shaders know each other by.
const SHARED_NAMES: [&str; 3] = ["Fragment", "shadeFragment", "main"];

fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
}

/// All of the text, cut into comments, strings, words and single characters.
fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let through =
            |end: &str, from: usize| text[from..].find(end).map_or(text.len(), |at| from + at + end.len());
        let is_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
        let length = match first {
            '/' if text.starts_with("//") => text.find('\n').unwrap_or(text.len()),
            '/' if text.starts_with("/*") => through("*/", 2),
            '"' => through("\"", 1),
            _ if is_word(first) => text.find(|letter| !is_word(letter)).unwrap_or(text.len()),
            _ => first.len_utf8(),
        };
        let (token, rest) = text.split_at(length);
        text = rest;
        Some(token)
    })
}

/// The tokens outside directives, and the names of the macros that directives define.
fn code_and_macros(text: &str) -> (Vec<&str>, BTreeSet<&str>) {
    let is_blank =
        |token: &str| token.trim().is_empty() || token.starts_with("//") || token.starts_with("/*");
    let mut code = Vec::new();
    let mut macros = BTreeSet::new();
    let mut directive: Vec<&str> = Vec::new();
    for token in tokens(text).chain(["\n"]) {
        if token == "\n" && directive.pop_if(|last| *last == "\\").is_none() {
            if let ["#", "define", name, ..] = directive[..] {
                macros.insert(name);
            }
            directive.clear();
        } else if !is_blank(token) {
            if token == "#" || !directive.is_empty() { &mut directive } else { &mut code }.push(token);
        }
    }
    (code, macros)
}

/// The macros, and all that is declared outside functions and structs.
fn global_names(text: &str) -> BTreeSet<&str> {
    let (code, mut names) = code_and_macros(text);
    // For each bracket that is open, whether it is that of a block, whose members may be global.
    let mut open: Vec<bool> = Vec::new();
    for (at, &token) in code.iter().enumerate() {
        let before = |count: usize| at.checked_sub(count).map_or("", |earlier| code[earlier]);
        let follows_type = is_name(before(1)) || ["}", "]", ","].contains(&before(1));
        let ends_name = code.get(at + 1).is_some_and(|next| ["(", ";", "=", "[", ",", "{"].contains(next));
        match token {
            "{" => open.push(is_name(before(1)) && before(2) != "struct"),
            "(" | "[" => open.push(false),
            "}" | ")" | "]" => _ = open.pop(),
            // After a function's body it looks like the name of an instance.
            "layout" => {}
            _ if is_name(token) && follows_type && ends_name && !open.contains(&false) => {
                _ = names.insert(token)
            }
            _ => {}
        }
    }
    names
}

/// `ours` with a prefix on every global name. Those that `users` mentions without declaring them are meant to be
/// ours, and stay.
pub(super) fn with_prefixed_names(ours: &str, users: &str) -> String {
    let mut declared_by_user = global_names(users);
    // A local name hides a global of ours, but not a macro.
    let our_macros = macros_in(ours);
    let (code, _) = code_and_macros(users);
    let is_type = |token| is_name(token) && !["return", "else", "case"].contains(&token);
    declared_by_user
        .extend(code.windows(2).filter(|it| is_type(it[0]) && our_macros.contains(it[1])).map(|it| it[1]));
    let borrowed: BTreeSet<&str> = tokens(users).filter(|token| !declared_by_user.contains(token)).collect();
    let mut renamed = global_names(ours);
    renamed
        .retain(|name| !SHARED_NAMES.contains(name) && !name.starts_with("gl_") && !borrowed.contains(name));
    let mut text = String::with_capacity(2 * ours.len());
    let mut is_in_fragment = false;
    let mut last_name = "";
    for token in tokens(ours) {
        // The members of `Fragment` keep their names, even where one is also a global's.
        is_in_fragment = (is_in_fragment && token != "}") || (token == "Fragment" && last_name == "struct");
        if renamed.contains(token) && !is_in_fragment {
            text += PREFIX;
        }
        text += token;
        last_name = if is_name(token) { token } else { last_name };
    }
    text
}

/// The macros that `glsl` defines, which must not reach the code that follows it.
pub(super) fn macros_in(glsl: &str) -> BTreeSet<&str> {
    code_and_macros(glsl).1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn globals_are_found_and_locals_members_and_comments_are_not() {
        let glsl =
            "#define A(x) \\\n x\nconst uint B = 1, C[2] = uint[](D, 2); // int e;\nstruct F { int g; } h;
            layout(set = 0) uniform I { vec4 j, k[2]; }; /* int l; */ vec4 m(int n) { int o; return p; }
            layout(location = 0) out vec4 q;";
        assert_eq!(Vec::from_iter(global_names(glsl)), ["A", "B", "C", "F", "I", "h", "j", "k", "m", "q"]);
    }

    #[test]
    fn a_name_stays_only_if_the_user_borrows_it() {
        let renamed = with_prefixed_names("int frame, over, bayer;", "int over; int f() { return frame; }");
        assert_eq!(renamed, "int frame, pellucid_over, pellucid_bayer;");
        assert_eq!(with_prefixed_names("#define A 1", "int f(int A) { return A; }"), "#define pellucid_A 1");
    }
}
