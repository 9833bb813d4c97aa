//! What floats over the picture. With the panel hidden, an untouched picture has none of it.

use super::statistics::{exactness, milliseconds};
use super::widgets::card;
use super::{RenderStatus, fragments, theme, widgets};
use crate::view::actions::HELP;
use crate::view::pane::Pane;
use crate::view::session::Session;
use egui::{Align2, Color32, Grid, Rect, RichText, Sense, Shape, Stroke, Ui, pos2, vec2};
use pellucid::Method;
use pellucid::render::heat_color;
use std::time::Instant;

pub fn overlays(root: &Ui, picture: Rect, session: &mut Session, status: &RenderStatus) {
    if session.is_comparing {
        divider(root, picture, session.divider);
    }
    let panes = &status.panes[..session.sides()];
    for (side, pane) in panes.iter().enumerate() {
        if session.has_panel || session.is_comparing {
            let corner = [Align2::LEFT_TOP, Align2::RIGHT_TOP][side];
            card(root, ["left", "right"][side], picture, corner, |ui| {
                caption(ui, session.methods[side], pane)
            });
        }
    }
    if session.has_panel {
        refinement(root, picture, panes[0].progress);
    }
    if session.subject.is_animated && session.has_panel {
        card(root, "timeline", picture, Align2::CENTER_BOTTOM, |ui| timeline(ui, picture.width(), session));
    }
    fragments::show(root, picture, session);
    notices(root, picture.with_min_y(picture.top() + picture.height().min(640.0) * 0.15), session, panes);
    if session.has_help {
        card(root, "help", picture, Align2::CENTER_CENTER, help);
    }
}

fn divider(root: &Ui, picture: Rect, share: f32) {
    let painter = root.painter().with_clip_rect(picture);
    let middle = pos2(picture.width() * share, picture.center().y);
    painter.vline(middle.x, picture.y_range(), Stroke::new(1.5, Color32::from_white_alpha(220)));
    painter.circle(middle, 14.0, theme::PANEL, Stroke::new(1.5, Color32::WHITE));
    for way in [-1.0, 1.0] {
        let points = [(3.5, -4.0), (7.5, 0.0), (3.5, 4.0)].map(|(x, y)| middle + vec2(x * way, y));
        painter.add(Shape::line(points.into(), Stroke::new(1.5, Color32::WHITE)));
    }
}

fn caption(ui: &mut Ui, method: Method, pane: &Pane) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 9.0;
        ui.label(RichText::new(method.name()).size(15.0).color(Color32::WHITE));
        if let Some((report, latest)) = pane.report.as_ref().zip(pane.timings.frames.back()) {
            if report.method != method {
                ui.weak(format!("by {}", report.method));
            }
            ui.label(exactness(report));
            ui.weak(milliseconds(latest.total));
        }
    });
    if !pane.legend.text.is_empty() {
        ui.label(&pane.legend.text);
    }
    if let Some([min, max]) = &pane.legend.scale {
        ui.horizontal(|ui| {
            ui.weak(min);
            let rect = ui.allocate_space(vec2(160.0, 8.0)).1;
            for step in 0..80_u8 {
                let [red, green, blue, _] =
                    heat_color(f32::from(step) / 79.0).to_array().map(|it| (it * 255.0) as u8);
                let strip = Rect::from_min_size(
                    rect.min + vec2(2.0 * f32::from(step), 0.0),
                    vec2(2.0, rect.height()),
                );
                ui.painter().rect_filled(strip, 0, Color32::from_rgb(red, green, blue));
            }
            ui.weak(max);
        });
    }
}

/// A thin line along the top, which grows until the picture is finished.
fn refinement(root: &Ui, picture: Rect, [done, wanted]: [u32; 2]) {
    if (1..wanted).contains(&done) {
        let size = vec2(picture.width() * done as f32 / wanted as f32, 2.0);
        root.painter().rect_filled(Rect::from_min_size(picture.min, size), 0, theme::SERIES[0]);
    }
}

fn timeline(ui: &mut Ui, width: f32, session: &mut Session) {
    ui.horizontal(|ui| {
        let (rect, button) = ui.allocate_exact_size(vec2(20.0, 20.0), Sense::CLICK);
        session.is_playing ^= button.on_hover_text("Play or pause (Space)").clicked();
        if session.is_playing {
            for x in [-3.5, 3.5] {
                ui.painter().rect_filled(
                    Rect::from_center_size(rect.center() + vec2(x, 0.0), vec2(3.5, 12.0)),
                    1,
                    theme::TEXT,
                );
            }
        } else {
            let corners = [(-4.5, -6.5), (6.5, 0.0), (-4.5, 6.5)].map(|(x, y)| rect.center() + vec2(x, y));
            ui.painter().add(Shape::convex_polygon(corners.into(), theme::TEXT, Stroke::NONE));
        }
        ui.spacing_mut().slider_width = (width - 180.0).clamp(40.0, 420.0);
        ui.spacing_mut().interact_size.x = 64.0;
        let slider = widgets::slider(&mut session.settings.time, 0.0..=session.timeline)
            .fixed_decimals(2)
            .suffix(" s");
        session.is_playing &= !ui.add(slider.smart_aim(false)).changed();
    });
}

fn notices(root: &Ui, room: Rect, session: &mut Session, panes: &[Pane]) {
    session.message.take_if(|message| message.1 <= Instant::now());
    let mut lines = Vec::new();
    if let Some(problem) = &session.problem {
        lines.push(RichText::new(problem).monospace().color(theme::BAD));
        lines.push(RichText::new("The last good scene stays on show. Esc hides this.").weak());
    }
    let mut problems: Vec<_> = panes.iter().filter_map(|pane| pane.problem.as_ref()).collect();
    problems.dedup();
    lines.extend(problems.into_iter().map(|problem| RichText::new(problem).color(theme::BAD)));
    lines.extend(session.loading.iter().map(|title| RichText::new(format!("Loading {title}…"))));
    if root.input(|input| !input.raw.hovered_files.is_empty()) {
        lines.push(RichText::new("Drop it to open it"));
    }
    if let Some((text, until)) = &session.message {
        lines.push(RichText::new(text));
        root.ctx().request_repaint_after(until.saturating_duration_since(Instant::now()));
    }
    if !lines.is_empty() {
        card(root, "notices", room, Align2::CENTER_TOP, |ui| {
            ui.set_max_width((room.width() - 60.0).clamp(60.0, 720.0));
            lines.into_iter().for_each(|line| _ = ui.add(egui::Label::new(line).wrap()));
        });
    }
}

fn help(ui: &mut Ui) {
    ui.add_space(6.0);
    ui.label(RichText::new("Mouse and keys").heading().color(Color32::WHITE));
    ui.add_space(6.0);
    Grid::new("keys").spacing(vec2(16.0, 4.0)).show(ui, |ui| {
        for (left, right) in HELP[0].iter().zip(HELP[1]) {
            for (key, effect) in [left, right] {
                ui.label(RichText::new(*key).color(theme::SERIES[0]));
                ui.label(*effect);
            }
            ui.end_row();
        }
    });
}
