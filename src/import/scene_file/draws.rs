//! The list of draws.

use super::assets::Assets;
use super::choice::choose_or_none;
use super::effects::Effect;
use super::reader::{Node, Table};
use super::values::{Fraction, Rgba, TRANSFORM_KEYS, transform};
use super::{inert, material, mesh, parts, state};
use crate::effects::{transformed_with_state, with_baked_motion};
use crate::error::Result;
use crate::scene::{Animation, Billboard, Clear, Draw, Material, Scene, SceneError, Space, Step, Steps};
use glam::Mat4;
use std::sync::Arc;

/// Copies of copies multiply, so a short file could otherwise ask for more than any memory holds.
const MAX_DRAWS: usize = 1_000_000;

const SOURCE_KEYS: &[&str] = &["shape", "model", "mesh", "group", "clear"];
const ENTRY_KEYS: &[&str] = &["tube", "fins", "copies", "xray", "parts", "effect", "inside", "outside"];
const PLACE_KEYS: &[&str] =
    &["name", "stage", "space", "billboard", "opacity", "animation", "lighting_transform"];
/// The keys that override a draw's values.
const OVERRIDE_KEYS: [&[&str]; 5] =
    [TRANSFORM_KEYS, PLACE_KEYS, material::KEYS, material::MAP_KEYS, state::KEYS];

fn clear(table: &Table) -> Result<Clear> {
    let mut clear = Clear::new();
    clear.color = table.get("color")?.map(|Rgba(color)| color);
    clear.depth = table.get("depth")?.map(|Fraction(depth)| depth);
    clear.stencil = table.get("stencil")?;
    if clear == Clear::new() {
        return Err(table.node.error("`clear` needs `color`, `depth` or `stencil`"));
    }
    Ok(clear)
}

fn animate(node: Node, draw: &mut Draw) -> Result<()> {
    let added: Animation = node.read()?;
    if added.motion.is_some() {
        *draw = with_baked_motion(draw.clone());
    }
    let animation = Arc::make_mut(draw.animation.get_or_insert_default());
    animation.motion = added.motion.or(animation.motion.take());
    animation.color = added.color.or(animation.color.take());
    animation.opacity = added.opacity.or(animation.opacity.take());
    Ok(())
}

fn apply_to_draw(table: &Table, draw: &mut Draw, assets: &Assets) -> Result<()> {
    if let Some(transform) = transform(table)? {
        *draw = transformed_with_state(draw.clone(), transform);
    }
    if material::KEYS.iter().chain(material::MAP_KEYS).any(|key| table.peek(key).is_some()) {
        material::apply(table, Arc::make_mut(&mut draw.material), assets)?;
    }
    state::apply(table, draw)?;
    draw.name = table.get::<&str>("name")?.map(Into::into).or(draw.name.take());
    draw.opacity *= table.or("opacity", Fraction(1.0))?.0;
    table.set("stage", &mut draw.stage)?;
    table.set("space", &mut draw.space)?;
    if let Some(node) = table.node("billboard") {
        draw.billboard = choose_or_none(node, Billboard::ALL, Billboard::name)?;
    }
    if let Some(node) = table.node("lighting_transform") {
        draw.lighting_transform = node.table(&[TRANSFORM_KEYS], transform)?.unwrap_or(Mat4::IDENTITY);
    }
    table.node("animation").map_or(Ok(()), |node| animate(node, draw))
}

/// Applies the table's keys over `steps`. Among draws in the world, those on the screen plane are
/// the passes of effects, and stay as they are.
fn apply(table: &Table, steps: &mut [Step], assets: &Assets) -> Result<()> {
    parts::name(table, steps)?;
    let has_world = steps.iter().filter_map(Step::as_draw).any(|draw| draw.space == Space::World);
    for step in steps {
        match step {
            Step::Draw(draw) if draw.space == Space::World || !has_world => {
                apply_to_draw(table, draw, assets)?
            }
            Step::Draw(_) => {}
            Step::Clear(clear) => table.set("stage", &mut clear.stage)?,
        }
    }
    Ok(())
}

/// The steps of the list at `node`, read as a scene of their own in the same surroundings as `outer`.
fn nested(node: Node, outer: &Scene, assets: &Assets) -> Result<Vec<Step>> {
    let mut scene = Scene { steps: Steps::default(), ..outer.clone() };
    for entry in node.read::<Vec<Node>>()? {
        append(entry, &mut scene, assets, false)?;
    }
    Ok(scene.steps.into_iter().collect())
}

/// What the entry draws, before its other keys apply.
fn source(table: &Table, effect: Option<&Effect>, scene: &Scene, assets: &Assets) -> Result<Vec<Step>> {
    if let Some(effect) = effect.filter(|effect| !effect.takes_draws()) {
        return effect.own_draws(assets);
    }
    let Some(node) = table.one_of(SOURCE_KEYS)? else {
        return Err(table.node.error("a draw needs `shape`, `model`, `mesh`, `group` or `clear`"));
    };
    Ok(match node.key {
        "shape" => vec![mesh::shape(node, table, assets)?.into()],
        "mesh" => vec![Draw::new(node.read()?, Material::default()).into()],
        "model" => assets.model(node)?.into_iter().collect(),
        "group" => nested(node, scene, assets)?,
        _ => {
            let mut clear = node.table(&[&["color", "depth", "stencil"]], clear)?;
            table.set("stage", &mut clear.stage)?;
            table.finish("on a clear")?;
            vec![clear.into()]
        }
    })
}

fn copies(node: Node, original: &[Step], assets: &Assets) -> Result<Vec<Step>> {
    let copies: Vec<Node> = node.read()?;
    if copies.len().saturating_mul(original.len()) > MAX_DRAWS {
        return Err(node.error(format!("these copies make more than {MAX_DRAWS} draws")));
    }
    let mut all = Vec::new();
    for copy in copies {
        let mut steps = original.to_vec();
        copy.table(&OVERRIDE_KEYS, |table| {
            apply(table, &mut steps, assets).map(|()| inert::find(table, &steps))
        })?;
        all.append(&mut steps);
    }
    Ok(all)
}

/// Runs the scene's own check on the steps from `first` on.
fn check(table: &Table, scene: &Scene, first: usize) -> Result<()> {
    let part = Scene { steps: scene.steps[first..].to_vec().into(), ..scene.clone() };
    part.check().map_err(|error| match error {
        SceneError::Step { index, problem, .. } => {
            match part.steps[index].as_draw().and_then(|it| it.name.as_ref()) {
                Some(name) => table.error_at_key(format!("{problem} (in {name:?})")),
                None => table.error_at_key(problem),
            }
        }
        other => table.error_at_key(other),
    })
}

/// Appends one entry of a list of draws. Only the outermost is validated, as its keys may fix an inner one.
pub(super) fn append(entry: Node, scene: &mut Scene, assets: &Assets, is_outermost: bool) -> Result<()> {
    entry.table(&[&[SOURCE_KEYS, ENTRY_KEYS], &OVERRIDE_KEYS[..]].concat(), |table| {
        let effect = table.get::<Effect>("effect")?;
        let earlier_inert_keys = entry.source.inert_keys.borrow().len();
        let original = source(table, effect.as_ref(), scene, assets)?;
        let mut steps = original.clone();
        if !steps.is_empty() {
            apply(table, &mut steps, assets)?;
            if let Some(node) = table.node("copies") {
                steps = copies(node, &steps, assets)?;
            }
        }
        steps = parts::apply_xray(table, steps, scene)?;
        inert::withdraw(entry.source, earlier_inert_keys, &original, &steps);
        inert::find(table, &steps);
        steps = parts::apply_rules(table, steps, scene)?;
        if let Some(fog) = table.peek("fog").filter(|fog| scene.fog.is_none() && fog.read().unwrap_or(false))
        {
            fog.warn("`fog` has no effect in a scene without [fog]");
        }
        let changes_earlier = effect.as_ref().is_some_and(Effect::changes_earlier_draws);
        let first = if changes_earlier { 0 } else { scene.steps.len() };
        match effect {
            Some(effect) => effect.apply(table, steps, scene, assets, nested)?,
            None => scene.extend(steps),
        }
        if scene.steps.len() > MAX_DRAWS {
            return Err(entry.error(format!("a scene file makes at most {MAX_DRAWS} draws")));
        }
        if is_outermost { check(table, scene, first) } else { Ok(()) }
    })
}
