//! Cuts a picture that is too large for one frame into tiles.

use crate::gpu::{DeviceInfo, Rect};
use crate::settings::Settings;

/// This bounds the full-frame images of any picture.
const MAX_TILE_SAMPLES: u64 = 1 << 24;

pub(crate) fn tiles(device: Option<&DeviceInfo>, settings: &Settings) -> Vec<Rect> {
    let framebuffer = device.map_or([u32::MAX; 2], |device| device.limits.framebuffer_size);
    let wanted = settings.tile_size.unwrap_or(settings.size);
    let mut size = [0, 1].map(|axis| framebuffer[axis].min(settings.size[axis]).min(wanted[axis]));
    while Rect::of_size(size).area() * u64::from(settings.samples) > MAX_TILE_SAMPLES {
        let longer = usize::from(size[1] > size[0]);
        size[longer] = size[longer].div_ceil(2);
    }
    Rect::of_size(settings.size).tiles(size)
}
