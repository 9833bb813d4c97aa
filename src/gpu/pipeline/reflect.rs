//! Reads a shader's interface from its SPIR-V.

use super::instructions::{HEADER_WORDS, Instruction, MAIN, instructions};
use super::interface::{Descriptor, DescriptorKind, Interface, Scalar, ShaderStage, Variable};
use spirv::{Decoration, Dim, ExecutionMode, ExecutionModel, Op, StorageClass};
use std::collections::{BTreeMap, HashMap, HashSet};

/// More locations than any device has, so that damaged code cannot ask for a long list of them.
const MAX_LOCATIONS: u64 = 256;

/// What a type of data takes up.
#[derive(Clone, Copy, Default)]
struct Shape {
    /// The least that a buffer can have to hold it. An array without a length counts as empty.
    bytes: u64,
    locations: u64,
    /// At each location.
    components: u32,
    scalar: Scalar,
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
    shapes: HashMap<u32, Shape>,
    constants: HashMap<u32, u32>,
    capabilities: Vec<u32>,
    workgroup_size: [u32; 3],
}

impl<'a> Module<'a> {
    fn add(&mut self, instruction: Instruction<'a>) {
        if let Some(shape) = self.shape_defined_by(instruction) {
            self.shapes.insert(instruction.operands[0], shape);
        }
        match (instruction.op, instruction.operands) {
            (Op::Capability, &[capability]) => self.capabilities.push(capability),
            (Op::ExecutionMode, &[_, mode, x, y, z]) if mode == ExecutionMode::LocalSize as u32 => {
                self.workgroup_size = [x, y, z]
            }
            (Op::Constant, &[_, id, value]) => _ = self.constants.insert(id, value),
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
            (Op::TypePointer | Op::TypeStruct | Op::TypeImage | Op::TypeSampledImage, &[id, ..]) => {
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

    fn shape(&self, id: u32) -> Shape {
        self.shapes.get(&id).copied().unwrap_or_default()
    }

    /// A type's decorations and its parts come before it in SPIR-V.
    fn shape_defined_by(&self, Instruction { op, operands, .. }: Instruction) -> Option<Shape> {
        let scalar =
            |bits: u32, scalar| Shape { bytes: u64::from(bits / 8), locations: 1, components: 1, scalar };
        let repeated = |element: Shape, count: u32, stride: u64| Shape {
            bytes: stride.saturating_mul(count.saturating_sub(1).into()).saturating_add(element.bytes),
            locations: element.locations.saturating_mul(count.into()),
            ..element
        };
        Some(match (op, operands) {
            (Op::TypeFloat, &[_, bits, ..]) => scalar(bits, Scalar::Float),
            (Op::TypeInt, &[_, bits, is_signed]) => {
                scalar(bits, if is_signed == 1 { Scalar::Int } else { Scalar::Uint })
            }
            (Op::TypeVector, &[_, part, count]) => Shape {
                locations: 1,
                components: count,
                ..repeated(self.shape(part), count, self.shape(part).bytes)
            },
            (Op::TypeMatrix, &[_, part, count]) => repeated(self.shape(part), count, self.shape(part).bytes),
            (Op::TypeArray, &[id, part, length]) => {
                let stride = self.decorations.get(&(id, Decoration::ArrayStride)).copied().unwrap_or(0);
                // A length that is a specialization constant is at least 1.
                repeated(self.shape(part), self.constants.get(&length).copied().unwrap_or(1), stride.into())
            }
            (Op::TypeStruct, [id, members @ ..]) => {
                let offsets = self
                    .member_decorations
                    .get(&(*id, Decoration::Offset))
                    .into_iter()
                    .flat_map(BTreeMap::values);
                let ends = offsets
                    .zip(members)
                    .map(|(&offset, &member)| self.shape(member).bytes.saturating_add(offset.into()));
                let locations =
                    members.iter().fold(0, |sum, &member| self.shape(member).locations.saturating_add(sum));
                Shape { bytes: ends.max().unwrap_or(0), locations, ..Shape::default() }
            }
            _ => return None,
        })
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
                [_, texel, ..] if self.shape(*texel).scalar != Scalar::Float => DescriptorKind::Other,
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

    fn interface(&self, stage: ShaderStage, version: u32) -> Interface {
        let ids = self.decorations.iter().filter(|((_, decoration), _)| *decoration == Decoration::SpecId);
        let has_sample_shading = self.capabilities.contains(&(spirv::Capability::SampleRateShading as u32));
        let mut interface = Interface {
            stage,
            version,
            capabilities: self.capabilities.clone(),
            is_per_sample: has_sample_shading && stage == ShaderStage::Fragment,
            workgroup_size: self.workgroup_size,
            constant_ids: ids.map(|(_, &id)| id).collect(),
            push_constant_bytes: 0,
            descriptors: Vec::new(),
            inputs: Vec::new(),
            outputs: Vec::new(),
        };
        for &(id, pointer, class) in &self.variables {
            let (Op::TypePointer, &[_, _, pointee]) = self.definition(pointer) else { continue };
            let decoration = |decoration| self.decorations.get(&(id, decoration)).copied();
            let Shape { bytes, locations, components, scalar } = self.shape(pointee);
            let is_used = self.used_pointers.contains(&id);
            let is_second_source = decoration(Decoration::Index) == Some(1);
            let variables = decoration(Decoration::Location)
                .into_iter()
                .flat_map(|first| first..first.saturating_add(locations.min(MAX_LOCATIONS) as u32))
                .map(|location| Variable { location, components, scalar, is_used, is_second_source });
            match class {
                StorageClass::Output => interface.outputs.extend(variables),
                StorageClass::Input => interface.inputs.extend(variables),
                _ if !is_used => {}
                StorageClass::PushConstant => interface.push_constant_bytes = bytes,
                _ => interface.descriptors.extend(decoration(Decoration::Binding).map(|binding| {
                    let offsets = self.member_decorations.get(&(pointee, Decoration::Offset));
                    Descriptor {
                        set: decoration(Decoration::DescriptorSet).unwrap_or(0),
                        binding,
                        kind: self.descriptor_kind(id, pointee, class),
                        member_offsets: offsets.into_iter().flat_map(BTreeMap::values).copied().collect(),
                        bytes,
                    }
                })),
            }
        }
        interface
    }
}

/// Fails, with the reason, on code whose header, framing or entry point is wrong. That is no full validation.
pub(super) fn reflect(code: &[u32]) -> Result<Interface, &'static str> {
    let [spirv::MAGIC_NUMBER, version, _, _, _, ..] = *code else { return Err("it has no SPIR-V header") };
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
    let stage = match ExecutionModel::from_u32(model) {
        Some(ExecutionModel::Vertex) => ShaderStage::Vertex,
        Some(ExecutionModel::Fragment) => ShaderStage::Fragment,
        Some(ExecutionModel::GLCompute) => ShaderStage::Compute,
        _ => return Err("it is not a vertex, fragment or compute shader"),
    };
    Ok(module.interface(stage, version))
}
