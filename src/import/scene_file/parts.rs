//! The keys of an entry that name its draws, and that change them by name.

use super::reader::{Node, Table};
use super::values::Fraction;
use crate::error::Result;
use crate::scene::{PartKind, PartName, PartRule, Scene, Step};

/// Makes the entry's `name` a part that holds all of `steps`.
pub(super) fn name(table: &Table, steps: &mut [Step]) -> Result<()> {
    let Some(name) = table.get::<&str>("name")? else { return Ok(()) };
    let parts = steps
        .iter_mut()
        .filter_map(|step| if let Step::Draw(draw) = step { Some(&mut draw.part) } else { None });
    PartName::nest(parts, &PartName::new(name, PartKind::Draw, None));
    Ok(())
}

/// A table, or the text that `--part` takes.
fn rule(node: Node) -> Result<PartRule> {
    if let Some(text) = node.as_str() {
        return node.locate(text.parse());
    }
    node.table(&[&["pattern", "opacity", "color", "hide"]], |table| {
        let mut rule = PartRule::new(table.require::<&str>("pattern")?);
        rule.opacity = table.get("opacity")?.map(|Fraction(opacity)| opacity);
        rule.hidden = table.get("hide")?;
        if let Some(color) = table.node("color") {
            color.locate(rule.set("color", Some(color.read()?)))?;
        }
        if rule == PartRule::new(&rule.pattern) {
            return Err(node.error("a part needs `opacity`, `color` or `hide`"));
        }
        Ok(rule)
    })
}

pub(super) fn apply_xray(table: &Table, steps: Vec<Step>, outer: &Scene) -> Result<Vec<Step>> {
    if steps.is_empty() || !table.or("xray", false)? {
        return Ok(steps);
    }
    let mut scene = Scene::new().with_background(outer.background).with_steps(steps);
    // The entry's own `opacity` has been applied already.
    scene.make_xray(table.peek("opacity").map(|_| 1.0));
    Ok(scene.steps.into_iter().collect())
}

/// Applies `parts` to the entry's `steps`, which will join `outer`.
pub(super) fn apply_rules(table: &Table, steps: Vec<Step>, outer: &Scene) -> Result<Vec<Step>> {
    let Some(nodes) = table.get::<Vec<Node>>("parts")? else { return Ok(steps) };
    let mut scene = Scene::new().with_target(outer.target).with_steps(steps);
    let rules = nodes.iter().map(|&node| rule(node)).collect::<Result<Vec<_>>>()?;
    let parts = scene.parts();
    for (node, rule) in nodes.iter().zip(&rules) {
        node.locate(parts.steps(&rule.pattern))?;
    }
    table.node.locate(scene.apply_part_rules(&rules))?;
    Ok(scene.steps.into_iter().collect())
}
