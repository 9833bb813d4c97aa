//! The driver's pipeline cache, as bytes that are safe to load from anywhere.
//!
//! Drivers trust what they are given, and some crash on a damaged cache. So the bytes carry the
//! driver's identity and a checksum, and reach it only when both are right.

use crate::error::{About, Result};
use crate::gpu::driver::{LogicalDevice, Owned};
use ash::vk;
use std::sync::Arc;

const SIGNATURE: &[u8] = b"pellucid pipelines 1\n";

fn header(identity: &[u8], data: &[u8]) -> Vec<u8> {
    // FNV-1a, which unlike the standard library's hasher is the same in every release.
    let checksum = data
        .iter()
        .fold(0xcbf2_9ce4_8422_2325_u64, |sum, &byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    [SIGNATURE, identity, &checksum.to_le_bytes()].concat()
}

fn trusted<'a>(identity: &[u8], saved: &'a [u8]) -> &'a [u8] {
    match saved.split_at_checked(header(identity, &[]).len()) {
        Some((found, data)) if found == header(identity, data) => data,
        _ => &[],
    }
}

pub(super) fn open(device: &Arc<LogicalDevice>, saved: &[u8]) -> Result<Owned<vk::PipelineCache>> {
    let info = vk::PipelineCacheCreateInfo::default().initial_data(trusted(&device.cache_identity, saved));
    // SAFETY: the data is empty, or is what this driver wrote.
    Owned::new(device, "the pipeline cache", || unsafe { device.raw().create_pipeline_cache(&info, None) })
}

pub(super) fn save(cache: &Owned<vk::PipelineCache>) -> Result<Vec<u8>> {
    // SAFETY: the cache is this device's.
    let data =
        unsafe { cache.device.raw().get_pipeline_cache_data(cache.handle) }.about("the pipeline cache")?;
    Ok([header(&cache.device.cache_identity, &data), data].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_data_from_the_same_driver_is_trusted() {
        let saved = [&header(b"ours", b"pipelines")[..], b"pipelines"].concat();
        assert_eq!(trusted(b"ours", &saved), b"pipelines");
        assert_eq!(trusted(b"else", &saved), b"");
        for at in 0..saved.len() {
            let mut damaged = saved.clone();
            damaged[at] ^= 4;
            assert_eq!([trusted(b"ours", &damaged), trusted(b"ours", &saved[..at])], [b""; 2]);
        }
    }
}
