//! Pipelines, made from explicit state on first use and kept, with their layouts and samplers.

use super::owned::{Destroy, Owned};
use super::pipeline::{Formats, ONE_DEPTH_A_PIXEL, PUSH_CONSTANT_BYTES, REVERSED_DEPTH, SAMPLES, STAGES};
use super::specialize::{INPUT, OUTPUT, specialized, without_varyings};
use super::{Constants, Device, DeviceKind, Pipeline, Shader, VertexLayout, convert, pipeline_cache};
use crate::error::Result;
use crate::scene::Sampler;
use crate::state::{CompareOp, StencilState};
use ash::prelude::VkResult;
use ash::vk;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

/// Objects that are made once for each key, and live as long as the cache.
struct Cache<K, H: Destroy>(Mutex<HashMap<K, Owned<H>>>);

impl<K: Hash + Eq, H: Destroy> Cache<K, H> {
    fn new() -> Self {
        Self(Mutex::default())
    }

    fn get(&self, key: K, create: impl FnOnce() -> Result<Owned<H>>) -> Result<H> {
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
    driver_cache: Owned<vk::PipelineCache>,
    graphics: Cache<(Pipeline, Formats, vk::PipelineLayout), vk::Pipeline>,
    compute: Cache<(Shader, Constants, vk::PipelineLayout), vk::Pipeline>,
    code: Mutex<HashMap<Shader, Arc<[u32]>>>,
    modules: Cache<Arc<[u32]>, vk::ShaderModule>,
    layouts: Cache<Vec<vk::DescriptorSetLayout>, vk::PipelineLayout>,
    set_layouts: Cache<Vec<vk::DescriptorType>, vk::DescriptorSetLayout>,
    samplers: Cache<Sampler, vk::Sampler>,
}

impl Pipelines {
    /// `saved` is what [`Self::saved`] gave in an earlier run, or anything else.
    pub fn new(device: Arc<Device>, saved: &[u8]) -> Result<Self> {
        Ok(Self {
            driver_cache: pipeline_cache::open(&device, saved)?,
            device,
            graphics: Cache::new(),
            compute: Cache::new(),
            code: Mutex::default(),
            modules: Cache::new(),
            layouts: Cache::new(),
            set_layouts: Cache::new(),
            samplers: Cache::new(),
        })
    }

    pub fn saved(&self) -> Result<Vec<u8>> {
        pipeline_cache::save(&self.driver_cache)
    }

    /// `original` with a user's shading function in it. `code` is asked once for each `owner`.
    pub fn replaced(
        &self,
        original: Shader,
        owner: u64,
        code: impl FnOnce() -> Result<Vec<u32>>,
    ) -> Result<Shader> {
        let shader = Shader { owner, ..original };
        self.code(shader, code).map(|_| shader)
    }

    fn code(&self, shader: Shader, load: impl FnOnce() -> Result<Vec<u32>>) -> Result<Arc<[u32]>> {
        Ok(match self.code.lock().unwrap_or_else(PoisonError::into_inner).entry(shader) {
            Entry::Occupied(found) => found.get().clone(),
            Entry::Vacant(place) => place.insert(load()?.into()).clone(),
        })
    }

    fn module(
        &self,
        shader: Shader,
        constants: &[u32],
        (storage, unused): (u32, u32),
    ) -> Result<vk::ShaderModule> {
        let mut code = self.code(shader, || {
            Ok(shader.code.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect())
        })?;
        if self.device.info.is_swiftshader() {
            code = specialized(&code, constants).into();
        }
        if self.device.info.kind == DeviceKind::Software && unused != 0 {
            code = without_varyings(&code, storage, unused).into();
        }
        self.modules.get(code.clone(), || {
            let info = vk::ShaderModuleCreateInfo::default().code(&code);
            // SAFETY: the code is the embedded output of shaderc, or a host has vouched for it.
            Owned::new(&self.device, shader.name, || unsafe {
                self.device.raw().create_shader_module(&info, None)
            })
        })
    }

    pub fn count(&self) -> usize {
        self.graphics.len() + self.compute.len()
    }

    pub(super) fn sampler(&self, sampler: Sampler) -> Result<vk::Sampler> {
        self.samplers.get(sampler, || {
            // SAFETY: the description uses no optional feature.
            Owned::new(&self.device, "a sampler", || unsafe {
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
            Owned::new(&self.device, "a set layout", || unsafe {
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
            Owned::new(&self.device, "a pipeline layout", || unsafe {
                self.device.raw().create_pipeline_layout(&info, None)
            })
        })
    }

    fn stage<'a>(
        &self,
        stage: vk::ShaderStageFlags,
        shader: Shader,
        (constants, specialization): (&Constants, &'a vk::SpecializationInfo<'a>),
        unused_varyings: u32,
    ) -> Result<vk::PipelineShaderStageCreateInfo<'a>> {
        let storage = if stage == vk::ShaderStageFlags::VERTEX { OUTPUT } else { INPUT };
        let module = self.module(shader, constants, (storage, unused_varyings))?;
        Ok(vk::PipelineShaderStageCreateInfo::default()
            .stage(stage)
            .module(module)
            .name(c"main")
            .specialization_info(specialization))
    }

    pub(super) fn compute(
        &self,
        shader: Shader,
        constants: Constants,
        layout: vk::PipelineLayout,
    ) -> Result<vk::Pipeline> {
        self.compute.get((shader, constants, layout), || {
            let specialization = specialization(&constants);
            let stage =
                self.stage(vk::ShaderStageFlags::COMPUTE, shader, (&constants, &specialization), 0)?;
            let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout);
            // SAFETY: the module and the layout come from this cache, and the rest outlives the call.
            let create = || unsafe {
                self.device.raw().create_compute_pipelines(self.driver_cache.handle, &[info], None)
            };
            Owned::new(&self.device, shader.name, || only(create()))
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
        let mut constants = desc.constants;
        constants[ONE_DEPTH_A_PIXEL] = self.device.info.is_swiftshader().into();
        (constants[SAMPLES], constants[REVERSED_DEPTH]) = (formats.samples, formats.reversed_depth.into());
        let specialization = specialization(&constants);
        let stages = [
            self.stage(
                vk::ShaderStageFlags::VERTEX,
                desc.vertex,
                (&constants, &specialization),
                desc.vertices.unused_varyings,
            )?,
            self.stage(
                vk::ShaderStageFlags::FRAGMENT,
                desc.fragment,
                (&constants, &specialization),
                desc.vertices.unused_varyings,
            )?,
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
            .front_face(if state.clockwise_front != formats.mirrored {
                vk::FrontFace::CLOCKWISE
            } else {
                vk::FrontFace::COUNTER_CLOCKWISE
            })
            .depth_bias_enable(state.depth_offset)
            .depth_clamp_enable(state.depth_clamp)
            .line_width(1.0);
        let multisample = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(vk::SampleCountFlags::from_raw(formats.samples))
            .sample_shading_enable(desc.fragment.is_per_sample())
            .min_sample_shading(1.0);
        let depth_stencil = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(state.depth_write || state.depth_compare != CompareOp::Always)
            .depth_write_enable(state.depth_write)
            .depth_compare_op(
                if formats.reversed_depth {
                    convert::swapped(state.depth_compare)
                } else {
                    state.depth_compare
                }
                .into(),
            )
            .stencil_test_enable(state.stencil != StencilState::default())
            .front(convert::stencil_ops(state.stencil.front))
            .back(convert::stencil_ops(state.stencil.back));
        let attachments = state.attachments.map(convert::blend_attachment);
        let blend =
            vk::PipelineColorBlendStateCreateInfo::default().attachments(&attachments[..formats.color_count]);
        let always = [Dynamic::VIEWPORT, Dynamic::SCISSOR, Dynamic::BLEND_CONSTANTS, Dynamic::DEPTH_BIAS];
        let stencil =
            [Dynamic::STENCIL_REFERENCE, Dynamic::STENCIL_COMPARE_MASK, Dynamic::STENCIL_WRITE_MASK];
        let states = [&always[..], if state.baked_stencil { &[] } else { &stencil }].concat();
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&states);
        let mut rendering = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(&formats.colors[..formats.color_count])
            .depth_attachment_format(formats.depth)
            .stencil_attachment_format(formats.stencil);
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
        let create = || unsafe {
            self.device.raw().create_graphics_pipelines(self.driver_cache.handle, &[info], None)
        };
        Owned::new(&self.device, desc.fragment.name, || only(create()))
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
    let Some(streams) = layout.streams else { return Default::default() };
    let binding =
        |binding, stride, input_rate| vk::VertexInputBindingDescription { binding, stride, input_rate };
    let per_vertex =
        (0..).zip(streams).map(|(at, stream)| binding(at, stream.stride, vk::VertexInputRate::VERTEX));
    let instances = streams.len() as u32;
    let bindings =
        per_vertex.chain([binding(instances, layout.instance_stride, vk::VertexInputRate::INSTANCE)]);
    let places = (0..).zip(streams).map(|(at, stream)| (at, stream.format, 0));
    let places =
        places.chain(layout.instance_attributes.iter().map(|&(format, offset)| (instances, format, offset)));
    let attribute = |(location, (binding, format, offset))| vk::VertexInputAttributeDescription {
        location,
        binding,
        format,
        offset,
    };
    (bindings.collect(), (0..).zip(places).map(attribute).collect())
}
