//! Pipelines, made from explicit state on first use and kept, with their layouts and samplers.

use super::check::{check_graphics, check_shader};
use super::constants::Constants;
use super::graphics::{PassFormats, PipelineKey};
use super::interface::ShaderStage;
use super::shader::Shader;
use super::specialize::fold_constants;
use super::varyings::{can_remove_inputs, remove_varyings, unwritten_outputs};
use super::{convert, create, driver_cache};
use crate::error::Result;
use crate::gpu::driver::{Destroy, LogicalDevice, Owned};
use crate::scene::Sampler;
use ash::vk;
use spirv::StorageClass;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

/// The size that every device supports.
pub(crate) const PUSH_CONSTANT_BYTES: u32 = 128;
pub(crate) const SHADER_STAGES: vk::ShaderStageFlags = vk::ShaderStageFlags::from_raw(
    vk::ShaderStageFlags::VERTEX.as_raw()
        | vk::ShaderStageFlags::FRAGMENT.as_raw()
        | vk::ShaderStageFlags::COMPUTE.as_raw(),
);

/// Objects that are made once for each key, and live as long as the cache.
struct Cache<K, H: Destroy>(Mutex<HashMap<K, Owned<H>>>);

impl<K: Hash + Eq, H: Destroy> Cache<K, H> {
    fn new() -> Self {
        Self(Mutex::default())
    }

    /// `create` runs outside the lock, so that a thread that builds pipelines never holds up one that draws.
    fn get(&self, key: K, create: impl FnOnce() -> Result<Owned<H>>) -> Result<H> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = lock().get(&key) {
            return Ok(found.handle);
        }
        let created = create()?;
        Ok(lock().entry(key).or_insert(created).handle)
    }

    fn len(&self) -> usize {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).len()
    }
}

pub(crate) struct PipelineCache {
    pub device: Arc<LogicalDevice>,
    driver_cache: Owned<vk::PipelineCache>,
    graphics: Cache<(PipelineKey, PassFormats, vk::PipelineLayout), vk::Pipeline>,
    compute: Cache<(Shader, Constants, vk::PipelineLayout), vk::Pipeline>,
    modules: Cache<Arc<[u32]>, vk::ShaderModule>,
    layouts: Cache<Vec<vk::DescriptorSetLayout>, vk::PipelineLayout>,
    set_layouts: Cache<Vec<(u32, vk::DescriptorType)>, vk::DescriptorSetLayout>,
    samplers: Cache<Sampler, vk::Sampler>,
}

impl PipelineCache {
    /// `saved` is what [`Self::save`] gave in an earlier run. Any other bytes are ignored.
    pub fn new(device: Arc<LogicalDevice>, saved: &[u8]) -> Result<Self> {
        Ok(Self {
            driver_cache: driver_cache::open(&device, saved)?,
            device,
            graphics: Cache::new(),
            compute: Cache::new(),
            modules: Cache::new(),
            layouts: Cache::new(),
            set_layouts: Cache::new(),
            samplers: Cache::new(),
        })
    }

    pub fn save(&self) -> Result<Vec<u8>> {
        driver_cache::save(&self.driver_cache)
    }

    fn module(
        &self,
        shader: &Shader,
        constants: &Constants,
        unused_varyings: &HashSet<u32>,
    ) -> Result<vk::ShaderModule> {
        let mut code = shader.code().clone();
        if self.device.workarounds.fold_specialization_constants {
            code = fold_constants(&code, constants).into();
        }
        if !unused_varyings.is_empty() {
            let is_vertex = shader.interface().stage == ShaderStage::Vertex;
            let class = if is_vertex { StorageClass::Output } else { StorageClass::Input };
            code = remove_varyings(&code, class, unused_varyings).into();
        }
        self.modules.get(code.clone(), || {
            let info = vk::ShaderModuleCreateInfo::default().code(&code);
            // SAFETY: whoever made the `Shader` has vouched for its code.
            Owned::new(&self.device, shader.name(), || unsafe {
                self.device.raw().create_shader_module(&info, None)
            })
        })
    }

    pub fn count(&self) -> usize {
        self.graphics.len() + self.compute.len()
    }

    pub fn sampler(&self, sampler: Sampler) -> Result<vk::Sampler> {
        self.samplers.get(sampler, || {
            // SAFETY: the description uses no optional feature.
            Owned::new(&self.device, "a sampler", || unsafe {
                self.device.raw().create_sampler(&convert::sampler(sampler), None)
            })
        })
    }

    /// `types` has each binding's number and type.
    pub fn set_layout(&self, types: &[(u32, vk::DescriptorType)]) -> Result<vk::DescriptorSetLayout> {
        self.set_layouts.get(types.to_vec(), || {
            // A binding that is listed several times is an array.
            let binding = |array: &[(u32, vk::DescriptorType)]| {
                vk::DescriptorSetLayoutBinding::default()
                    .binding(array[0].0)
                    .descriptor_type(array[0].1)
                    .descriptor_count(array.len() as u32)
                    .stage_flags(SHADER_STAGES)
            };
            let bindings: Vec<_> = types.chunk_by(PartialEq::eq).map(binding).collect();
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            // SAFETY: the bindings are distinct, and outlive the call.
            Owned::new(&self.device, "a set layout", || unsafe {
                self.device.raw().create_descriptor_set_layout(&info, None)
            })
        })
    }

    /// Every layout has the same push constants, so that they survive a change of pipeline.
    pub fn layout(&self, sets: &[vk::DescriptorSetLayout]) -> Result<vk::PipelineLayout> {
        self.layouts.get(sets.to_vec(), || {
            let ranges =
                [vk::PushConstantRange { stage_flags: SHADER_STAGES, offset: 0, size: PUSH_CONSTANT_BYTES }];
            let info =
                vk::PipelineLayoutCreateInfo::default().set_layouts(sets).push_constant_ranges(&ranges);
            // SAFETY: the set layouts come from this cache.
            Owned::new(&self.device, "a pipeline layout", || unsafe {
                self.device.raw().create_pipeline_layout(&info, None)
            })
        })
    }

    pub fn compute(
        &self,
        shader: &Shader,
        constants: &Constants,
        layout: vk::PipelineLayout,
    ) -> Result<vk::Pipeline> {
        self.compute.get((shader.clone(), constants.clone(), layout), || {
            let start = Instant::now();
            check_shader(&self.device, shader, ShaderStage::Compute)?;
            let module = self.module(shader, constants, &HashSet::new())?;
            let pipeline = create::compute(
                &self.device,
                shader.name(),
                constants,
                module,
                layout,
                self.driver_cache.handle,
            )?;
            log::debug!("built a compute pipeline for {} in {:.1?}", shader.name(), start.elapsed());
            Ok(pipeline)
        })
    }

    pub fn graphics(
        &self,
        key: &PipelineKey,
        formats: &PassFormats,
        layout: vk::PipelineLayout,
    ) -> Result<vk::Pipeline> {
        self.graphics.get((key.clone(), formats.clone(), layout), || {
            let start = Instant::now();
            check_graphics(&self.device, key, formats)?;
            let unused = if key.may_remove_varyings
                && self.device.workarounds.remove_unused_varyings
                && can_remove_inputs(key.fragment.code())
            {
                unwritten_outputs(key.vertex.code(), &key.constants)
            } else {
                HashSet::new()
            };
            let modules = [
                self.module(&key.vertex, &key.constants, &unused)?,
                self.module(&key.fragment, &key.constants, &unused)?,
            ];
            let pipeline =
                create::graphics(&self.device, key, formats, modules, layout, self.driver_cache.handle)?;
            log::debug!(
                "built a pipeline for {} and {} into {:?} in {:.1?}",
                key.vertex.name(),
                key.fragment.name(),
                formats.colors,
                start.elapsed()
            );
            Ok(pipeline)
        })
    }
}
