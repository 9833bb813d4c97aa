//! Pipelines, made from explicit state on first use and kept, with their layouts and samplers.

use super::owned::{Destroy, Owned};
use super::{Device, convert};
use crate::error::Result;
use crate::scene::{MAX_TARGETS, Sampler};
use crate::state::{
    AttachmentState, BlendState, CompareOp, CullMode, DrawState, PolygonOffset, StencilState,
};
use ash::prelude::VkResult;
use ash::vk;
use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

pub(super) const PUSH_CONSTANT_BYTES: u32 = 64;
pub(super) const STAGES: vk::ShaderStageFlags = vk::ShaderStageFlags::from_raw(
    vk::ShaderStageFlags::VERTEX.as_raw()
        | vk::ShaderStageFlags::FRAGMENT.as_raw()
        | vk::ShaderStageFlags::COMPUTE.as_raw(),
);

/// Embedded SPIR-V, known by its name.
#[derive(Clone, Copy, Eq)]
pub(crate) struct Shader {
    pub name: &'static str,
    pub code: &'static [u8],
}

impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Hash for Shader {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

/// The shader of this name in `shaders/spv`.
macro_rules! shader {
    ($name:literal) => {{
        static CODE: &[u8] =
            include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/spv/", $name, ".spv"));
        $crate::gpu::Shader { name: $name, code: CODE }
    }};
}
pub(crate) use shader;

/// Specialization constants, by their `constant_id`.
pub(crate) type Constants = [u32; 20];

/// One vertex buffer binding. Its attributes take the next locations, in order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Stream {
    pub stride: u32,
    pub per_instance: bool,
    /// Format and offset.
    pub attributes: &'static [(vk::Format, u32)],
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct VertexLayout {
    pub streams: &'static [Stream],
    /// A bit for each stream whose stride is 0 instead, so that all vertices read one value.
    pub constant_streams: u32,
}

/// The state that a pipeline fixes. The rest is in [`DynamicState`](super::DynamicState).
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FixedState {
    pub attachments: [AttachmentState; MAX_TARGETS],
    pub depth_compare: CompareOp,
    pub depth_write: bool,
    depth_offset: bool,
    depth_clamp: bool,
    /// With the reference and masks left at their defaults.
    pub stencil: StencilState,
    pub cull: CullMode,
    clockwise_front: bool,
}

impl FixedState {
    pub fn new(state: &DrawState, mirrored: bool) -> Self {
        let mut stencil = state.stencil;
        for face in [&mut stencil.front, &mut stencil.back] {
            (face.reference, face.compare_mask, face.write_mask) = (0, 255, 255);
        }
        Self {
            attachments: std::array::from_fn(|index| state.attachment(index)),
            depth_compare: state.depth.compare,
            depth_write: state.depth.write,
            depth_offset: state.depth.offset != PolygonOffset::NONE,
            depth_clamp: state.depth.clamp,
            stencil,
            cull: state.cull,
            clockwise_front: mirrored,
        }
    }

    /// The same blend state on every attachment, and no test.
    pub fn blending(blend: Option<BlendState>) -> Self {
        let state = DrawState { depth: crate::state::DepthState::OFF, ..DrawState::default() };
        Self { attachments: [AttachmentState::new(blend); MAX_TARGETS], ..Self::new(&state, false) }
    }
}

/// A graphics pipeline, less the formats and the layout, which the pass supplies.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Pipeline {
    pub vertex: Shader,
    pub fragment: Shader,
    pub constants: Constants,
    pub vertices: VertexLayout,
    pub state: FixedState,
}

impl Pipeline {
    /// One triangle over the whole pass. `leading` are the first specialization constants.
    pub fn fullscreen(fragment: Shader, leading: &[u32], state: FixedState) -> Self {
        Self {
            vertex: shader!("fullscreen"),
            fragment,
            constants: constants(leading),
            vertices: VertexLayout::default(),
            state,
        }
    }
}

pub(super) fn constants(leading: &[u32]) -> Constants {
    std::array::from_fn(|id| leading.get(id).copied().unwrap_or(0))
}

/// The formats of a pass's attachments.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Formats {
    pub colors: [vk::Format; MAX_TARGETS],
    pub color_count: usize,
    pub depth: vk::Format,
}

/// Objects that are made once for each key, and live as long as the cache.
struct Cache<K, H: Destroy>(Mutex<HashMap<K, Owned<H>>>);

impl<K: Hash + Eq, H: Destroy> Cache<K, H> {
    fn new() -> Self {
        Self(Mutex::default())
    }

    fn get(&self, key: K, create: impl FnOnce() -> Result<Owned<H>>) -> Result<H> {
        use std::collections::hash_map::Entry;
        Ok(match self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(key) {
            Entry::Occupied(found) => found.get().handle,
            Entry::Vacant(place) => place.insert(create()?).handle,
        })
    }

    fn len(&self) -> usize {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).len()
    }
}

/// Shared by the recorders of one renderer, each of which keeps it alive.
pub(crate) struct Pipelines {
    pub device: Arc<Device>,
    graphics: Cache<(Pipeline, Formats, vk::PipelineLayout), vk::Pipeline>,
    compute: Cache<(Shader, Constants, vk::PipelineLayout), vk::Pipeline>,
    modules: Cache<Shader, vk::ShaderModule>,
    layouts: Cache<Vec<vk::DescriptorSetLayout>, vk::PipelineLayout>,
    set_layouts: Cache<Vec<vk::DescriptorType>, vk::DescriptorSetLayout>,
    samplers: Cache<Sampler, vk::Sampler>,
}

impl Pipelines {
    pub fn new(device: Arc<Device>) -> Self {
        Self {
            device,
            graphics: Cache::new(),
            compute: Cache::new(),
            modules: Cache::new(),
            layouts: Cache::new(),
            set_layouts: Cache::new(),
            samplers: Cache::new(),
        }
    }

    pub fn count(&self) -> usize {
        self.graphics.len() + self.compute.len()
    }

    pub(super) fn sampler(&self, sampler: Sampler) -> Result<vk::Sampler> {
        self.samplers.get(sampler, || {
            // SAFETY: the description uses no optional feature.
            Owned::new(&self.device, "a sampler", unsafe {
                self.device.raw().create_sampler(&convert::sampler(sampler), None)
            })
        })
    }

    /// Binding `n` has type `types[n]`.
    pub(super) fn set_layout(&self, types: &[vk::DescriptorType]) -> Result<vk::DescriptorSetLayout> {
        self.set_layouts.get(types.to_vec(), || {
            let binding = |(at, &kind)| {
                vk::DescriptorSetLayoutBinding::default()
                    .binding(at)
                    .descriptor_type(kind)
                    .descriptor_count(1)
                    .stage_flags(STAGES)
            };
            let bindings: Vec<_> = (0..).zip(types).map(binding).collect();
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            // SAFETY: the bindings are distinct, and outlive the call.
            Owned::new(&self.device, "a set layout", unsafe {
                self.device.raw().create_descriptor_set_layout(&info, None)
            })
        })
    }

    /// Every layout has the same push constants, so that they survive a change of pipeline.
    pub(super) fn layout(&self, sets: &[vk::DescriptorSetLayout]) -> Result<vk::PipelineLayout> {
        self.layouts.get(sets.to_vec(), || {
            let ranges =
                [vk::PushConstantRange { stage_flags: STAGES, offset: 0, size: PUSH_CONSTANT_BYTES }];
            let info =
                vk::PipelineLayoutCreateInfo::default().set_layouts(sets).push_constant_ranges(&ranges);
            // SAFETY: the set layouts come from this cache.
            Owned::new(&self.device, "a pipeline layout", unsafe {
                self.device.raw().create_pipeline_layout(&info, None)
            })
        })
    }

    fn stage<'a>(
        &self,
        stage: vk::ShaderStageFlags,
        shader: Shader,
        constants: &'a vk::SpecializationInfo<'a>,
    ) -> Result<vk::PipelineShaderStageCreateInfo<'a>> {
        let module = self.modules.get(shader, || {
            let words: Vec<u32> =
                shader.code.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect();
            let info = vk::ShaderModuleCreateInfo::default().code(&words);
            // SAFETY: the code is the embedded output of shaderc.
            Owned::new(&self.device, shader.name, unsafe {
                self.device.raw().create_shader_module(&info, None)
            })
        })?;
        Ok(vk::PipelineShaderStageCreateInfo::default()
            .stage(stage)
            .module(module)
            .name(c"main")
            .specialization_info(constants))
    }

    pub(super) fn compute(
        &self,
        shader: Shader,
        constants: Constants,
        layout: vk::PipelineLayout,
    ) -> Result<vk::Pipeline> {
        self.compute.get((shader, constants, layout), || {
            let specialization = specialization(&constants);
            let stage = self.stage(vk::ShaderStageFlags::COMPUTE, shader, &specialization)?;
            let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout);
            // SAFETY: the module and the layout come from this cache, and the rest outlives the call.
            let created = unsafe {
                self.device.raw().create_compute_pipelines(vk::PipelineCache::null(), &[info], None)
            };
            Owned::new(&self.device, shader.name, only(created))
        })
    }

    pub(super) fn graphics(
        &self,
        desc: &Pipeline,
        formats: Formats,
        layout: vk::PipelineLayout,
    ) -> Result<vk::Pipeline> {
        self.graphics.get((*desc, formats, layout), || self.create_graphics(desc, formats, layout))
    }

    fn create_graphics(
        &self,
        desc: &Pipeline,
        formats: Formats,
        layout: vk::PipelineLayout,
    ) -> Result<Owned<vk::Pipeline>> {
        use vk::DynamicState as Dynamic;
        let state = &desc.state;
        let specialization = specialization(&desc.constants);
        let stages = [
            self.stage(vk::ShaderStageFlags::VERTEX, desc.vertex, &specialization)?,
            self.stage(vk::ShaderStageFlags::FRAGMENT, desc.fragment, &specialization)?,
        ];
        let (bindings, attributes) = vertex_descriptions(desc.vertices);
        let vertices = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&bindings)
            .vertex_attribute_descriptions(&attributes);
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let rasterization = vk::PipelineRasterizationStateCreateInfo::default()
            .cull_mode(convert::cull_mode(state.cull))
            .front_face(if state.clockwise_front {
                vk::FrontFace::CLOCKWISE
            } else {
                vk::FrontFace::COUNTER_CLOCKWISE
            })
            .depth_bias_enable(state.depth_offset)
            .depth_clamp_enable(state.depth_clamp)
            .line_width(1.0);
        let multisample = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let depth_stencil = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(state.depth_write || state.depth_compare != CompareOp::Always)
            .depth_write_enable(state.depth_write)
            .depth_compare_op(state.depth_compare.into())
            .stencil_test_enable(state.stencil != StencilState::default())
            .front(convert::stencil_ops(state.stencil.front))
            .back(convert::stencil_ops(state.stencil.back));
        let attachments = state.attachments.map(convert::blend_attachment);
        let blend =
            vk::PipelineColorBlendStateCreateInfo::default().attachments(&attachments[..formats.color_count]);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&[
            Dynamic::VIEWPORT,
            Dynamic::SCISSOR,
            Dynamic::STENCIL_REFERENCE,
            Dynamic::STENCIL_COMPARE_MASK,
            Dynamic::STENCIL_WRITE_MASK,
            Dynamic::BLEND_CONSTANTS,
            Dynamic::DEPTH_BIAS,
        ]);
        let mut rendering = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(&formats.colors[..formats.color_count])
            .depth_attachment_format(formats.depth)
            .stencil_attachment_format(formats.depth);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&vertices)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&rasterization)
            .multisample_state(&multisample)
            .depth_stencil_state(&depth_stencil)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(layout)
            .push_next(&mut rendering);
        // SAFETY: all that `info` points to outlives the call, and the renderer has refused any
        // state that the device lacks.
        let created =
            unsafe { self.device.raw().create_graphics_pipelines(vk::PipelineCache::null(), &[info], None) };
        Owned::new(&self.device, desc.fragment.name, only(created))
    }
}

fn only(created: Result<Vec<vk::Pipeline>, (Vec<vk::Pipeline>, vk::Result)>) -> VkResult<vk::Pipeline> {
    created.map(|pipelines| pipelines[0]).map_err(|(_, result)| result)
}

fn specialization(constants: &Constants) -> vk::SpecializationInfo<'_> {
    static ENTRIES: std::sync::LazyLock<Vec<vk::SpecializationMapEntry>> = std::sync::LazyLock::new(|| {
        let entry = |id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 };
        (0..size_of::<Constants>() as u32 / 4).map(entry).collect()
    });
    vk::SpecializationInfo::default().map_entries(&ENTRIES).data(bytemuck::bytes_of(constants))
}

fn vertex_descriptions(
    layout: VertexLayout,
) -> (Vec<vk::VertexInputBindingDescription>, Vec<vk::VertexInputAttributeDescription>) {
    let (mut bindings, mut attributes) = (Vec::new(), Vec::new());
    for (binding, stream) in (0..).zip(layout.streams) {
        let stride = if layout.constant_streams >> binding & 1 == 1 { 0 } else { stream.stride };
        let input_rate =
            if stream.per_instance { vk::VertexInputRate::INSTANCE } else { vk::VertexInputRate::VERTEX };
        bindings.push(vk::VertexInputBindingDescription { binding, stride, input_rate });
        for &(format, offset) in stream.attributes {
            attributes.push(vk::VertexInputAttributeDescription {
                location: attributes.len() as u32,
                binding,
                format,
                offset,
            });
        }
    }
    (bindings, attributes)
}
