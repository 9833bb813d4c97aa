//! What is drawn beside and over the picture.

mod controls;
mod draws;
mod effects;
mod fragments;
mod overlays;
mod parts;
mod statistics;
mod theme;
mod widgets;

pub use overlays::overlays;
pub use statistics::RenderStatus;
pub use theme::context;

use super::session::Session;
use egui::{Frame, Margin, Panel, Rect, ScrollArea, Ui};

const PANEL_WIDTH: f32 = 296.0;
/// A narrower window is all picture.
const MIN_WIDTH_FOR_PANEL: f32 = PANEL_WIDTH + 160.0;

fn picture_width(window_width: f32, has_panel: bool) -> f32 {
    if has_panel && window_width >= MIN_WIDTH_FOR_PANEL { window_width - PANEL_WIDTH } else { window_width }
}

pub fn picture_aspect([width, height]: [u32; 2], has_panel: bool) -> f32 {
    picture_width(width as f32, has_panel) / height as f32
}

/// Lays out the panel, and returns what is left for the picture.
pub fn panel(root: &mut Ui, session: &mut Session, status: &RenderStatus) -> Rect {
    let window = root.ctx().viewport_rect();
    let picture = window.with_max_x(picture_width(window.width(), session.has_panel));
    if picture != window {
        let panel = Panel::right("panel").exact_size(PANEL_WIDTH).resizable(false).show_separator_line(false);
        panel.frame(Frame::new().fill(theme::PANEL)).show(root, |ui| {
            let page = Frame::new().inner_margin(Margin::symmetric(16, 12));
            if session.browser.is_open {
                page.show(ui, |ui| {
                    controls::heading(ui, session);
                    parts::show(ui, session);
                });
            } else {
                let scrolled = ScrollArea::vertical().auto_shrink(false);
                scrolled.show(ui, |ui| page.show(ui, |ui| sections(ui, session, status)));
            }
        });
    }
    picture
}

fn sections(ui: &mut Ui, session: &mut Session, status: &RenderStatus) {
    controls::heading(ui, session);
    widgets::section(ui, "METHOD", true, |ui| controls::methods(ui, session));
    widgets::section(ui, "VIEW", true, |ui| controls::views(ui, session));
    widgets::section(ui, "FRAME", true, |ui| statistics::show(ui, session, status));
    widgets::section(ui, "SCENE", true, |ui| effects::show(ui, session, status.device));
    widgets::section(ui, draws::TITLE, false, |ui| draws::show(ui, session));
    ui.add_space(6.0);
    controls::buttons(ui, session);
}
