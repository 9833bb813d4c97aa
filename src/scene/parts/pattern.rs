//! Globs over names.

/// The most names that an error offers.
const MAX_SUGGESTIONS: usize = 3;

/// A pattern in which `*` stands for any letters and `?` for one. Letter case does not matter.
pub(super) struct Glob(Vec<char>);

fn folded(text: &str) -> Vec<char> {
    // One letter for one, so that `?` counts them as they are written. A final sigma is a sigma.
    let fold =
        |letter: char| if letter == 'ς' { 'σ' } else { letter.to_lowercase().next().unwrap_or(letter) };
    text.chars().map(fold).collect()
}

impl Glob {
    pub fn new(pattern: &str) -> Self {
        Self(folded(pattern))
    }

    pub fn matches(&self, name: &str) -> bool {
        let name = folded(name);
        let mut at = 0;
        let mut matched = 0;
        // After the last star: where the pattern goes on, and how much of the name the star has taken.
        let mut retry = None;
        while matched < name.len() {
            match (self.0.get(at), retry) {
                (Some('*'), _) => {
                    at += 1;
                    retry = Some((at, matched));
                }
                (Some(&letter), _) if letter == '?' || letter == name[matched] => {
                    at += 1;
                    matched += 1;
                }
                (_, Some((after_star, taken))) => {
                    (at, matched) = (after_star, taken + 1);
                    retry = Some((at, matched));
                }
                (_, None) => return false,
            }
        }
        self.0[at..].iter().all(|&letter| letter == '*')
    }
}

/// The distinct `names` that are most like `pattern`, from the likest.
pub(super) fn nearest_names<'a>(pattern: &str, names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let wanted = pattern.replace(['*', '?'], "").to_lowercase();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let is_within = f64::from(u8::from(name.contains(&wanted)));
        strsim::jaro_winkler(&wanted, &name) + strsim::sorensen_dice(&wanted, &name) + is_within
    };
    let mut scored: Vec<_> =
        names.filter(|name| !name.is_empty()).map(|name| (likeness(name), name)).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
    scored.dedup();
    scored.into_iter().take(MAX_SUGGESTIONS).map(|(_, name)| name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stars_and_question_marks_match_in_any_letter_case() {
        let matches = |pattern, name| Glob::new(pattern).matches(name);
        assert!(matches("gear*", "Gear 12") && matches("*A*b", "banana.B") && matches("ZAHN?AD", "zahnrad"));
        assert!(matches("*", "") && matches("geh?use", "GEHÄUSE") && matches("a[1]", "A[1]"));
        assert!(!matches("gear", "gears") && !matches("?", "") && !matches("*a*b", "banana"));
    }
}
