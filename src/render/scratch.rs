//! Images and buffers that frames borrow by name, so that a steady frame creates none.

use crate::error::Result;
use crate::gpu::{Buffer, BufferUse, Device, Image, ImageDesc};
use std::collections::HashMap;
use std::sync::Arc;

/// Long enough for a benchmark to go round every method.
const MOST_IDLE_FRAMES: u32 = 64;

/// Each entry has the frames since it was last asked for.
#[derive(Default)]
pub(super) struct Scratch {
    images: HashMap<&'static str, (Arc<Image>, u32)>,
    buffers: HashMap<&'static str, (Arc<Buffer>, u32)>,
}

fn borrow<T>(
    entries: &mut HashMap<&'static str, (Arc<T>, u32)>,
    name: &'static str,
    fits: impl FnOnce(&T) -> bool,
    create: impl FnOnce() -> Result<T>,
) -> Result<Arc<T>> {
    // One that no longer fits goes before its successor comes.
    let kept = entries.remove(name).map(|entry| entry.0).filter(|kept| fits(kept));
    let found = kept.map_or_else(|| create().map(Arc::new), Ok)?;
    entries.insert(name, (found.clone(), 0));
    Ok(found)
}

impl Scratch {
    pub fn begin_frame(&mut self, size: [u32; 2]) {
        let stays = |idle: &mut u32| {
            *idle += 1;
            *idle <= MOST_IDLE_FRAMES
        };
        self.images.retain(|_, (image, idle)| stays(idle) && image.desc.size == size);
        self.buffers.retain(|_, (_, idle)| stays(idle));
    }

    pub fn image(&mut self, device: &Arc<Device>, name: &'static str, desc: ImageDesc) -> Result<Arc<Image>> {
        borrow(&mut self.images, name, |image| image.desc == desc, || Image::new(device, name, desc))
    }

    pub fn buffer(
        &mut self,
        device: &Arc<Device>,
        name: &'static str,
        bytes: u64,
        purpose: BufferUse,
    ) -> Result<Arc<Buffer>> {
        borrow(
            &mut self.buffers,
            name,
            |buffer| buffer.size == bytes,
            || Buffer::new(device, name, bytes, purpose),
        )
    }

    /// The bytes of the images, and of the buffers, that this frame has asked for.
    pub fn bytes_in_use(&self) -> [u64; 2] {
        [
            self.images.values().filter(|entry| entry.1 == 0).map(|entry| entry.0.desc.bytes()).sum(),
            self.buffers.values().filter(|entry| entry.1 == 0).map(|entry| entry.0.size).sum(),
        ]
    }
}
