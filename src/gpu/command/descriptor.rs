//! Descriptor sets, made from a list of bindings and kept while frames keep asking for them.

use super::binding::{Binding, MAX_BINDINGS, MAX_UNIFORMS};
use super::upload_arena::UploadArena;
use crate::error::{About, Error, Result};
use crate::gpu::device::Device;
use crate::gpu::driver::Owned;
use crate::gpu::resource::Image;
use crate::scene::Sampler;
use ash::vk::{self, DescriptorType};
use std::collections::HashMap;
use std::hash::{Hash, Hasher};

const SETS_PER_POOL: u32 = 64;

/// One view of an image, as a compute shader samples it.
#[derive(Clone, Copy)]
pub(crate) struct SampledImage<'a> {
    pub(super) image: &'a Image,
    view: vk::ImageView,
    sampler: Sampler,
}

impl<'a> SampledImage<'a> {
    pub fn color(image: &'a Image, sampler: Sampler) -> Self {
        Self { image, view: image.0.view, sampler }
    }

    /// The depth of an image that `has_sampled_depth`, and then its stencil if it has any.
    pub fn aspects(image: &'a Image) -> Result<impl Iterator<Item = Self>> {
        let views = image.aspect_views()?.iter();
        Ok(views.map(move |view| Self { image, view: view.handle, sampler: Sampler::NEAREST }))
    }

    /// The most that one set can have.
    pub fn max_count(device: &Device) -> usize {
        let limits = &device.logical().limits;
        // A compute shader has other resources beside them.
        let beside_others = limits.max_per_stage_resources.saturating_sub(MAX_BINDINGS as u32);
        let in_pool = SETS_PER_POOL * MAX_BINDINGS as u32;
        max_sampled(limits).min(beside_others).min(in_pool) as usize
    }
}

fn max_sampled(limits: &vk::PhysicalDeviceLimits) -> u32 {
    limits.max_per_stage_descriptor_samplers.min(limits.max_per_stage_descriptor_sampled_images)
}

/// What one binding of a set points to.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Descriptor {
    binding: u32,
    kind: DescriptorType,
    /// Tells a resource from an earlier one that had the same handles.
    resource_id: u64,
    buffer: vk::Buffer,
    offset: u64,
    size: u64,
    texel_view: vk::BufferView,
    image_view: vk::ImageView,
    sampler: Option<Sampler>,
}

/// A set is looked up for every material in every frame, so only the fields that tell most sets apart count.
impl Hash for Descriptor {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.resource_id ^ self.offset << 32);
    }
}

/// A descriptor set. It is valid until its submission begins another frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct BindGroup {
    pub(super) set: vk::DescriptorSet,
    pub(super) layout: vk::DescriptorSetLayout,
    /// Uniforms have dynamic offsets, so that one set serves every draw with the same textures.
    offsets: [u32; MAX_UNIFORMS],
    uniform_count: usize,
    storage_count: u32,
    /// Images and texel buffers.
    sampled_count: u32,
}

impl BindGroup {
    /// A host's set.
    ///
    /// # Safety
    /// The set has this layout, needs no dynamic offset, and outlasts the frame.
    pub unsafe fn borrowed(set: vk::DescriptorSet, layout: vk::DescriptorSetLayout) -> Self {
        Self { set, layout, ..Self::default() }
    }

    pub(super) fn dynamic_offsets(&self) -> &[u32] {
        &self.offsets[..self.uniform_count]
    }
}

/// The layout of a pipeline that binds `groups`, in order. It refuses more than a shader stage can have.
pub(super) fn pipeline_layout(device: &Device, groups: &[BindGroup]) -> Result<vk::PipelineLayout> {
    let limits = &device.logical().limits;
    for (kind, count, limit) in [
        (
            "storage buffers",
            groups.iter().map(|group| group.storage_count).sum(),
            limits.max_per_stage_descriptor_storage_buffers,
        ),
        ("samplers", groups.iter().map(|group| group.sampled_count).sum::<u32>(), max_sampled(limits)),
    ] {
        if count > limit {
            return Err(Error::Unsupported(format!(
                "a pass binds {count} {kind} in all, but the device takes {limit}"
            )));
        }
    }
    device.pipelines.layout(&groups.iter().map(|group| group.layout).collect::<Vec<_>>())
}

struct CachedSet {
    set: vk::DescriptorSet,
    layout: vk::DescriptorSetLayout,
    is_used_in_frame: bool,
}

#[derive(Default)]
pub(super) struct DescriptorCache {
    pools: Vec<Owned<vk::DescriptorPool>>,
    sets_left_in_pool: u32,
    sets: HashMap<Vec<Descriptor>, CachedSet>,
}

impl DescriptorCache {
    /// Starts afresh once most sets have fallen out of use. No set may be in flight.
    pub fn begin_frame(&mut self) {
        let used: usize =
            self.sets.values_mut().map(|set| usize::from(std::mem::take(&mut set.is_used_in_frame))).sum();
        if self.sets.len() > 2 * used + SETS_PER_POOL as usize {
            *self = Self::default();
        }
    }

    /// `bindings` are valid, and sorted by their numbers.
    pub fn bind_group(
        &mut self,
        device: &Device,
        arena: &mut UploadArena,
        bindings: &[(u32, Binding)],
        has_dynamic_offsets: bool,
    ) -> Result<BindGroup> {
        let mut group = BindGroup::default();
        let mut descriptors = Vec::with_capacity(bindings.len());
        for &(number, binding) in bindings {
            let mut descriptor = describe(device, arena, number, binding)?;
            if descriptor.kind == DescriptorType::UNIFORM_BUFFER_DYNAMIC && !has_dynamic_offsets {
                descriptor.kind = DescriptorType::UNIFORM_BUFFER;
            } else if descriptor.kind == DescriptorType::UNIFORM_BUFFER_DYNAMIC {
                group.offsets[group.uniform_count] = std::mem::take(&mut descriptor.offset) as u32;
                group.uniform_count += 1;
            } else if descriptor.kind == DescriptorType::STORAGE_BUFFER {
                group.storage_count += 1;
            } else {
                group.sampled_count += 1;
            }
            descriptors.push(descriptor);
        }
        self.find_or_write(device, descriptors, group)
    }

    /// A set of images. Those that follow each other with one number are an array.
    pub fn image_group(&mut self, device: &Device, images: &[(u32, SampledImage)]) -> Result<BindGroup> {
        let describe = |&(binding, SampledImage { image, view, sampler })| Descriptor {
            binding,
            kind: DescriptorType::COMBINED_IMAGE_SAMPLER,
            resource_id: image.0.tracking.id,
            image_view: view,
            sampler: Some(sampler),
            ..Descriptor::default()
        };
        let group = BindGroup { sampled_count: images.len() as u32, ..BindGroup::default() };
        self.find_or_write(device, images.iter().map(describe).collect(), group)
    }

    fn find_or_write(
        &mut self,
        device: &Device,
        descriptors: Vec<Descriptor>,
        group: BindGroup,
    ) -> Result<BindGroup> {
        if let Some(cached) = self.sets.get_mut(&descriptors) {
            cached.is_used_in_frame = true;
            return Ok(BindGroup { set: cached.set, layout: cached.layout, ..group });
        }
        let types: Vec<_> =
            descriptors.iter().map(|descriptor| (descriptor.binding, descriptor.kind)).collect();
        let layout = device.pipelines.set_layout(&types)?;
        let set = self.allocate(device, layout, descriptors.len().div_ceil(MAX_BINDINGS).max(1) as u32)?;
        for array in descriptors.chunk_by(|a, b| a.binding == b.binding) {
            (0..).zip(array).try_for_each(|(element, descriptor)| write(device, set, element, descriptor))?;
        }
        self.sets.insert(descriptors, CachedSet { set, layout, is_used_in_frame: true });
        Ok(BindGroup { set, layout, ..group })
    }

    /// A set with a long array takes the room of several.
    fn allocate(
        &mut self,
        device: &Device,
        layout: vk::DescriptorSetLayout,
        room: u32,
    ) -> Result<vk::DescriptorSet> {
        let device = device.logical();
        if self.sets_left_in_pool < room {
            let sizes = [
                (DescriptorType::UNIFORM_BUFFER_DYNAMIC, MAX_UNIFORMS),
                (DescriptorType::UNIFORM_BUFFER, MAX_UNIFORMS),
                (DescriptorType::STORAGE_BUFFER, MAX_BINDINGS),
                (DescriptorType::UNIFORM_TEXEL_BUFFER, MAX_BINDINGS),
                (DescriptorType::COMBINED_IMAGE_SAMPLER, MAX_BINDINGS),
            ]
            .map(|(ty, each)| vk::DescriptorPoolSize { ty, descriptor_count: each as u32 * SETS_PER_POOL });
            let info = vk::DescriptorPoolCreateInfo::default().max_sets(SETS_PER_POOL).pool_sizes(&sizes);
            // SAFETY: the sizes outlive the call.
            self.pools.push(Owned::new(device, "a descriptor pool", || unsafe {
                device.raw().create_descriptor_pool(&info, None)
            })?);
            self.sets_left_in_pool = SETS_PER_POOL;
        }
        let layouts = [layout];
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(self.pools[self.pools.len() - 1].handle)
            .set_layouts(&layouts);
        // SAFETY: the pool is ours alone, and has room for this set.
        let allocate = |()| unsafe { device.raw().allocate_descriptor_sets(&info) };
        let sets = device.probe.may_create().and_then(allocate).about("a descriptor set")?;
        self.sets_left_in_pool -= room;
        Ok(sets[0])
    }
}

/// Bytes are copied into the arena.
fn describe(device: &Device, arena: &mut UploadArena, number: u32, binding: Binding) -> Result<Descriptor> {
    let empty = Descriptor { binding: number, kind: binding.descriptor_type(), ..Descriptor::default() };
    Ok(match binding {
        Binding::Uniform(bytes) | Binding::StorageBytes(bytes) => {
            // A uniform block's size is rounded up to whole vectors.
            let padding =
                if matches!(binding, Binding::Uniform(_)) { bytes.len().wrapping_neg() % 16 } else { 0 };
            let copy = arena.push(device, &[bytes, &[0; 16][..padding]])?;
            Descriptor {
                resource_id: copy.buffer_id,
                buffer: copy.range.buffer,
                offset: copy.range.offset,
                size: copy.size,
                ..empty
            }
        }
        Binding::StorageRead(buffer) | Binding::StorageReadWrite(buffer) | Binding::Texels(buffer) => {
            Descriptor {
                resource_id: buffer.0.tracking.id,
                buffer: buffer.0.raw.handle,
                size: buffer.size(),
                texel_view: buffer
                    .0
                    .texel_view
                    .as_ref()
                    .map_or_else(vk::BufferView::null, |view| view.handle),
                ..empty
            }
        }
        Binding::Sampled(image, sampler) => Descriptor {
            resource_id: image.0.tracking.id,
            image_view: image.0.view,
            sampler: Some(sampler),
            ..empty
        },
    })
}

fn write(device: &Device, set: vk::DescriptorSet, element: u32, descriptor: &Descriptor) -> Result<()> {
    let Descriptor { binding, kind, buffer, offset, size, texel_view, image_view, sampler, .. } = *descriptor;
    let sampler = sampler.map_or(Ok(vk::Sampler::null()), |sampler| device.pipelines.sampler(sampler))?;
    let buffers = [vk::DescriptorBufferInfo { buffer, offset, range: size }];
    let images = [vk::DescriptorImageInfo {
        sampler,
        image_view,
        image_layout: vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL,
    }];
    let texel_views = [texel_view];
    let write = vk::WriteDescriptorSet::default()
        .dst_set(set)
        .dst_binding(binding)
        .dst_array_element(element)
        .descriptor_type(kind);
    let write = match kind {
        DescriptorType::COMBINED_IMAGE_SAMPLER => write.image_info(&images),
        DescriptorType::UNIFORM_TEXEL_BUFFER => write.texel_buffer_view(&texel_views),
        _ => write.buffer_info(&buffers),
    };
    // SAFETY: the set is new, so nothing uses it, and its layout was made from these descriptors.
    unsafe { device.logical().raw().update_descriptor_sets(&[write], &[]) };
    Ok(())
}
