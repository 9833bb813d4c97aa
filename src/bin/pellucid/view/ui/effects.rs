//! Opacity, sampling, fog, the cross-section, depth of field, X-ray and edges.

use super::widgets::{list, one_of, optional, row, slider};
use crate::view::session::Session;
use crate::view::subject::Section;
use egui::{Slider, Ui};
use pellucid::gpu::DeviceInfo;
use pellucid::scene::{Lens, Scene};
use pellucid::state::{Fog, FogMode};
use std::ops::RangeInclusive;

pub fn show(ui: &mut Ui, session: &mut Session, device: &DeviceInfo) {
    let subject = &mut session.subject;
    let settings = &mut session.settings;
    // Sliders take their ranges from the scene's own camera, so that they hold still while this one moves.
    let own = subject.original.camera_at(1.0, 0.0);
    let distance = own.eye.distance(own.look_at);

    optional(ui, "Opacity", &mut subject.edits.parts.opacity, 0.4, |ui, opacity| {
        ui.add(slider(opacity, 0.0..=1.0).fixed_decimals(2));
    });
    optional(
        ui,
        "Section",
        &mut subject.edits.section,
        Section { axis: "z", percent: 50.0 },
        |ui, section| {
            ui.add(slider(&mut section.percent, 0.0..=100.0).max_decimals(1).suffix("%"));
        },
    );
    if let Some(section) = &mut subject.edits.section {
        row(ui, "Cut away", |ui| one_of(ui, &mut section.axis, &["x", "y", "z", "-x", "-y", "-z"]));
    }
    fog(ui, &mut subject.scene, subject.original.fog.as_ref(), distance);
    if let Some(camera) = &mut subject.scene.camera {
        let usual = own.lens.unwrap_or(Lens::new(distance / 25.0));
        optional(ui, "Lens blur", &mut camera.lens, usual, |ui, lens| {
            ui.add(length(&mut lens.aperture, 0.0..=distance / 5.0))
                .on_hover_text("The aperture, for depth of field");
        });
        if let Some(lens) = &mut camera.lens {
            let mut focus = lens.focus.unwrap_or(camera.eye.distance(camera.look_at));
            if row(ui, "Focus", |ui| ui.add(length(&mut focus, distance / 20.0..=distance * 2.0))).changed() {
                lens.focus = Some(focus);
            }
        }
    }
    row(ui, "Show", |ui| {
        ui.checkbox(&mut subject.edits.parts.xray, "X-ray");
        ui.checkbox(&mut subject.edits.has_edges, "Edges");
    });
    row(ui, "MSAA", |ui| one_of(ui, &mut settings.samples, &device.sample_counts));
    row(ui, "Refine", |ui| {
        let samples = slider(&mut settings.accumulation.samples, 1..=1024).logarithmic(true);
        ui.add(samples).on_hover_text("The jittered pictures that a still view is the mean of");
    });
}

/// For a value at the scene's scale, which may be any: it shows three digits.
fn length(value: &mut f32, range: RangeInclusive<f32>) -> Slider<'_> {
    slider(value, range).custom_formatter(|value, _| match value.abs() {
        0.0 => "0".into(),
        size @ 0.01..1e5 => format!("{value:.*}", (2.0 - size.log10().floor()).clamp(0.0, 3.0) as usize),
        _ => format!("{value:.1e}"),
    })
}

/// Each leaves about half of a surface's colour at `distance`.
fn fog_modes(scene: &Scene, distance: f32) -> [(&'static str, FogMode); 4] {
    let (floor, height) =
        scene.bounds_at(0.0).map_or((0.0, 1.0), |it| (it.min.y, it.size().y.max(distance / 100.0)));
    [
        ("linear", FogMode::Linear { start: distance / 2.0, end: distance * 1.5 }),
        ("exp", FogMode::Exp { density: 0.7 / distance }),
        ("exp2", FogMode::Exp2 { density: 0.8 / distance }),
        ("height", FogMode::Height { profile: vec![[floor, 3.0 / distance], [floor + height, 0.0]] }),
    ]
}

fn fog(ui: &mut Ui, scene: &mut Scene, original: Option<&Fog>, distance: f32) {
    let modes = fog_modes(scene, distance);
    let usual =
        original.cloned().unwrap_or_else(|| Fog::new(modes[2].1.clone(), scene.background.truncate()));
    optional(ui, "Fog", &mut scene.fog, usual, |ui, fog| {
        let mut color = fog.color.to_array();
        if ui.color_edit_button_rgb(&mut color).changed() {
            fog.color = color.into();
        }
        let current =
            modes.iter().find(|mode| std::mem::discriminant(&mode.1) == std::mem::discriminant(&fog.mode));
        let current = current.map_or("", |mode| mode.0);
        list(ui, current, |ui| {
            for (name, mode) in modes {
                if ui.selectable_label(name == current, name).clicked() && name != current {
                    fog.mode = mode;
                }
            }
        });
    });
    let mut number =
        |label: &str, value: &mut f32, range| _ = row(ui, label, |ui| ui.add(length(value, range)));
    match scene.fog.as_mut().map(|fog| &mut fog.mode) {
        Some(FogMode::Linear { start, end }) => {
            number("Start", start, 0.0..=*end * 0.99);
            number("End", end, *start + distance / 100.0..=(*start + distance).max(distance * 4.0));
        }
        Some(FogMode::Exp { density } | FogMode::Exp2 { density }) => {
            number("Density", density, 0.0..=4.0 / distance)
        }
        Some(FogMode::Height { profile }) => {
            for [height, density] in profile {
                number(&format!("At y = {height:.2}"), density, 0.0..=12.0 / distance);
            }
        }
        _ => {}
    }
}
