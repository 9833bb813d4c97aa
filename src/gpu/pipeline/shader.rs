//! Shaders.

use super::interface::{Interface, ShaderStage};
use super::reflect::reflect;
use crate::error::{Error, Result, ensure_usage};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

struct ShaderData {
    name: String,
    code: Arc<[u32]>,
    interface: Interface,
}

/// A vertex, fragment or compute shader. It belongs to no device, and clones share their pipelines.
///
/// A fragment shader that reads `gl_SampleID` or `gl_SamplePosition` runs once for each sample.
///
/// ```
#[doc = gpu_example!()]
/// // SAFETY: glslc compiled this, and it reads no buffer.
/// let shader = unsafe { Shader::from_spirv("flat colour", spirv!("flat_fragment")) }?;
/// assert_eq!(shader.name(), "flat colour");
/// // SAFETY: bytes that are refused never reach the driver.
/// assert!(unsafe { Shader::from_spirv("source", b"void main() {}") }.is_err());
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone)]
pub struct Shader(Arc<ShaderData>);

impl Shader {
    /// From SPIR-V whose entry point is `main`. `name` appears in errors, logs and capture tools.
    ///
    /// The header, the framing and the entry point are checked here. Each pass then checks the shader's
    /// descriptors, push constants, inputs and outputs against what it gives.
    ///
    /// # Safety
    /// Drivers trust a shader, and what follows cannot be checked here. Wherever the shader is used:
    /// - It is valid for Vulkan, as `spirv-val` would confirm, and stays within the device's limits.
    /// - It indexes its buffers, images and arrays within their bounds.
    /// - It reads a texel buffer as the number type of its format, and its constants have 32 bits.
    pub unsafe fn from_spirv(name: &str, spirv: &[u8]) -> Result<Self> {
        Self::trusted(name, spirv)
    }

    /// As [`Self::from_spirv`], for code that is our own or that a user has vouched for.
    pub(crate) fn trusted(name: &str, spirv: &[u8]) -> Result<Self> {
        let refusal = |reason: &dyn std::fmt::Display| {
            Error::InvalidUsage(format!("{name} is not SPIR-V that we can use: {reason}"))
        };
        let code = ash::util::read_spv(&mut std::io::Cursor::new(spirv)).map_err(|error| refusal(&error))?;
        let interface = reflect(&code).map_err(|reason| refusal(&reason))?;
        Ok(Self(Arc::new(ShaderData { name: name.into(), code: code.into(), interface })))
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub(crate) fn interface(&self) -> &Interface {
        &self.0.interface
    }

    pub(crate) fn require_stage(&self, stage: ShaderStage) -> Result<()> {
        let actual = self.interface().stage;
        ensure_usage!(
            actual == stage,
            "{} is a {actual:?} shader, where a {stage:?} shader is needed",
            self.name()
        );
        Ok(())
    }

    /// Refuses unless `given` bytes of push constants are all that it reads.
    pub(crate) fn require_push_constants(&self, given: usize) -> Result<()> {
        let needed = self.interface().push_constant_bytes;
        ensure_usage!(
            needed <= given as u64,
            "{} reads {needed} bytes of push constants, but {given} were set",
            self.name()
        );
        Ok(())
    }

    pub(super) fn code(&self) -> &Arc<[u32]> {
        &self.0.code
    }
}

impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Shader {}

impl Hash for Shader {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

impl std::fmt::Debug for Shader {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Shader({})", self.name())
    }
}
