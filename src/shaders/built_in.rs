//! SPIR-V that is compiled into the library.

use crate::gpu::Shader;
use std::sync::OnceLock;

/// One `#pragma entry` line of `shaders/`. Its SPIR-V is parsed on first use.
pub(crate) struct BuiltIn {
    pub name: &'static str,
    spirv: &'static [u8],
    /// Its twin that runs once for each sample, if it has one.
    per_sample: Option<&'static Self>,
    shader: OnceLock<Shader>,
}

impl BuiltIn {
    pub const fn new(name: &'static str, spirv: &'static [u8], per_sample: Option<&'static Self>) -> Self {
        Self { name, spirv, per_sample, shader: OnceLock::new() }
    }

    /// The shader for a pass with this many samples a pixel.
    pub fn for_samples(&'static self, samples: u32) -> &'static Shader {
        self.per_sample.filter(|_| samples > 1).unwrap_or(self)
    }

    pub fn is(&self, shader: &Shader) -> bool {
        self.shader.get() == Some(shader)
    }
}

impl std::ops::Deref for BuiltIn {
    type Target = Shader;

    fn deref(&self) -> &Shader {
        self.shader.get_or_init(|| Shader::trusted(self.name, self.spirv).expect("built-in SPIR-V is valid"))
    }
}

macro_rules! built_in {
    ($name:literal) => { built_in!($name, twin: None) };
    ($name:literal, $per_sample:ident) => { built_in!($name, twin: Some(&$per_sample)) };
    ($name:literal, twin: $per_sample:expr) => {
        BuiltIn::new($name, include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/spv/", $name, ".spv")), $per_sample)
    };
}
pub(super) use built_in;
