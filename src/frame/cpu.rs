//! Frames from the `reference` method.

use super::output::Frame;
use super::report::Report;
use crate::error::Result;
use crate::gpu::{DeviceInfo, Profile, interpolates_unsnapped};
use crate::picture::Picture;
use crate::reference::{self, RasterConfig};
use crate::scene::{Scene, View};
use crate::settings::{Method, Settings};
use crate::state::DepthFormat;
use std::time::Instant;

/// It imitates `device`, or else most desktop GPUs.
pub(crate) fn raster_config(device: Option<&DeviceInfo>, view: &View, settings: &Settings) -> RasterConfig {
    let depth_format = device.map(DeviceInfo::depth_format).unwrap_or_default();
    RasterConfig {
        samples: settings.samples,
        subpixel_bits: device.map_or(8, |device| device.limits.subpixel_bits),
        snaps_depth: device.is_some_and(|device| !interpolates_unsnapped(device)),
        depth_format: if settings.reversed_depth { DepthFormat::D32S8 } else { depth_format },
        clamps_samples: settings.clamps_samples(view.camera.lens.is_some()),
        finds_coplanar_faces: settings.find_coplanar_faces,
        layers: settings.layers(),
    }
}

pub(crate) fn draw_on_cpu(
    device: Option<&DeviceInfo>,
    scene: &Scene,
    view: &View,
    settings: &Settings,
) -> Result<Frame> {
    let config = raster_config(device, view, settings);
    let start = Instant::now();
    let drawn = reference::draw(scene, view, &config);
    let pictures = scene
        .targets()
        .zip(&drawn.colors)
        .map(|(target, colors)| Picture::new(view.size, target.format, colors));
    let mut extra_pictures = pictures.collect::<Result<Vec<_>>>()?;
    let mut report = Report::new(Method::Reference, scene, view, settings, config.depth_format);
    report.passes = 1;
    report.profile = settings.profile.then(|| Profile { cpu: start.elapsed(), ..Profile::default() });
    report.note_shortfall(drawn.skipped_layers.then_some("some layers were left out, as asked"));
    report.note_shortfall(drawn.shortfall);
    if settings.count_layers {
        report.set_layer_counts(&drawn.layer_counts);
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
