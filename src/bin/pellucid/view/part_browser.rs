//! Which parts the panel lists and has selected, and the rules that its controls make.

use crate::parts::label;
use pellucid::scene::{PartRule, Parts};
use std::collections::HashSet;

#[derive(Default)]
pub struct PartBrowser {
    /// Whether the panel shows the parts in place of its other controls.
    pub is_open: bool,
    pub search: String,
    /// The part's number, and the pattern that picks it alone.
    selected: Option<(usize, String)>,
    pub collapsed: HashSet<usize>,
    /// Whether the list should scroll to the selected part.
    pub reveals_selected: bool,
}

impl PartBrowser {
    pub fn selected(&self) -> Option<(usize, &str)> {
        self.selected.as_ref().map(|(number, pattern)| (*number, pattern.as_str()))
    }

    pub fn select(&mut self, parts: &Parts, number: Option<usize>) {
        self.selected =
            number.filter(|&it| it < parts.len()).map(|number| (number, parts.pattern_for(number)));
    }

    /// Selects a part that was clicked in the picture, and unfolds the list down to it.
    pub fn reveal(&mut self, parts: &Parts, number: Option<usize>) {
        let mut number = number.filter(|&number| number < parts.len());
        // A node's only mesh or material is that node, which has the more telling name.
        while let Some(parent) = number.and_then(|it| parts[it].parent.filter(|_| is_only_detail(parts, it)))
        {
            number = Some(parent);
        }
        self.select(parts, number);
        for ancestor in std::iter::successors(number, |&it| parts[it].parent).skip(1) {
            self.collapsed.remove(&ancestor);
        }
        self.reveals_selected = true;
    }

    /// The numbers of the parts to list: those whose name holds the search text with their ancestors, or else
    /// all that are not folded away.
    pub fn rows(&self, parts: &Parts) -> Vec<usize> {
        let search = self.search.trim().trim_matches('*').to_lowercase();
        if search.is_empty() {
            let next = |&row: &usize| {
                Some(if self.collapsed.contains(&row) { parts.get(row)?.descendants.end } else { row + 1 })
            };
            return std::iter::successors(Some(0), next).take_while(|&row| row < parts.len()).collect();
        }
        let mut is_listed: Vec<bool> =
            parts.iter().map(|part| label(part).to_lowercase().contains(&search)).collect();
        for number in (0..parts.len()).rev() {
            if let Some(parent) = parts[number].parent.filter(|_| is_listed[number]) {
                is_listed[parent] = true;
            }
        }
        (0..parts.len()).filter(|&number| is_listed[number]).collect()
    }
}

fn is_only_detail(parts: &Parts, number: usize) -> bool {
    use pellucid::scene::PartKind::{Material, Mesh};
    let part = &parts[number];
    let is_only =
        part.parent.is_some_and(|parent| parts[parent].descendants == (number..part.descendants.end));
    is_only && matches!(part.kind, Mesh | Material)
}

fn drop_empty(rules: &mut Vec<PartRule>) {
    rules.retain(|rule| *rule != PartRule::new(&rule.pattern));
}

/// That of the last rule that gives one to all of the part.
pub fn opacity_of(rules: &[PartRule], parts: &Parts, pattern: &str) -> Option<f32> {
    let own = parts.steps(pattern).ok()?;
    let covers = |steps: Vec<usize>| own.iter().all(|step| steps.binary_search(step).is_ok());
    rules.iter().rev().find_map(|rule| rule.opacity.filter(|_| parts.steps(&rule.pattern).is_ok_and(covers)))
}

/// The new rule comes last, so that it overrules the others. `None` leaves the part to them.
pub fn set_opacity(rules: &mut Vec<PartRule>, pattern: &str, opacity: Option<f32>) {
    rules.iter_mut().filter(|rule| rule.pattern == pattern).for_each(|rule| rule.opacity = None);
    rules.push(PartRule::new(pattern).with_opacity(opacity));
    drop_empty(rules);
}

pub fn set_hidden(rules: &mut Vec<PartRule>, pattern: &str, is_hidden: bool) {
    rules.iter_mut().filter(|rule| rule.pattern == pattern).for_each(|rule| rule.hidden = None);
    if is_hidden || rules.iter().any(|rule| rule.hidden == Some(true)) {
        rules.push(PartRule::new(pattern).with_hidden(is_hidden));
    }
    drop_empty(rules);
}

pub fn show_all(rules: &mut Vec<PartRule>) {
    rules.iter_mut().for_each(|rule| rule.hidden = None);
    drop_empty(rules);
}

pub fn isolate(rules: &mut Vec<PartRule>, pattern: &str) {
    show_all(rules);
    rules.extend([PartRule::new("*").with_hidden(true), PartRule::new(pattern).with_hidden(false)]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_lists_the_names_that_hold_it() {
        let parts = crate::built_in::named("gearbox").unwrap().unwrap().parts();
        let browser = PartBrowser { search: " GEAR".into(), ..PartBrowser::default() };
        let names: Vec<_> = browser.rows(&parts).into_iter().map(|row| &*parts[row].name).collect();
        assert_eq!(names, ["ring gear", "sun gear", "planet gear"]);
    }

    #[test]
    fn a_part_has_the_opacity_of_a_rule_with_a_wildcard() {
        let parts = crate::built_in::named("gearbox").unwrap().unwrap().parts();
        let rules = ["housing*:opacity=0.12".parse().unwrap()];
        let opacities = ["housing front", "sun gear"].map(|name| opacity_of(&rules, &parts, name));
        assert_eq!(opacities, [Some(0.12), None]);
    }

    #[test]
    fn controls_replace_their_own_rules_and_keep_the_rest() {
        let mut rules = vec!["lid:opacity=0.5,color=#ff0000".parse().unwrap()];
        let texts = |rules: &[PartRule]| rules.iter().map(PartRule::to_string).collect::<Vec<_>>();
        set_opacity(&mut rules, "lid", Some(0.25));
        set_hidden(&mut rules, "pin", true);
        assert_eq!(texts(&rules), ["lid:color=#ff0000", "lid:opacity=0.25", "pin:hide"]);
        set_opacity(&mut rules, "lid", None);
        set_hidden(&mut rules, "pin", false);
        isolate(&mut rules, "#3");
        assert_eq!(texts(&rules), ["lid:color=#ff0000", "*:hide", "#3:show"]);
    }
}
