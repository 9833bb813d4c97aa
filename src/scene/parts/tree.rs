//! The tree of a scene's parts.

use super::pattern::{Glob, nearest_names};
use crate::scene::Scene;
use crate::scene::error::SceneError;
use crate::scene::part_name::{CAP_NAME, EDGES_NAME, PartKind, PartName};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// A file, node, mesh, material, object, group, solid or draw, with all that lies beneath it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// It may be empty, and other parts may have it too.
    pub name: Arc<str>,
    /// What it is in its file.
    pub kind: PartKind,
    /// The number of the part that it lies beneath.
    pub parent: Option<usize>,
    /// How many parts it lies beneath.
    pub depth: usize,
    /// The numbers of all the parts beneath it. They follow its own.
    pub descendants: Range<usize>,
    /// With those of its descendants, and after instancing.
    pub triangles: u64,
}

/// A scene's parts, each before those beneath it. It is used as the slice that it dereferences to.
#[derive(Clone, Debug, Default)]
pub struct Parts {
    parts: Vec<Part>,
    /// For each step, its innermost part and the draw's own name.
    steps: Vec<Option<(usize, Option<Arc<str>>)>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Imported(*const PartName),
    Named(Arc<str>),
    Step(usize),
}

/// The parts in the order in which the steps first meet them.
#[derive(Default)]
struct Unordered {
    parts: Vec<Part>,
    numbers: HashMap<Identity, usize>,
}

impl Unordered {
    fn add(&mut self, identity: Identity, name: Arc<str>, kind: PartKind, parent: Option<usize>) -> usize {
        *self.numbers.entry(identity).or_insert_with(|| {
            let depth = parent.map_or(0, |parent| self.parts[parent].depth + 1);
            self.parts.push(Part { name, kind, parent, depth, descendants: 0..0, triangles: 0 });
            self.parts.len() - 1
        })
    }

    fn add_chain(&mut self, innermost: &PartName) -> Option<usize> {
        let number = |part: &PartName| self.numbers.get(&Identity::Imported(part)).copied();
        let chain = || std::iter::successors(Some(innermost), |part| part.parent.as_deref());
        let known = chain().find_map(number);
        let new: Vec<_> = chain().take_while(|part| number(part).is_none()).collect();
        new.into_iter().rev().fold(known, |parent, part| {
            Some(self.add(Identity::Imported(part), part.name.clone(), part.kind, parent))
        })
    }
}

impl Scene {
    /// The tree of the names that its draws have from their files, or from [`Draw::name`](crate::scene::Draw::name).
    pub fn parts(&self) -> Parts {
        let mut found = Unordered::default();
        let mut steps = Vec::with_capacity(self.steps.len());
        for (step, draw) in self.steps.iter().map(|step| step.as_draw()).enumerate() {
            let number = draw.and_then(|draw| match (&draw.part, draw.name.clone()) {
                (Some(part), _) => found.add_chain(part),
                (None, Some(name)) => {
                    Some(found.add(Identity::Named(name.clone()), name, PartKind::Draw, None))
                }
                (None, None) => Some(found.add(Identity::Step(step), "".into(), PartKind::Draw, None)),
            });
            if let Some((number, draw)) = number.zip(draw) {
                found.parts[number].triangles += draw.mesh.triangle_count() as u64;
            }
            let is_own = |name: &Arc<str>| ![CAP_NAME, EDGES_NAME].contains(&&**name);
            steps.push(number.zip(draw.map(|draw| draw.name.clone().filter(is_own))));
        }

        // A parent always comes before its children, so sums go backward and places forward.
        let mut parts = found.parts;
        let mut sizes = vec![1; parts.len()];
        for number in (0..parts.len()).rev() {
            if let Some(parent) = parts[number].parent {
                sizes[parent] += sizes[number];
                parts[parent].triangles += parts[number].triangles;
            }
        }
        let mut places = vec![0; parts.len()];
        let mut next_child_places = vec![0; parts.len()];
        let mut next_root_place = 0;
        for (number, part) in parts.iter_mut().enumerate() {
            let next = part.parent.map_or(&mut next_root_place, |parent| &mut next_child_places[parent]);
            let place = std::mem::replace(next, *next + sizes[number]);
            (places[number], next_child_places[number]) = (place, place + 1);
            part.descendants = place + 1..place + sizes[number];
            part.parent = part.parent.map(|parent| places[parent]);
        }
        parts.sort_unstable_by_key(|part| part.descendants.start);
        steps.iter_mut().flatten().for_each(|(number, _)| *number = places[*number]);
        Parts { parts, steps }
    }
}

impl Parts {
    /// The number of the innermost part that holds this step of the scene.
    pub fn part_of(&self, step: usize) -> Option<usize> {
        self.steps.get(step)?.as_ref().map(|(part, _)| *part)
    }

    /// The steps that `pattern` picks, in order: see [`PartRule::pattern`](crate::scene::PartRule::pattern).
    ///
    /// # Errors
    /// If it picks none. The message has the nearest names.
    pub fn steps(&self, pattern: &str) -> Result<Vec<usize>, SceneError> {
        let glob = Glob::new(pattern);
        let mut is_picked: Vec<bool> = self.parts.iter().map(|part| glob.matches(&part.name)).collect();
        let numbered =
            pattern.strip_prefix('#').and_then(|digits| digits.parse::<usize>().ok()?.checked_sub(1));
        if let Some(number) =
            numbered.filter(|&number| number < is_picked.len() && !is_picked.contains(&true))
        {
            is_picked[number] = true;
        }
        for (number, part) in self.parts.iter().enumerate() {
            is_picked[number] |= part.parent.is_some_and(|parent| is_picked[parent]);
        }
        let picks = |step: &usize| {
            self.steps[*step].as_ref().is_some_and(|(part, name)| {
                is_picked[*part] || name.as_deref().is_some_and(|name| glob.matches(name))
            })
        };
        let steps: Vec<usize> = (0..self.steps.len()).filter(picks).collect();
        if !steps.is_empty() {
            return Ok(steps);
        }
        let nearest = nearest_names(pattern, self.parts.iter().map(|part| &*part.name));
        let hint = match nearest.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>()[..] {
            _ if numbered.is_some() => format!("the parts are #1 to #{}", self.parts.len()),
            [] => "no part has a name".into(),
            [ref only] => format!("the only name is {only}"),
            ref names => format!("the nearest names are {}", names.join(", ")),
        };
        Err(SceneError::Part(format!("no part matches {pattern:?}; {hint}")))
    }

    /// A pattern that picks the part with this number and nothing else: its name if that does, or else `#N`.
    ///
    /// # Panics
    /// If there is no such part, as indexing a slice does.
    pub fn pattern_for(&self, number: usize) -> String {
        let part = &self.parts[number];
        let is_own = |step: &usize| {
            self.part_of(*step).is_some_and(|it| it == number || part.descendants.contains(&it))
        };
        let is_unique =
            !part.name.is_empty() && self.steps(&part.name).is_ok_and(|steps| steps.iter().all(is_own));
        if is_unique { part.name.to_string() } else { format!("#{}", number + 1) }
    }
}

impl std::ops::Deref for Parts {
    type Target = [Part];

    fn deref(&self) -> &[Part] {
        &self.parts
    }
}
