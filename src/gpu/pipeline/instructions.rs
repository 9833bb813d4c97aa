//! Walks over SPIR-V's instructions.

use spirv::Op;

pub(super) const HEADER_WORDS: usize = 5;

#[derive(Clone, Copy)]
pub(super) struct Instruction<'a> {
    /// `Nop` stands for an opcode that is newer than the `spirv` crate.
    pub op: Op,
    pub operands: &'a [u32],
    /// The whole instruction.
    pub words: &'a [u32],
}

/// It stops early at an instruction whose length is 0 or runs past the end.
pub(super) fn instructions(code: &[u32]) -> impl Iterator<Item = Instruction<'_>> {
    let mut rest = code.get(HEADER_WORDS..).unwrap_or_default();
    std::iter::from_fn(move || {
        let words = rest.split_off(..(rest.first()? >> 16) as usize)?;
        let (first, operands) = words.split_first()?;
        Some(Instruction { op: Op::from_u32(first & 0xffff).unwrap_or(Op::Nop), operands, words })
    })
}

pub(super) fn push_instruction(code: &mut Vec<u32>, op: Op, operands: &[u32]) {
    code.push((operands.len() as u32 + 1) << 16 | op as u32);
    code.extend(operands);
}

/// The operand of `OpEntryPoint` that holds the name "main".
pub(super) const MAIN: [u32; 2] = [u32::from_le_bytes(*b"main"), 0];
