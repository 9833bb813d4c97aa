//! The fragments under a pixel, from near to far.

use super::widgets::card;
use super::{draws, theme, widgets};
use crate::view::session::Session;
use egui::{Align2, Color32, Grid, Rect, Rgba, RichText, ScrollArea, Stroke, Ui, pos2, vec2};

pub fn show(root: &Ui, picture: Rect, session: &mut Session) {
    let Some(pick) = &session.pick else { return };
    let [x, y] = pick.pixel;
    let mut stays = true;
    let marker = pos2(x as f32 + 0.5, y as f32 + 0.5) / root.pixels_per_point();
    root.painter().circle_stroke(marker, 6.0, Stroke::new(3.5, Color32::from_black_alpha(160)));
    root.painter().circle_stroke(marker, 6.0, Stroke::new(1.5, Color32::WHITE));

    // In the bottom corner that is further from the pixel, and above the timeline.
    let corner = if marker.x < picture.center().x { Align2::RIGHT_BOTTOM } else { Align2::LEFT_BOTTOM };
    let room = picture.with_max_y(picture.bottom() - if session.subject.is_animated { 48.0 } else { 0.0 });
    card(root, "fragments", room, corner, |ui| {
        ui.spacing_mut().interact_size = vec2(10.0, 16.0);
        ui.spacing_mut().button_padding = vec2(4.0, 0.0);
        ui.horizontal(|ui| {
            let count = pick.hits.len();
            ui.label(format!("{count} fragment{} at {x}, {y}", if count == 1 { "" } else { "s" }));
            ui.weak("near to far");
            stays = !ui.add(egui::Button::new("×").frame(false)).clicked();
        });
        let height = (picture.height() * 0.4).min(19.0 * (pick.hits.len() + 1) as f32);
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            Grid::new("hits").spacing(vec2(10.0, 2.0)).show(ui, |ui| {
                for title in ["", "draw", "stage", "face", "alpha", "depth"] {
                    ui.label(RichText::new(title).small().weak());
                }
                ui.end_row();
                for hit in &pick.hits {
                    let color = hit.color;
                    widgets::swatch(ui, 11.0, Rgba::from_rgb(color.x, color.y, color.z).into());
                    let label = ui.selectable_label(
                        session.selected == Some(hit.step),
                        session.subject.label(hit.step),
                    );
                    let shows = if session.browser.is_open { "part" } else { "blend and stencil state" };
                    if label.on_hover_text(format!("Linear {color:.3}. Click for its {shows}")).clicked() {
                        (session.selected, session.has_panel) = (Some(hit.step), true);
                        if session.browser.is_open {
                            session.browser.reveal(&session.subject.parts, session.subject.part_of(hit.step));
                        } else {
                            widgets::unfold(ui, draws::TITLE);
                        }
                    }
                    ui.weak(hit.stage.name());
                    ui.weak(if hit.front_facing { "front" } else { "back" });
                    ui.label(RichText::new(format!("{:.2}", color.w)).monospace().color(theme::TEXT));
                    ui.label(RichText::new(format!("{:.5}", hit.depth)).monospace().color(theme::TEXT));
                    ui.end_row();
                }
            });
        });
    });
    session.pick.take_if(|_| !stays);
}
