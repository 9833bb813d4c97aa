//! Exact transparency in the middle of an ash engine's frame: `cargo run --example embed`.
#![allow(unsafe_code)]

pub(crate) mod host;

use host::{Host, Rectangle, Result};
use pellucid::ash::vk;
use pellucid::embed::Embedded;
use pellucid::gpu::MemoryAllocator;
use pellucid::gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};
use pellucid::scene::{Camera, Draw, Material, Mesh, Scene};
use pellucid::{Settings, state::Blend};
use std::sync::{Arc, Mutex};

/// One frame, with Pellucid's memory coming from `allocator`.
pub(crate) fn frame(host: &Host, allocator: Arc<dyn MemoryAllocator>) -> Result<()> {
    // SAFETY: the host made its device with our requirements, outlives `embedded`, and is idle when that goes.
    let mut embedded = unsafe { Embedded::new(&host.describe().with_allocator(allocator), &host.device) }?;
    let attachments = host.attachments([64, 64], vk::Format::D32_SFLOAT, 1)?;

    let pane = |color, turn| {
        Draw::new(Mesh::quad(), Material::unlit(color)).with_blend(Blend::Alpha).rotated([0.0, turn, 0.0])
    };
    let glass = Scene::new()
        .with_camera(Camera::new([0.0, 0.0, 2.0], [0.0; 3]).with_ortho_height(1.5).with_depth_range(1.0, 3.0))
        .with_steps([pane([1.0, 0.0, 0.0, 0.5], 30.0), pane([0.0, 0.0, 1.0, 0.5], -30.0)]);
    let wall = Rectangle { corners: [-1.0, -1.0, 1.0, -0.5], color: [0.0, 1.0, 0.0, 1.0], depth: 0.5 };
    let label = Rectangle { corners: [-1.0, 0.5, 1.0, 1.0], color: [1.0; 4], depth: 0.0 };

    let commands = host.begin()?;
    host.draw(commands, &attachments, Some(1.0), &[wall]);
    // SAFETY: outside a render pass, with both images in their attachment layouts; submitted below.
    let ticket = unsafe {
        embedded.record(commands, &attachments.target, &glass, &Settings::default().with_memory(8 << 20), &[])
    }?;
    host.draw(commands, &attachments, None, &[label]);
    host.read_back(commands, &attachments);
    host.run(&[commands])?;
    // SAFETY: `run` has waited for the frame.
    let report = unsafe { embedded.finish(ticket) }?;

    assert!(report.exact, "{:?}", report.notes);
    assert_eq!(attachments.pixel(16, 32).to_array(), [0.5, 0.0, 0.25, 1.0], "red over blue");
    assert_eq!(attachments.pixel(48, 32).to_array(), [0.25, 0.0, 0.5, 1.0], "blue over red");
    assert_eq!(attachments.pixel(16, 8).to_array(), [0.5, 0.5, 0.0, 1.0], "the host's wall hides the blue");
    assert_eq!(attachments.pixel(16, 56).to_array(), [1.0; 4], "the host's later draw");
    println!(
        "an exact frame by {} on {}, in {} bytes",
        report.method,
        embedded.device().name,
        report.peak_bytes
    );
    Ok(())
}

fn main() -> Result<()> {
    let host = Host::new()?;
    let allocator = Allocator::new(&AllocatorCreateDesc {
        instance: host.instance.clone(),
        device: host.device.clone(),
        physical_device: host.physical_device,
        debug_settings: Default::default(),
        buffer_device_address: false,
        allocation_sizes: Default::default(),
    })?;
    frame(&host, Arc::new(Mutex::new(allocator)))
}

#[test]
fn it_runs() {
    main().unwrap();
}
