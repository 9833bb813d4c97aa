//! Finds and removes the varyings that a pipeline does not use: see `Workarounds::remove_unused_varyings`.

use super::constants::Constants;
use super::instructions::{HEADER_WORDS, MAIN, instructions, push_instruction};
use super::specialize::known_values;
use spirv::{Decoration, GLOp, Op, StorageClass};
use std::collections::{HashMap, HashSet};

/// The location of each variable of `class`, and of each pointer into one.
fn locations(code: &[u32], class: StorageClass) -> HashMap<u32, u32> {
    let mut decorated = HashMap::new();
    let mut found = HashMap::new();
    for instruction in instructions(code) {
        match (instruction.op, instruction.operands) {
            (Op::Decorate, &[id, decoration, location]) if decoration == Decoration::Location as u32 => {
                decorated.insert(id, location);
            }
            (Op::Variable, &[_, id, storage, ..]) if storage == class as u32 => {
                found.extend(decorated.get(&id).map(|&location| (id, location)));
            }
            (Op::AccessChain, &[_, id, base, ..]) => {
                found.extend(found.get(&base).map(|&location| (id, location)))
            }
            _ => {}
        }
    }
    found
}

#[derive(Default)]
struct Block {
    written_locations: Vec<u32>,
    successors: Vec<u32>,
}

/// The output locations that a vertex shader cannot write with these constants. Its functions must have
/// been inlined into one.
pub(super) fn unwritten_outputs(code: &[u32], constants: &Constants) -> HashSet<u32> {
    let known = known_values(code, constants);
    let outputs = locations(code, StorageClass::Output);
    let mut blocks: Vec<(u32, Block)> = Vec::new();
    for instruction in instructions(code) {
        match (instruction.op, instruction.operands, blocks.last_mut()) {
            (Op::Label, &[label], _) => blocks.push((label, Block::default())),
            (Op::Store, [pointer, ..], Some((_, block))) => {
                block.written_locations.extend(outputs.get(pointer))
            }
            (Op::BranchConditional, &[condition, if_true, if_false, ..], Some((_, block))) => {
                block.successors = match known.get(&condition) {
                    Some(0) => vec![if_false],
                    Some(_) => vec![if_true],
                    None => vec![if_true, if_false],
                };
            }
            // A switch's operands alternate between a value and a label.
            (Op::Branch, labels, Some((_, block))) | (Op::Switch, [_, labels @ ..], Some((_, block))) => {
                block.successors = labels.iter().step_by(2).copied().collect();
            }
            _ => {}
        }
    }
    let mut unwritten: HashSet<_> = outputs.into_values().collect();
    let mut reachable: Vec<_> = blocks.first().map(|(label, _)| *label).into_iter().collect();
    let mut unvisited: HashMap<_, _> = blocks.into_iter().collect();
    while let Some(label) = reachable.pop() {
        let block = unvisited.remove(&label).unwrap_or_default();
        unwritten.retain(|location| !block.written_locations.contains(location));
        reachable.extend(block.successors);
    }
    unwritten
}

const INTERPOLATE: std::ops::RangeInclusive<u32> =
    GLOp::InterpolateAtCentroid as u32..=GLOp::InterpolateAtOffset as u32;

/// Whether a fragment shader only loads and interpolates its inputs, which is all that
/// [`remove_varyings`] can rewrite. A user's shader may also copy them, or name them in debug information.
pub(super) fn can_remove_inputs(code: &[u32]) -> bool {
    let inputs = locations(code, StorageClass::Input);
    instructions(code).all(|instruction| {
        let ids = match (instruction.op, instruction.operands) {
            (Op::ExtInst, [_, _, _, op, ids @ ..]) if !INTERPOLATE.contains(op) => ids,
            (Op::InBoundsAccessChain | Op::CopyObject | Op::FunctionCall | Op::CopyMemory, ids) => ids,
            _ => &[],
        };
        !ids.iter().any(|id| inputs.contains_key(id))
    })
}

/// `code` without its variables of `class` at the `unused` locations. Reading one gives an undefined value.
pub(super) fn remove_varyings(code: &[u32], class: StorageClass, unused: &HashSet<u32>) -> Vec<u32> {
    let locations = locations(code, class);
    let is_removed = |id: &u32| locations.get(id).is_some_and(|location| unused.contains(location));
    let mut result = code[..HEADER_WORDS].to_vec();
    for instruction in instructions(code) {
        match (instruction.op, instruction.operands) {
            (Op::Name | Op::Decorate | Op::Store, [id, ..])
            | (Op::Variable | Op::AccessChain, [_, id, ..])
                if is_removed(id) => {}
            (Op::Load, &[kind, id, pointer, ..]) if is_removed(&pointer) => {
                push_instruction(&mut result, Op::Undef, &[kind, id]);
            }
            (Op::ExtInst, &[kind, id, _, op, pointer, ..])
                if INTERPOLATE.contains(&op) && is_removed(&pointer) =>
            {
                push_instruction(&mut result, Op::Undef, &[kind, id]);
            }
            (Op::EntryPoint, [model, function, rest @ ..]) if rest.starts_with(&MAIN) => {
                let variables = rest[MAIN.len()..].iter().copied().filter(|id| !is_removed(id));
                let operands: Vec<_> = [*model, *function].into_iter().chain(MAIN).chain(variables).collect();
                push_instruction(&mut result, Op::EntryPoint, &operands);
            }
            _ => result.extend(instruction.words),
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unlit_draw_writes_its_colour_alone() {
        let code = bytemuck::pod_collect_to_vec(include_bytes!("../../../shaders/spv/mesh.spv"));
        let count =
            |code: &[u32]| locations(code, StorageClass::Output).into_values().collect::<HashSet<_>>().len();
        let unused = unwritten_outputs(&code, &Constants::new());
        assert_eq!(unused.len(), count(&code) - 1);
        let smaller = remove_varyings(&code, StorageClass::Output, &unused);
        assert_eq!(count(&smaller), 1);
        rspirv::dr::load_words(smaller).unwrap();
    }
}
