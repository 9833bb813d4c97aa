//! What can be told from a host's SPIR-V, which never becomes a pipeline of ours.

use super::instructions::instructions;
use crate::error::{Error, Result};
use spirv::{ExecutionMode, Op};

pub(crate) struct HostShader {
    /// Every constant of 32 bits.
    pub constants: Vec<u32>,
    pub has_early_tests: bool,
    pub has_post_depth_coverage: bool,
}

impl HostShader {
    pub fn read(spirv: &[u8]) -> Result<Self> {
        let code = ash::util::read_spv(&mut std::io::Cursor::new(spirv)).map_err(|error| {
            Error::InvalidUsage(format!(
                "the {} bytes of the fragment shader are not SPIR-V: {error}",
                spirv.len()
            ))
        })?;
        let operands_of =
            |wanted: Op| instructions(&code).filter(move |it| it.op == wanted).map(|it| it.operands);
        let has_mode =
            |mode: ExecutionMode| operands_of(Op::ExecutionMode).any(|it| it.get(1) == Some(&(mode as u32)));
        Ok(Self {
            constants: operands_of(Op::Constant).filter(|it| it.len() == 3).map(|it| it[2]).collect(),
            has_early_tests: has_mode(ExecutionMode::EarlyFragmentTests),
            has_post_depth_coverage: has_mode(ExecutionMode::PostDepthCoverage),
        })
    }
}
