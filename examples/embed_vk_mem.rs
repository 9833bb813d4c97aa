//! The frame of `embed.rs`, with memory from the engine's vk-mem allocator:
//! `cargo run --example embed_vk_mem --features vk-mem`.
#![allow(unsafe_code)]

#[path = "embed.rs"]
#[allow(dead_code, reason = "it has a main of its own")]
mod embed;

use embed::host::{Host, Result};
use pellucid::vk_mem::{Allocator, AllocatorCreateInfo};
use std::sync::Arc;

fn main() -> Result<()> {
    let host = Host::new()?;
    // SAFETY: the host outlives the allocator.
    let allocator = Arc::new(unsafe {
        Allocator::new(AllocatorCreateInfo::new(&host.instance, &host.device, host.physical_device))
    }?);
    embed::frame(&host, allocator.clone())?;
    let used = allocator.calculate_statistics()?.total.statistics;
    assert!(used.blockCount > 0 && used.allocationCount == 0, "the memory came from vk-mem, and went back");
    Ok(())
}

#[test]
fn it_runs_with_vk_mem() {
    main().unwrap();
}
