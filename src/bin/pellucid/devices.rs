//! `pellucid devices`.

use crate::context::{Context, print};
use anyhow::Result;
use pellucid::gpu::{Capability, DeviceInfo};

pub fn run(context: &Context) -> Result<()> {
    let devices = pellucid::gpu::devices()?;
    let chosen = context.options.device.choose(&devices);
    for device in &devices {
        print(&describe(device, chosen.as_ref().is_ok_and(|chosen| chosen.index == device.index)))?;
    }
    Ok(chosen.map(drop)?)
}

fn describe(device: &DeviceInfo, is_chosen: bool) -> String {
    let list = |present: bool| {
        let names: Vec<_> =
            Capability::ALL.iter().filter(|&&it| device.has(it) == present).map(|it| it.name()).collect();
        if names.is_empty() { "nothing".into() } else { names.join(", ") }
    };
    let limits = &device.limits;
    let [major, minor, patch] = device.api_version;
    let mut rows = vec![
        ("kind", device.kind.to_string()),
        ("driver", format!("{}, Vulkan {major}.{minor}.{patch}", device.driver)),
        ("depth format", device.depth_format().to_string()),
        ("framebuffer", format!("{}x{}", limits.framebuffer_size[0], limits.framebuffer_size[1])),
        ("storage buffer", format!("{} MiB", limits.storage_buffer_bytes >> 20)),
        ("samples", device.sample_counts.iter().map(u32::to_string).collect::<Vec<_>>().join(", ")),
        ("sub-pixel bits", limits.subpixel_bits.to_string()),
        ("has", list(true)),
        ("lacks", list(false)),
    ];
    rows.extend(device.unusable.clone().map(|reason| ("unusable", reason)));
    let heading = format!("{}: {}{}\n", device.index, device.name, if is_chosen { " (chosen)" } else { "" });
    rows.iter().fold(heading, |text, (name, value)| format!("{text}   {name:<16}{value}\n"))
}
