//! Checks that a host's fragment shader was compiled for its pass, from this release's include.

use super::description::PassDesc;
use crate::error::{Error, Result, ensure_usage};
use crate::gpu::HostShader;
use crate::settings::Method;
use crate::shaders::list_layout::SIGNATURE;

/// Every release's signatures start with the same 12 bits.
const MARK_SHIFT: u32 = 20;

/// The last digit of a signature: see `shaders/engine/pellucid.glsl`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ShaderKind {
    OneSample,
    SampleShading,
    PostDepthCoverage,
    Weighted,
}

impl ShaderKind {
    pub fn of(desc: &PassDesc) -> Self {
        match desc.method {
            Method::Weighted => Self::Weighted,
            _ if desc.samples.as_raw() == 1 => Self::OneSample,
            _ if desc.post_depth_coverage => Self::PostDepthCoverage,
            _ => Self::SampleShading,
        }
    }

    pub fn signature(self) -> u32 {
        SIGNATURE | self as u32
    }

    fn macros(self) -> &'static str {
        match self {
            Self::OneSample => "no macro but PELLUCID_SET",
            Self::SampleShading => "PELLUCID_SAMPLE_SHADING",
            Self::PostDepthCoverage => "PELLUCID_POST_DEPTH_COVERAGE",
            Self::Weighted => "PELLUCID_WEIGHTED",
        }
    }

    pub fn check(self, spirv: &[u8]) -> Result<()> {
        let shader = HostShader::read(spirv)?;
        if !shader.constants.contains(&self.signature()) {
            let kinds = [Self::OneSample, Self::SampleShading, Self::PostDepthCoverage, Self::Weighted];
            let other = kinds.into_iter().find(|kind| shader.constants.contains(&kind.signature()));
            let is_stale = shader.constants.iter().any(|word| word >> MARK_SHIFT == SIGNATURE >> MARK_SHIFT);
            return Err(match other {
                Some(other) => Error::InvalidUsage(format!(
                    "the fragment shader was compiled with {}, but this pass needs {}",
                    other.macros(),
                    self.macros()
                )),
                None if is_stale => Error::Version(
                    "the fragment shader has the include of another release of Pellucid; compile it again"
                        .into(),
                ),
                None => {
                    Error::InvalidUsage("the fragment shader never calls a pellucid_store function".into())
                }
            });
        }
        ensure_usage!(
            shader.has_early_tests || self == Self::Weighted,
            "the fragment shader would store hidden fragments; put PELLUCID_ENTRY before its entry point"
        );
        ensure_usage!(
            shader.has_post_depth_coverage || self != Self::PostDepthCoverage,
            "the fragment shader's compiler left out post-depth coverage; use PELLUCID_SAMPLE_SHADING instead"
        );
        Ok(())
    }

    /// For a shader that got past [`Self::check`], and has shown itself on the GPU.
    pub fn mismatch(self) -> Error {
        Error::Version(format!(
            "a fragment shader drew nothing: it must be compiled from this release's include, with {}",
            self.macros()
        ))
    }
}
