//! Specialises SPIR-V for the software drivers, which do not do it well themselves.
//!
//! SwiftShader's optimiser does not fold specialization constants, so it runs every branch of the
//! shading function. llvmpipe sets up every varying for every triangle, even one that is never read.

use std::collections::{HashMap, HashSet};

const HEADER_WORDS: usize = 5;
const UNDEF: u32 = 1;
const NAME: u32 = 5;
const EXT_INST: u32 = 12;
const ENTRY_POINT: u32 = 15;
const TYPE_BOOL: u32 = 20;
const TYPE_INT: u32 = 21;
const CONSTANT_TRUE: u32 = 41;
const CONSTANT_FALSE: u32 = 42;
const CONSTANT: u32 = 43;
const SPEC_CONSTANT_TRUE: u32 = 48;
const SPEC_CONSTANT_FALSE: u32 = 49;
const SPEC_CONSTANT: u32 = 50;
const SPEC_CONSTANT_OP: u32 = 52;
const VARIABLE: u32 = 59;
const LOAD: u32 = 61;
const STORE: u32 = 62;
const ACCESS_CHAIN: u32 = 65;
const DECORATE: u32 = 71;

const SPEC_ID: u32 = 1;
const LOCATION: u32 = 30;
pub(super) const INPUT: u32 = 1;
pub(super) const OUTPUT: u32 = 3;
const INTERPOLATE_AT_OFFSET: u32 = 78;

/// Each as its opcode, its operands, and all its words.
fn instructions(code: &[u32]) -> impl Iterator<Item = (u32, &[u32], &[u32])> {
    let mut rest = code.get(HEADER_WORDS..).unwrap_or_default();
    std::iter::from_fn(move || {
        let words = rest.split_off(..(rest.first()? >> 16).max(1) as usize)?;
        Some((words[0] & 0xffff, &words[1..], words))
    })
}

/// `code` without its variables of `storage` whose locations have a bit in `unused`. They may be
/// read only where the value does not matter.
pub(super) fn without_varyings(code: &[u32], storage: u32, unused: u32) -> Vec<u32> {
    let (mut located, mut gone) = (HashSet::new(), HashSet::new());
    for (opcode, operands, _) in instructions(code) {
        match (opcode, operands) {
            (DECORATE, &[id, LOCATION, location @ 0..32]) if unused >> location & 1 == 1 => {
                _ = located.insert(id)
            }
            (VARIABLE, &[_, id, class, ..]) if class == storage && located.contains(&id) => {
                _ = gone.insert(id)
            }
            (ACCESS_CHAIN, &[_, id, base, ..]) if gone.contains(&base) => _ = gone.insert(id),
            _ => {}
        }
    }
    let mut lean: Vec<_> = code.iter().copied().take(HEADER_WORDS).collect();
    for (opcode, operands, words) in instructions(code) {
        match (opcode, operands) {
            (NAME | DECORATE | STORE, &[id, ..]) | (VARIABLE | ACCESS_CHAIN, &[_, id, ..])
                if gone.contains(&id) => {}
            (LOAD, &[kind, id, from, ..]) | (EXT_INST, &[kind, id, _, INTERPOLATE_AT_OFFSET, from, ..])
                if gone.contains(&from) =>
            {
                lean.extend([3 << 16 | UNDEF, kind, id]);
            }
            // The model, the function and the name "main" come before the variables.
            (ENTRY_POINT, [_, _, _, _, variables @ ..]) => {
                let kept: Vec<_> =
                    operands[..4].iter().chain(variables.iter().filter(|id| !gone.contains(*id))).collect();
                lean.push((kept.len() as u32 + 1) << 16 | ENTRY_POINT);
                lean.extend(kept);
            }
            _ => lean.extend(words),
        }
    }
    lean
}

/// An operation on booleans and 32-bit integers, by its opcode.
fn evaluate(opcode: u32, operands: &[u32]) -> Option<u32> {
    Some(match (opcode, operands) {
        (128, &[a, b]) => a.wrapping_add(b),
        (130, &[a, b]) => a.wrapping_sub(b),
        (132, &[a, b]) => a.wrapping_mul(b),
        (168, &[a]) => (a == 0).into(),
        (169, &[condition, a, b]) => {
            if condition != 0 {
                a
            } else {
                b
            }
        }
        (164 | 170, &[a, b]) => (a == b).into(),
        (165 | 171, &[a, b]) => (a != b).into(),
        (172, &[a, b]) => (a > b).into(),
        (176, &[a, b]) => (a < b).into(),
        (194, &[a, b]) => a.checked_shr(b)?,
        (166 | 197, &[a, b]) => a | b,
        (167 | 199, &[a, b]) => a & b,
        _ => return None,
    })
}

/// `code` with the constants that `constants` has, by `constant_id`, made plain. Whatever is not
/// understood here stays a specialization, which is still valid.
pub(super) fn specialized(code: &[u32], constants: &[u32]) -> Vec<u32> {
    let (mut given, mut known, mut is_bool) = (HashMap::new(), HashMap::new(), HashMap::new());
    let mut plain: Vec<_> = code.iter().copied().take(HEADER_WORDS).collect();
    for (opcode, operands, instruction) in instructions(code) {
        let mut frozen = None;
        match (opcode, operands) {
            (DECORATE, &[id, SPEC_ID, number]) if (number as usize) < constants.len() => {
                given.insert(id, constants[number as usize]);
                continue;
            }
            (opcode @ TYPE_BOOL, &[id]) | (opcode @ TYPE_INT, &[id, 32, _]) => {
                _ = is_bool.insert(id, opcode == TYPE_BOOL)
            }
            (opcode @ (CONSTANT_TRUE | CONSTANT_FALSE), &[_, id]) => {
                _ = known.insert(id, u32::from(opcode == CONSTANT_TRUE))
            }
            (CONSTANT, &[kind, id, value]) if is_bool.contains_key(&kind) => _ = known.insert(id, value),
            (SPEC_CONSTANT_TRUE | SPEC_CONSTANT_FALSE | SPEC_CONSTANT, &[kind, id, ..]) => {
                frozen = given.get(&id).map(|&value| (kind, id, value))
            }
            (SPEC_CONSTANT_OP, &[kind, id, opcode, ref operands @ ..]) if is_bool.contains_key(&kind) => {
                let values: Option<Vec<_>> =
                    operands.iter().map(|operand| known.get(operand).copied()).collect();
                frozen = values.and_then(|values| evaluate(opcode, &values)).map(|value| (kind, id, value));
            }
            _ => {}
        }
        match frozen {
            Some((kind, id, value)) if is_bool.get(&kind) == Some(&true) => {
                plain.extend([3 << 16 | if value != 0 { CONSTANT_TRUE } else { CONSTANT_FALSE }, kind, id]);
                known.insert(id, u32::from(value != 0));
            }
            Some((kind, id, value)) => {
                plain.extend([4 << 16 | CONSTANT, kind, id, value]);
                known.insert(id, value);
            }
            None => plain.extend(instruction),
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;
    use rspirv::spirv::Op;

    #[test]
    fn no_specialization_of_the_shading_function_is_left() {
        let code = bytemuck::pod_collect_to_vec(crate::gpu::shader!("peel_ms").code);
        let count = |code: &[u32]| {
            let globals = rspirv::dr::load_words(code).unwrap().types_global_values;
            globals
                .iter()
                .filter(|it| {
                    matches!(it.class.opcode, Op::SpecConstant | Op::SpecConstantFalse | Op::SpecConstantOp)
                })
                .count()
        };
        assert!(count(&code) > 30);
        assert_eq!(count(&specialized(&code, &crate::gpu::Constants::default())), 0);
    }
}
