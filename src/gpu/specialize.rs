//! Writes specialization constants into SPIR-V as plain constants, for SwiftShader.
//!
//! That driver's optimiser does not fold them, so it compiles and runs every branch of the shading
//! function, used or not. Whatever is not understood here stays a specialization, which is still valid.

use std::collections::HashMap;

const HEADER_WORDS: usize = 5;
const TYPE_BOOL: u32 = 20;
const TYPE_INT: u32 = 21;
const CONSTANT_TRUE: u32 = 41;
const CONSTANT_FALSE: u32 = 42;
const CONSTANT: u32 = 43;
const SPEC_CONSTANT_TRUE: u32 = 48;
const SPEC_CONSTANT_FALSE: u32 = 49;
const SPEC_CONSTANT: u32 = 50;
const SPEC_CONSTANT_OP: u32 = 52;
const DECORATE: u32 = 71;
const SPEC_ID: u32 = 1;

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

/// `code` with the constants that `constants` has, by `constant_id`, made plain.
pub(super) fn specialized(code: &[u32], constants: &[u32]) -> Vec<u32> {
    let (header, mut rest) = code.split_at(HEADER_WORDS.min(code.len()));
    let (mut given, mut known, mut is_bool) = (HashMap::new(), HashMap::new(), HashMap::new());
    let mut plain = header.to_vec();
    while let Some(instruction) =
        rest.first().and_then(|first| rest.split_off(..(first >> 16).max(1) as usize))
    {
        let mut frozen = None;
        match (instruction[0] & 0xffff, &instruction[1..]) {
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
