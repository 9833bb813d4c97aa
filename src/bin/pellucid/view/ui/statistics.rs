//! What the latest frames cost, and whether they are exact.

use super::theme;
use super::widgets::figure;
use crate::view::pane::Pane;
use crate::view::session::Session;
use crate::view::timings::{FrameTime, HISTORY_FRAMES, Timings};
use egui::{Align, Color32, Layout, Rect, RichText, Sense, Ui, pos2, vec2};
use pellucid::Report;
use pellucid::gpu::{DeviceInfo, DeviceKind};

const GRAPH_HEIGHT: f32 = 50.0;

pub fn exactness(report: &Report) -> RichText {
    if report.exact {
        RichText::new("exact").color(theme::GOOD)
    } else {
        RichText::new("not exact").color(theme::CAUTION)
    }
}

pub fn milliseconds(time: f32) -> String {
    format!("{time:.*} ms", if time < 10.0 { 2 } else { usize::from(time < 100.0) })
}

fn mebibytes(bytes: u64) -> String {
    format!("{:.1} MiB", bytes as f64 / f64::from(1 << 20))
}

/// The state of the renderer, which the interface shows but cannot change.
pub struct RenderStatus<'a> {
    pub panes: &'a [Pane; 2],
    pub device: &'a DeviceInfo,
    pub device_bytes: u64,
}

pub fn show(ui: &mut Ui, session: &Session, status: &RenderStatus) {
    let id = ui.id().with("side");
    let mut side = ui.data(|data| data.get_temp(id)).filter(|_| session.is_comparing).unwrap_or(0);
    let pane = &status.panes[side];
    let latest = pane.report.as_ref().zip(pane.timings.frames.back());
    ui.horizontal(|ui| {
        if let Some((report, latest)) = latest {
            ui.label(RichText::new(milliseconds(latest.total)).size(18.0).color(Color32::WHITE));
            ui.label(exactness(report));
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if session.is_comparing {
                ui.selectable_value(&mut side, 1, "right");
                ui.selectable_value(&mut side, 0, "left");
            } else if let Some((report, _)) = latest {
                ui.weak(report.method.name());
            }
        });
    });
    ui.data_mut(|data| data.insert_temp(id, side));
    let Some((report, latest)) = latest else { return };

    let longest = longest_passes(latest);
    graph(ui, &pane.timings, &longest);
    ui.spacing_mut().item_spacing.y = 3.0;
    // The same number of rows in every frame, so that the controls below hold still.
    for (at, color) in theme::SERIES.into_iter().enumerate() {
        match (longest.get(at), &latest.passes) {
            (Some(&(name, 1, time)), _) => figure(ui, Some(color), name, &milliseconds(time)),
            (Some(&(name, count, time)), _) => {
                figure(ui, Some(color), &format!("{name} × {count}"), &milliseconds(time))
            }
            (None, None) if at == 0 => figure(ui, None, "GPU time per pass", "unavailable"),
            (None, _) => figure(ui, None, " ", " "),
        }
    }
    ui.add_space(3.0);
    figure(
        ui,
        None,
        "Memory: method, all",
        &format!("{}, {}", mebibytes(report.peak_bytes), mebibytes(status.device_bytes)),
    );
    figure(ui, None, "Triangles, passes over them", &format!("{}, {}", report.triangles, report.passes));
    let name = status.device.name.split(" (").next().unwrap_or_default();
    figure(
        ui,
        None,
        if status.device.kind == DeviceKind::Software { "Software device" } else { "Device" },
        name,
    );
    for note in &report.notes {
        ui.label(RichText::new(note).small().color(theme::CAUTION));
    }
}

/// Those that get a colour of their own, in the order in which they ran.
fn longest_passes(frame: &FrameTime) -> Vec<(&'static str, u32, f32)> {
    let passes = frame.passes.as_deref().unwrap_or_default();
    let longer_ones = |time: f32| passes.iter().filter(|other| other.2 > time).count();
    passes
        .iter()
        .copied()
        .filter(|pass| longer_ones(pass.2) < theme::SERIES.len())
        .take(theme::SERIES.len())
        .collect()
}

/// A bar for each frame, with its passes stacked in it. What stays grey is other passes and the CPU.
fn graph(ui: &mut Ui, timings: &Timings, colored: &[(&'static str, u32, f32)]) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), GRAPH_HEIGHT), Sense::hover());
    ui.painter().rect_filled(rect, 4, theme::WELL);
    let inner = rect.shrink(4.0);
    let ceiling = timings.ceiling();
    let pitch = inner.width() / HISTORY_FRAMES as f32;
    let level = |time: f32| inner.bottom() - inner.height() * (time / ceiling).min(1.0);
    for (age, frame) in timings.frames.iter().rev().enumerate() {
        let right = inner.right() - pitch * age as f32;
        let bar = |from, to, color| {
            ui.painter().rect_filled(
                Rect::from_min_max(pos2(right - pitch + 1.5, level(to)), pos2(right, level(from))),
                0,
                color,
            );
        };
        bar(0.0, frame.total, theme::LINE);
        let mut start = 0.0;
        for (pass, color) in colored.iter().zip(theme::SERIES) {
            let time = frame.passes.iter().flatten().find(|it| it.0 == pass.0).map_or(0.0, |it| it.2);
            bar(start, start + time, color);
            start += time;
        }
    }
    response.on_hover_ui(|ui| {
        ui.set_width(220.0);
        figure(ui, None, "The graph's full height", &milliseconds(ceiling));
        for (name, count, time) in
            timings.frames.back().iter().flat_map(|frame| frame.passes.iter().flatten())
        {
            figure(ui, None, &format!("{name} × {count}"), &milliseconds(*time));
        }
    });
}
