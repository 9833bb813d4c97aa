//! What a shader expects of its pipeline and its pass.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ShaderStage {
    Vertex,
    Fragment,
    Compute,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DescriptorKind {
    Uniform,
    ReadOnlyStorage,
    WritableStorage,
    Texels,
    Image,
    MultisampledImage,
    /// Only a host's own descriptor set can hold it.
    Other,
}

impl DescriptorKind {
    pub fn description(self) -> &'static str {
        match self {
            Self::Uniform => "a uniform buffer",
            Self::ReadOnlyStorage => "a read-only storage buffer",
            Self::WritableStorage => "a writable storage buffer",
            Self::Texels => "a texel buffer",
            Self::Image => "an image with one sample",
            Self::MultisampledImage => "a multisampled image",
            Self::Other => "something other than a buffer block, samplerBuffer, sampler2D or sampler2DMS",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Descriptor {
    pub set: u32,
    pub binding: u32,
    pub kind: DescriptorKind,
    /// For a block, where each of its members starts.
    pub member_offsets: Vec<u32>,
    /// For a block, the least size of its buffer.
    pub bytes: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Scalar {
    Float,
    Int,
    Uint,
    #[default]
    Other,
}

/// One location of an input or an output.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    pub location: u32,
    pub components: u32,
    pub scalar: Scalar,
    pub is_used: bool,
    /// Whether it is the second source of dual-source blending.
    pub is_second_source: bool,
}

#[derive(Debug)]
pub(crate) struct Interface {
    pub stage: ShaderStage,
    /// The SPIR-V version, as its header has it.
    pub version: u32,
    pub capabilities: Vec<u32>,
    pub is_per_sample: bool,
    pub workgroup_size: [u32; 3],
    pub constant_ids: Vec<u32>,
    /// 0 where it uses none.
    pub push_constant_bytes: u64,
    /// Those that its code uses.
    pub descriptors: Vec<Descriptor>,
    pub inputs: Vec<Variable>,
    pub outputs: Vec<Variable>,
}
