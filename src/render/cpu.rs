//! Frames from the `reference` method.

use super::{Frame, Picture, Profile, Report, Settings};
use crate::error::Result;
use crate::gpu::DeviceInfo;
use crate::reference::{self, RasterConfig};
use crate::scene::{Scene, View};
use crate::settings::Method;
use std::time::Instant;

/// Those of `device`, or those of most desktop GPUs.
pub(super) fn rules(device: Option<&DeviceInfo>, settings: &Settings) -> RasterConfig {
    RasterConfig {
        samples: settings.samples,
        subpixel_bits: device.map_or(8, |device| device.limits.subpixel_bits),
        depth_format: device.map(DeviceInfo::depth_format).unwrap_or_default(),
        layers: settings.layers(),
    }
}

pub(super) fn draw(scene: &Scene, view: &View, settings: &Settings, rules: &RasterConfig) -> Result<Frame> {
    let start = Instant::now();
    let drawn = reference::draw(scene, view, rules);
    let pictures = scene
        .targets()
        .zip(&drawn.colors)
        .map(|(target, colors)| Picture::new(view.size, target.format, colors));
    let mut extra_pictures = pictures.collect::<Result<Vec<_>>>()?;
    let mut report = Report::new(Method::Reference, scene, view, settings, rules.depth_format);
    report.passes = 1;
    report.profile = settings.profile.then(|| Profile { cpu: start.elapsed(), ..Profile::default() });
    if drawn.skipped_layers {
        report.exact = false;
        report.notes.push("some layers were left out, as asked".into());
    }
    if settings.count_layers {
        report.count(&drawn.layer_counts);
    }
    Ok(Frame {
        picture: extra_pictures.remove(0),
        extra_pictures,
        depth: settings.read_depth.then_some(drawn.depth),
        stencil: settings.read_depth.then_some(drawn.stencil),
        layer_counts: settings.count_layers.then_some(drawn.layer_counts),
        report,
    })
}
