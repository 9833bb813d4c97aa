//! Images and buffers that frames borrow by name, so that a steady frame creates none.

use super::buffer::{Buffer, BufferUse};
use super::image::{Image, ImageDesc};
use crate::error::Result;
use crate::gpu::device::Device;
use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

/// Long enough for a benchmark to go round every method.
const MAX_IDLE_FRAMES: u32 = 64;
/// Enough for two turns of eight views.
const REMEMBERED_SIZES: usize = 16;

struct Entry<Desc, Resource> {
    desc: Desc,
    resource: Resource,
    idle_frames: u32,
}

struct Entries<Key, Desc, Resource>(HashMap<Key, Entry<Desc, Resource>>);

impl<Key: Hash + Eq, Desc: PartialEq, Resource: Clone> Entries<Key, Desc, Resource> {
    fn get(&mut self, key: Key, desc: Desc, create: impl FnOnce() -> Result<Resource>) -> Result<Resource> {
        // One that no longer fits is freed before its successor is made.
        let kept = self.0.remove(&key).filter(|entry| entry.desc == desc);
        let resource = kept.map_or_else(create, |entry| Ok(entry.resource))?;
        self.0.insert(key, Entry { desc, resource: resource.clone(), idle_frames: 0 });
        Ok(resource)
    }

    fn evict_idle(&mut self) {
        self.0.retain(|_, entry| {
            entry.idle_frames += 1;
            entry.idle_frames <= MAX_IDLE_FRAMES
        });
    }

    fn in_use(&self) -> impl Iterator<Item = &Desc> {
        self.0.values().filter(|entry| entry.idle_frames == 0).map(|entry| &entry.desc)
    }
}

pub(crate) struct ResourcePool {
    device: Device,
    images: Entries<(&'static str, [u32; 2]), ImageDesc, Image>,
    buffers: Entries<&'static str, (u64, BufferUse), Buffer>,
    sample_buffers: Entries<&'static str, u64, Buffer>,
    /// Of the last frames, the latest first.
    sizes: VecDeque<[u32; 2]>,
}

impl ResourcePool {
    pub fn new(device: &Device) -> Self {
        Self {
            device: device.clone(),
            images: Entries(HashMap::new()),
            buffers: Entries(HashMap::new()),
            sample_buffers: Entries(HashMap::new()),
            sizes: VecDeque::new(),
        }
    }

    pub fn device(&self) -> &Device {
        &self.device
    }

    /// Frees what has long been idle, and the images of other sizes. Views that take turns keep theirs.
    pub fn begin_frame(&mut self, size: [u32; 2]) {
        self.sizes.truncate(REMEMBERED_SIZES - 1);
        self.sizes.push_front(size);
        let mut turns = Vec::from(self.sizes.clone());
        turns.dedup();
        let takes_turns = |own| turns.iter().filter(|&&other| other == own).count() > 1;
        self.images.0.retain(|&(_, own), _| own == size || takes_turns(own));
        self.images.evict_idle();
        self.buffers.evict_idle();
        self.sample_buffers.evict_idle();
    }

    pub fn image(&mut self, name: &'static str, desc: ImageDesc) -> Result<Image> {
        self.images.get((name, desc.size), desc, || Image::new(&self.device, name, desc))
    }

    /// See [`Image::sampled_depth`].
    pub fn sampled_depth(&mut self, name: &'static str, desc: ImageDesc) -> Result<Image> {
        self.images.get((name, desc.size), desc, || Image::sampled_depth(&self.device, name, desc))
    }

    pub fn buffer(&mut self, name: &'static str, bytes: u64, purpose: BufferUse) -> Result<Buffer> {
        self.buffers.get(name, (bytes, purpose), || Buffer::new(&self.device, name, bytes, purpose))
    }

    /// A buffer with a value for each sample of the frame, which counts as an image.
    pub fn sample_buffer(&mut self, name: &'static str, bytes: u64) -> Result<Buffer> {
        self.sample_buffers.get(name, bytes, || Buffer::new(&self.device, name, bytes, BufferUse::Storage))
    }

    /// Frees these buffers, once no commands hold them.
    pub fn release(&mut self, names: &[&str]) {
        self.buffers.0.retain(|name, _| !names.contains(name));
        self.sample_buffers.0.retain(|name, _| !names.contains(name));
    }

    /// The size of the images that this frame has asked for.
    pub fn image_bytes(&self) -> u64 {
        self.images.in_use().map(ImageDesc::bytes).chain(self.sample_buffers.in_use().copied()).sum()
    }

    /// Likewise of the buffers.
    pub fn buffer_bytes(&self) -> u64 {
        self.buffers.in_use().map(|&(bytes, _)| bytes).sum()
    }
}
