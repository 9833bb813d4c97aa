//! Evaluates specialization constants on the CPU: see `Workarounds::fold_specialization_constants`.

use super::constants::Constants;
use super::instructions::{HEADER_WORDS, instructions, push_instruction};
use spirv::{Decoration, Op};
use std::collections::{HashMap, HashSet};

fn evaluate(op: Op, operands: &[u32]) -> Option<u32> {
    Some(match (op, operands) {
        (Op::IAdd, &[a, b]) => a.wrapping_add(b),
        (Op::ISub, &[a, b]) => a.wrapping_sub(b),
        (Op::IMul, &[a, b]) => a.wrapping_mul(b),
        (Op::LogicalNot, &[a]) => (a == 0).into(),
        (Op::Select, &[0, _, otherwise]) => otherwise,
        (Op::Select, &[_, chosen, _]) => chosen,
        (Op::LogicalEqual | Op::IEqual, &[a, b]) => (a == b).into(),
        (Op::LogicalNotEqual | Op::INotEqual, &[a, b]) => (a != b).into(),
        (Op::UGreaterThan, &[a, b]) => (a > b).into(),
        (Op::ULessThan, &[a, b]) => (a < b).into(),
        (Op::ShiftLeftLogical, &[a, b]) => a.checked_shl(b)?,
        (Op::ShiftRightLogical, &[a, b]) => a.checked_shr(b)?,
        (Op::LogicalOr | Op::BitwiseOr, &[a, b]) => a | b,
        (Op::LogicalAnd | Op::BitwiseAnd, &[a, b]) => a & b,
        _ => return None,
    })
}

/// The value of each boolean and 32-bit integer that follows from `constants` alone, by its id.
pub(super) fn known_values(code: &[u32], constants: &Constants) -> HashMap<u32, u32> {
    let mut given = HashMap::new();
    let mut scalar_types = HashSet::new();
    let mut known = HashMap::new();
    for instruction in instructions(code) {
        let result = |op, operands: &[u32]| {
            let values: Option<Vec<_>> = operands.iter().map(|id| known.get(id).copied()).collect();
            evaluate(op, &values?)
        };
        let found = match (instruction.op, instruction.operands) {
            (Op::Decorate, &[id, decoration, number]) if decoration == Decoration::SpecId as u32 => {
                given.extend(constants.get(number).map(|value| (id, value)));
                None
            }
            (Op::TypeBool, &[id]) | (Op::TypeInt, &[id, 32, _]) => {
                scalar_types.insert(id);
                None
            }
            (op, &[kind, id, ref rest @ ..]) if scalar_types.contains(&kind) => match (op, rest) {
                (Op::ConstantTrue | Op::ConstantFalse, []) => Some(u32::from(op == Op::ConstantTrue)),
                (Op::SpecConstantTrue | Op::SpecConstantFalse, []) => {
                    Some(given.get(&id).map_or(op == Op::SpecConstantTrue, |&value| value != 0).into())
                }
                (Op::Constant, &[value]) => Some(value),
                (Op::SpecConstant, [default]) => Some(*given.get(&id).unwrap_or(default)),
                (Op::SpecConstantOp, [op, operands @ ..]) => {
                    Op::from_u32(*op).and_then(|op| result(op, operands))
                }
                _ => result(op, rest),
            }
            .map(|value| (id, value)),
            _ => None,
        };
        known.extend(found);
    }
    known
}

/// `code` with plain constants in place of the specialization constants whose values are known. Any
/// other is left for the driver to specialise.
pub(super) fn fold_constants(code: &[u32], constants: &Constants) -> Vec<u32> {
    let known = known_values(code, constants);
    let mut bool_type = None;
    let mut folded = code[..HEADER_WORDS].to_vec();
    for instruction in instructions(code) {
        match (instruction.op, instruction.operands) {
            (Op::Decorate, [id, decoration, _])
                if *decoration == Decoration::SpecId as u32 && known.contains_key(id) => {}
            (
                Op::SpecConstantTrue | Op::SpecConstantFalse | Op::SpecConstant | Op::SpecConstantOp,
                &[kind, id, ..],
            ) if known.contains_key(&id) => match (bool_type == Some(kind), known[&id]) {
                (true, 0) => push_instruction(&mut folded, Op::ConstantFalse, &[kind, id]),
                (true, _) => push_instruction(&mut folded, Op::ConstantTrue, &[kind, id]),
                (false, value) => push_instruction(&mut folded, Op::Constant, &[kind, id, value]),
            },
            (op, operands) => {
                if op == Op::TypeBool {
                    bool_type = operands.first().copied();
                }
                folded.extend(instruction.words);
            }
        }
    }
    folded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_specialization_of_the_shading_function_is_left() {
        let code = bytemuck::pod_collect_to_vec(include_bytes!("../../../shaders/spv/peel_ms.spv"));
        let count = |code: &[u32]| {
            let globals = rspirv::dr::load_words(code).unwrap().types_global_values;
            globals.iter().filter(|it| it.class.opname.starts_with("SpecConstant")).count()
        };
        assert!(count(&code) > 30);
        assert_eq!(count(&fold_constants(&code, &Constants::new())), 0);
    }
}
