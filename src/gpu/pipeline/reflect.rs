//! Reads a shader's interface from its SPIR-V, so that a pass can be checked against it.

use super::instructions::{HEADER_WORDS, Instruction, MAIN, instructions};
use spirv::{Capability, Decoration, Dim, ExecutionModel, Op, StorageClass};
use std::collections::{BTreeMap, HashMap, HashSet};

/// SPIR-V 1.5, the newest that Vulkan 1.2 takes.
const MAX_VERSION: u32 = 0x0001_0500;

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
            Self::Image => "a sampled image",
            Self::MultisampledImage => "a multisampled image",
            Self::Other => "a kind of descriptor that passes cannot bind",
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
}

/// What a shader's code uses. Whatever it only declares is left out.
#[derive(Debug)]
pub(crate) struct Interface {
    pub stage: ShaderStage,
    pub is_per_sample: bool,
    pub uses_push_constants: bool,
    pub descriptors: Vec<Descriptor>,
    pub input_locations: Vec<u32>,
    /// These include the outputs that are never written.
    pub output_locations: Vec<u32>,
}

#[derive(Default)]
struct Module<'a> {
    types: HashMap<u32, Instruction<'a>>,
    /// Each decoration's first operand, or 0.
    decorations: HashMap<(u32, Decoration), u32>,
    /// By struct and decoration, and then by member.
    member_decorations: HashMap<(u32, Decoration), BTreeMap<u32, u32>>,
    /// Each with its pointer type and its storage class.
    variables: Vec<(u32, u32, StorageClass)>,
    used_pointers: HashSet<u32>,
    main_models: Vec<u32>,
    is_per_sample: bool,
}

impl<'a> Module<'a> {
    fn add(&mut self, instruction: Instruction<'a>) {
        match (instruction.op, instruction.operands) {
            (Op::Capability, &[capability]) => {
                self.is_per_sample |= capability == Capability::SampleRateShading as u32;
            }
            (Op::EntryPoint, [model, _, name @ ..]) if name.starts_with(&MAIN) => {
                self.main_models.push(*model)
            }
            (Op::Decorate, &[id, decoration, ref values @ ..]) => {
                let value = values.first().copied().unwrap_or(0);
                self.decorations.extend(Decoration::from_u32(decoration).map(|known| ((id, known), value)));
            }
            (Op::MemberDecorate, &[id, member, decoration, ref values @ ..]) => {
                if let Some(known) = Decoration::from_u32(decoration) {
                    let members = self.member_decorations.entry((id, known)).or_default();
                    members.insert(member, values.first().copied().unwrap_or(0));
                }
            }
            (
                Op::TypePointer | Op::TypeStruct | Op::TypeImage | Op::TypeSampledImage | Op::TypeMatrix,
                &[id, ..],
            ) => {
                self.types.insert(id, instruction);
            }
            (Op::Variable, &[pointer, id, class, ..]) => {
                self.variables.extend(StorageClass::from_u32(class).map(|class| (id, pointer, class)));
            }
            (
                Op::Load
                | Op::AccessChain
                | Op::InBoundsAccessChain
                | Op::ArrayLength
                | Op::ImageTexelPointer
                | Op::CopyObject,
                &[_, _, pointer, ..],
            )
            | (Op::ExtInst, &[_, _, _, _, pointer, ..]) => _ = self.used_pointers.insert(pointer),
            (Op::Store | Op::CopyMemory, &[target, source, ..]) => {
                self.used_pointers.extend([target, source])
            }
            (Op::FunctionCall, [_, _, _, arguments @ ..]) => self.used_pointers.extend(arguments),
            _ => {}
        }
    }

    /// The opcode of a type, and its operands from its own id on.
    fn definition(&self, id: u32) -> (Op, &'a [u32]) {
        self.types.get(&id).map_or((Op::Nop, &[]), |found| (found.op, found.operands))
    }

    fn descriptor_kind(&self, variable: u32, pointee: u32, class: StorageClass) -> DescriptorKind {
        let has = |id, decoration| self.decorations.contains_key(&(id, decoration));
        match self.definition(pointee) {
            (Op::TypeStruct, _) if class == StorageClass::Uniform && has(pointee, Decoration::Block) => {
                DescriptorKind::Uniform
            }
            (Op::TypeStruct, [_, members @ ..]) => {
                let read_only = self.member_decorations.get(&(pointee, Decoration::NonWritable));
                if has(variable, Decoration::NonWritable)
                    || read_only.is_some_and(|it| it.len() == members.len())
                {
                    DescriptorKind::ReadOnlyStorage
                } else {
                    DescriptorKind::WritableStorage
                }
            }
            (Op::TypeSampledImage, &[_, image]) => match self.definition(image).1 {
                [_, _, dim, ..] if *dim == Dim::DimBuffer as u32 => DescriptorKind::Texels,
                // After the dimension come the flags for depth comparison, arrays and multisampling.
                [_, _, dim, 0 | 2, 0, 0, ..] if *dim == Dim::Dim2D as u32 => DescriptorKind::Image,
                [_, _, dim, 0 | 2, 0, 1, ..] if *dim == Dim::Dim2D as u32 => {
                    DescriptorKind::MultisampledImage
                }
                _ => DescriptorKind::Other,
            },
            // The last operand is 1 for an image that is sampled, and 2 for one that is written.
            (Op::TypeImage, &[_, _, dim, _, _, _, 1, ..]) if dim == Dim::DimBuffer as u32 => {
                DescriptorKind::Texels
            }
            _ => DescriptorKind::Other,
        }
    }

    fn interface(&self, stage: ShaderStage) -> Interface {
        let mut interface = Interface {
            stage,
            is_per_sample: self.is_per_sample && stage == ShaderStage::Fragment,
            uses_push_constants: false,
            descriptors: Vec::new(),
            input_locations: Vec::new(),
            output_locations: Vec::new(),
        };
        for &(id, pointer, class) in &self.variables {
            let (Op::TypePointer, &[_, _, pointee]) = self.definition(pointer) else { continue };
            let decoration = |decoration| self.decorations.get(&(id, decoration)).copied();
            let columns = match self.definition(pointee) {
                (Op::TypeMatrix, &[_, _, columns]) => columns.min(4),
                _ => 1,
            };
            let locations = decoration(Decoration::Location)
                .into_iter()
                .flat_map(|first| first..first.saturating_add(columns));
            match class {
                StorageClass::Output => interface.output_locations.extend(locations),
                _ if !self.used_pointers.contains(&id) => {}
                StorageClass::Input => interface.input_locations.extend(locations),
                StorageClass::PushConstant => interface.uses_push_constants = true,
                _ => interface.descriptors.extend(decoration(Decoration::Binding).map(|binding| {
                    let offsets = self.member_decorations.get(&(pointee, Decoration::Offset));
                    Descriptor {
                        set: decoration(Decoration::DescriptorSet).unwrap_or(0),
                        binding,
                        kind: self.descriptor_kind(id, pointee, class),
                        member_offsets: offsets.into_iter().flat_map(BTreeMap::values).copied().collect(),
                    }
                })),
            }
        }
        interface
    }
}

/// Fails, with the reason, on code whose header, framing or entry point is wrong. That is no full validation.
pub(super) fn reflect(code: &[u32]) -> Result<Interface, &'static str> {
    match *code {
        [spirv::MAGIC_NUMBER, version, _, _, _, ..] if version <= MAX_VERSION => {}
        [spirv::MAGIC_NUMBER, _, _, _, _, ..] => {
            return Err("it is newer than SPIR-V 1.5; compile it for Vulkan 1.2");
        }
        _ => return Err("it has no SPIR-V header"),
    }
    let mut module = Module::default();
    let mut length = HEADER_WORDS;
    let mut last = Op::Nop;
    for instruction in instructions(code) {
        length += instruction.words.len();
        // Debug information may follow the last function.
        if !matches!(instruction.op, Op::ExtInst | Op::Line | Op::NoLine) {
            last = instruction.op;
        }
        module.add(instruction);
    }
    if length != code.len() || last != Op::FunctionEnd {
        return Err("it is cut short or damaged");
    }
    let [model] = module.main_models[..] else { return Err("it needs one entry point named main") };
    Ok(module.interface(match ExecutionModel::from_u32(model) {
        Some(ExecutionModel::Vertex) => ShaderStage::Vertex,
        Some(ExecutionModel::Fragment) => ShaderStage::Fragment,
        Some(ExecutionModel::GLCompute) => ShaderStage::Compute,
        _ => return Err("it is not a vertex, fragment or compute shader"),
    }))
}
