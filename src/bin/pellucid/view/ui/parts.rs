//! The panel's page of parts: their tree, and the controls of the selected one.

use super::theme;
use super::widgets::{arrow, optional, segments, slider};
use crate::parts::label;
use crate::view::part_browser::{isolate, opacity_of, set_hidden, set_opacity, show_all};
use crate::view::session::{Action, Session};
use egui::{Align, Button, Checkbox, Label, Layout, RichText, ScrollArea, Sense, TextEdit, Ui, vec2};

const ROW_HEIGHT: f32 = 20.0;
const INDENT: f32 = 10.0;
/// Deeper parts are indented no further, so that their names stay in view.
const MAX_INDENTS: usize = 8;

pub fn show(ui: &mut Ui, session: &mut Session) {
    ui.add_space(3.0);
    selected(ui, session);
    if ui.add_sized(vec2(ui.available_width(), ROW_HEIGHT), Button::new("Copy the command line")).clicked() {
        session.requests.push(Action::CopyCommand);
    }
    ui.add_space(3.0);
    let browser = &mut session.browser;
    ui.add(TextEdit::singleline(&mut browser.search).hint_text("Search").desired_width(f32::INFINITY));
    let rows = browser.rows(&session.subject.parts);
    if rows.is_empty() {
        ui.weak("No name has this text in it");
    }
    ui.spacing_mut().item_spacing = vec2(2.0, 0.0);
    ui.spacing_mut().button_padding = vec2(4.0, 0.0);
    ui.spacing_mut().interact_size = vec2(14.0, ROW_HEIGHT);
    let mut list = ScrollArea::vertical().auto_shrink(false);
    if std::mem::take(&mut browser.reveals_selected)
        && let Some(row) = browser.selected().and_then(|(number, _)| rows.binary_search(&number).ok())
    {
        list = list.vertical_scroll_offset((row as f32 * ROW_HEIGHT - ui.available_height() / 2.0).max(0.0));
    }
    // A model can have a great many, so only the rows on show are laid out.
    list.show_rows(ui, ROW_HEIGHT, rows.len(), |ui, shown| {
        rows[shown]
            .iter()
            .for_each(|&number| _ = ui.push_id(number, |ui| ui.horizontal(|ui| row(ui, session, number))));
    });
}

fn selected(ui: &mut Ui, session: &mut Session) {
    let subject = &mut session.subject;
    let rules = &mut subject.edits.parts.rules;
    let selected = session.browser.selected();
    let title = selected.map(|(number, _)| RichText::new(label(&subject.parts[number])));
    ui.add(
        Label::new(title.unwrap_or(RichText::new("Click a part, here or in the picture").weak())).truncate(),
    );
    let pattern = selected.map_or("", |(_, pattern)| pattern);
    ui.add_enabled_ui(selected.is_some(), |ui| {
        let before = selected.and_then(|_| opacity_of(rules, &subject.parts, pattern));
        let mut opacity = before;
        let usual =
            if subject.edits.parts.opacity.is_some() || subject.edits.parts.xray { 1.0 } else { 0.25 };
        optional(ui, "Opacity", &mut opacity, usual, |ui, it| {
            _ = ui.add(slider(it, 0.0..=1.0).fixed_decimals(2))
        });
        if opacity != before {
            set_opacity(rules, pattern, opacity);
            // Another rule may still pick the part, so turning its opacity off must overrule that.
            if opacity.is_none() && opacity_of(rules, &subject.parts, pattern).is_some_and(|it| it < 1.0) {
                set_opacity(rules, pattern, Some(1.0));
            }
        }
    });
    let is_shown = selected.is_none_or(|(number, _)| subject.is_part_shown[number]);
    let names = [if is_shown { "Hide" } else { "Show" }, "Isolate", "Show all"];
    segments(
        ui,
        &[0, 1, 2],
        |button| (names[button].into(), false),
        |button, response| match button {
            _ if !response.clicked() => {}
            0 if selected.is_some() => set_hidden(rules, pattern, is_shown),
            1 if selected.is_some() => isolate(rules, pattern),
            2 => show_all(rules),
            _ => {}
        },
    );
}

fn row(ui: &mut Ui, session: &mut Session, number: usize) {
    let Session { subject, browser, .. } = session;
    let part = &subject.parts[number];
    let mut is_shown = subject.is_part_shown[number];
    if ui.add(Checkbox::without_text(&mut is_shown)).on_hover_text("Show or hide").changed() {
        set_hidden(&mut subject.edits.parts.rules, &subject.parts.pattern_for(number), !is_shown);
    }
    ui.add_space(INDENT * part.depth.min(MAX_INDENTS) as f32);
    let (place, fold) = ui.allocate_exact_size(vec2(14.0, ROW_HEIGHT), Sense::click());
    if !part.descendants.is_empty() {
        if fold.clicked() && !browser.collapsed.remove(&number) {
            browser.collapsed.insert(number);
        }
        arrow(ui, place.center(), !browser.collapsed.contains(&number), theme::DIM);
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        ui.add_space(10.0);
        ui.label(RichText::new(part.triangles.to_string()).small().weak());
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let is_selected = browser.selected().is_some_and(|(selected, _)| selected == number);
            let name =
                if part.name.is_empty() { format!("#{} {}", number + 1, label(part)) } else { label(part) };
            let name =
                RichText::new(name).color(if is_shown || is_selected { theme::TEXT } else { theme::DIM });
            let button = ui.add(Button::selectable(is_selected, name).truncate());
            if button.on_hover_text(format!("#{}: {}", number + 1, part.kind)).clicked() {
                browser.select(&subject.parts, Some(number));
            }
        });
    });
}
