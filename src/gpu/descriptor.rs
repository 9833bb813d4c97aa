//! Descriptor sets, made from a list of bindings and kept while frames keep asking for them.

use super::owned::Owned;
use super::{Buffer, HostSlice, Image, Pipelines};
use crate::error::{About, Result};
use crate::scene::Sampler;
use ash::vk::{self, DescriptorType as Type};
use std::collections::HashMap;
use std::sync::Arc;

const SETS_PER_POOL: u32 = 64;
const MOST_BINDINGS: u32 = 12;

/// What a shader sees at one binding, and so how a pass uses it.
#[derive(Clone, Copy)]
pub(crate) enum Binding<'a> {
    /// A uniform buffer. A group has at most one, and its offset is dynamic.
    Uniform(HostSlice),
    /// A storage buffer that the CPU wrote.
    Table(HostSlice),
    Read(&'a Arc<Buffer>),
    ReadWrite(&'a Arc<Buffer>),
    /// A buffer that was made for it, read as texels.
    Texels(&'a Arc<Buffer>),

    Sampled(&'a Arc<Image>, Sampler),
}

impl<'a> Binding<'a> {
    /// An image that is read with `texelFetch`.
    pub fn fetched(image: &'a Arc<Image>) -> Self {
        Self::Sampled(image, Sampler::NEAREST)
    }

    fn key(&self) -> Key {
        match *self {
            Self::Uniform(slice) => Key(Type::UNIFORM_BUFFER_DYNAMIC, slice.id, [0, slice.size], None),
            Self::Table(slice) => Key(Type::STORAGE_BUFFER, slice.id, [slice.offset, slice.size], None),
            Self::Read(buffer) | Self::ReadWrite(buffer) => {
                Key(Type::STORAGE_BUFFER, buffer.tracking.id, [0, buffer.size], None)
            }
            Self::Texels(buffer) => Key(Type::UNIFORM_TEXEL_BUFFER, buffer.tracking.id, [0; 2], None),

            Self::Sampled(image, sampler) => {
                Key(Type::COMBINED_IMAGE_SAMPLER, image.tracking.id, [0; 2], Some(sampler))
            }
        }
    }
}

/// Type, resource, offset and range, sampler.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key(Type, u64, [u64; 2], Option<Sampler>);

/// A descriptor set, valid until its recorder begins another frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BindGroup {
    pub(super) set: vk::DescriptorSet,
    pub(super) layout: vk::DescriptorSetLayout,
    pub(super) uniform_offset: Option<u32>,
}

#[derive(Default)]
pub(super) struct Descriptors {
    pools: Vec<Owned<vk::DescriptorPool>>,
    sets_left: u32,
    /// Each with whether this frame has used it.
    sets: HashMap<Vec<Key>, (BindGroup, bool)>,
}

impl Descriptors {
    /// Starts afresh once most sets have fallen out of use. No set may be in flight.
    pub fn begin_frame(&mut self) {
        let used = self.sets.values_mut().map(|(_, used)| usize::from(std::mem::take(used))).sum::<usize>();
        if self.sets.len() > 2 * used + SETS_PER_POOL as usize {
            *self = Self::default();
        }
    }

    pub fn group(&mut self, pipelines: &Pipelines, bindings: &[Binding]) -> Result<BindGroup> {
        let keys: Vec<Key> = bindings.iter().map(Binding::key).collect();
        let group = if let Some((group, used)) = self.sets.get_mut(&keys) {
            *used = true;
            *group
        } else {
            let group = self.allocate(pipelines, &keys)?;
            write(pipelines, group.set, bindings)?;
            self.sets.insert(keys, (group, true));
            group
        };
        let offset = |binding: &Binding| {
            if let Binding::Uniform(slice) = binding { Some(slice.offset as u32) } else { None }
        };
        Ok(BindGroup { uniform_offset: bindings.iter().find_map(offset), ..group })
    }

    fn allocate(&mut self, pipelines: &Pipelines, keys: &[Key]) -> Result<BindGroup> {
        debug_assert!(keys.len() <= MOST_BINDINGS as usize);
        let device = &pipelines.device;
        if self.sets_left == 0 {
            let sizes = [
                (Type::UNIFORM_BUFFER_DYNAMIC, 1),
                (Type::STORAGE_BUFFER, MOST_BINDINGS),
                (Type::UNIFORM_TEXEL_BUFFER, MOST_BINDINGS),
                (Type::COMBINED_IMAGE_SAMPLER, MOST_BINDINGS),
            ]
            .map(|(ty, each)| vk::DescriptorPoolSize { ty, descriptor_count: each * SETS_PER_POOL });
            let info = vk::DescriptorPoolCreateInfo::default().max_sets(SETS_PER_POOL).pool_sizes(&sizes);
            // SAFETY: the sizes outlive the call.
            self.pools.push(Owned::new(device, "a descriptor pool", || unsafe {
                device.raw().create_descriptor_pool(&info, None)
            })?);
            self.sets_left = SETS_PER_POOL;
        }
        let layouts = [pipelines.set_layout(&keys.iter().map(|key| key.0).collect::<Vec<_>>())?];
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(self.pools[self.pools.len() - 1].handle)
            .set_layouts(&layouts);
        // SAFETY: the pool is ours alone, and has room for one more set of any layout.
        let sets = device
            .probe
            .may_create()
            .and_then(|()| unsafe { device.raw().allocate_descriptor_sets(&info) })
            .about("a descriptor set")?;
        self.sets_left -= 1;
        Ok(BindGroup { set: sets[0], layout: layouts[0], uniform_offset: None })
    }
}

fn write(pipelines: &Pipelines, set: vk::DescriptorSet, bindings: &[Binding]) -> Result<()> {
    for (at, binding) in (0..).zip(bindings) {
        let Key(kind, _, [offset, range], _) = binding.key();
        let write = vk::WriteDescriptorSet::default().dst_set(set).dst_binding(at).descriptor_type(kind);
        let (mut buffers, mut images) = (
            [vk::DescriptorBufferInfo { offset, range, ..Default::default() }],
            [vk::DescriptorImageInfo::default()],
        );
        let write = match *binding {
            Binding::Uniform(slice) | Binding::Table(slice) => {
                buffers[0].buffer = slice.buffer;
                write.buffer_info(&buffers)
            }
            Binding::Read(buffer) | Binding::ReadWrite(buffer) => {
                buffers[0].buffer = buffer.raw.handle;
                write.buffer_info(&buffers)
            }
            Binding::Texels(buffer) => write.texel_buffer_view(std::slice::from_ref(
                &buffer.view.as_ref().expect("a buffer of texels has a view").handle,
            )),
            Binding::Sampled(image, sampler) => {
                let (sampler, image_layout) =
                    (pipelines.sampler(sampler)?, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL);
                images[0] = vk::DescriptorImageInfo { sampler, image_view: image.view, image_layout };
                write.image_info(&images)
            }
        };
        // SAFETY: the set is new, so nothing uses it, and its layout was made from these bindings.
        unsafe { pipelines.device.raw().update_descriptor_sets(&[write], &[]) };
    }
    Ok(())
}
